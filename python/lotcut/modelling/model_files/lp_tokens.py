"""Splits the text of an LP file into sections, and a section into words."""

import re
from dataclasses import dataclass

from .source import Fault

_HEADINGS = {
    "objective": r"(?:max|min)(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.|st\.?",
    "lazy": r"lazy\s+constraints",
    "user": r"user\s+cuts",
    "general": r"general[ \t]+constr(?:aints?|s)?|gencons|g\.c\.",
    "bounds": r"bounds?",
    "binary": r"binary|binaries|bin",
    "integer": r"generals?|gen|integers?",
    "semi": r"semi-continuous|semis?",
    "sos": r"sos",
    "pwl": r"pwlobj",
    "scenario": r"(?<=\n)scenario(?![ \t]*[-+<>=])",
    "end": r"end",
}
_ALTERNATIVES = "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _HEADINGS.items())
# Before a colon, any word is the name of a row.
HEADING = re.compile(rf"(?<!\S)(?=[beg-ilmpsu])(?:{_ALTERNATIVES})(?!\S)(?![ \t]*:)", re.IGNORECASE)

_NUMBER = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_QUADRATIC = r"\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\](?:\s*/\s*[\d.]+)?"
_OPERATOR = r"->|[-+]|[<>=]=|=[<>]|[<>=]"
_LETTER = r"[^-+\s:<>=*^\[\]]"
_WORD = re.compile(
    rf"{_OPERATOR}|{_QUADRATIC}|[^\s:<>=]{{1,255}}+[ \t]*+:|{_NUMBER}"
    rf"|{_LETTER}++(?:\[[^\s\[\]]*+\]{_LETTER}*+)*+|\S"
)
# For Gurobi a name ends only at a space, so x-1 is one.
_GUROBI_WORD = re.compile(rf"{_OPERATOR}|{_QUADRATIC}|[^\s:]++(?:[ \t]*+:)?|\S")
# A signed term that both of the above split in the same way. Most of a file is runs of these.
_PLAIN_TERM = re.compile(
    rf"\s*+([-+])\s*+(?:({_NUMBER})\s++)?"
    rf"([A-Za-z_]{_LETTER}*+(?:\[[^\s:\[\]]*+\])?)(?=\s)(?![ \t]*:)"
)
_FACTOR = rf"[A-Za-z_]{_LETTER}*+(?:\[[^\s\[\]]*+\]{_LETTER}*+)*+"
_PRODUCT = re.compile(
    rf"\s*+([-+])\s*+(?:({_NUMBER})\s++)?({_FACTOR})\s*+(?:\*\s*+({_FACTOR})|\^\s*+2(?!\S))"
)
_GUROBI_MARK = "\\ LP format - for model browsing"
_BEFORE_OPERAND = re.compile(r"(?:(?<![<>=])(?<![<>=] )[-+:][ \t]*[\d.]*|[<>=])[ \t]+$")
_IS_NUMBER = re.compile(_NUMBER).fullmatch
_NO_NAME_STARTS = frozenset("+-<>=:*^[]")


@dataclass(frozen=True)
class Section:
    kind: str
    heading: str
    position: int
    # The span of the text below the heading.
    start: int
    end: int


def written_by_gurobi(text: str) -> bool:
    return _GUROBI_MARK in text[:1000]


def blanked(pattern: str, text: str) -> str:
    """The text with spaces in place of every match, so that positions stay."""
    return re.sub(pattern, lambda found: " " * len(found[0]), text)


def sections(text: str) -> list[Section]:
    """Those up to End, in a text without comments."""
    headings: list[re.Match[str]] = []
    variables: set[str] = set()
    for found in HEADING.finditer(text):
        kind = found.lastgroup
        # MAX and MIN are also functions in general constraints.
        if kind == "objective" and headings and headings[-1].lastgroup != "scenario":
            continue
        if _is_operand(text, found):
            variables.add(found[0])
            continue
        if found[0] in variables:
            cause = f"solvers may take the variable '{found[0]}' for a heading; rename it"
            raise Fault(found.start(), cause)
        headings.append(found)
        if kind == "end":
            break
    first = len(text) - len(text.lstrip())
    if not headings or headings[0].start() != first or headings[0].lastgroup != "objective":
        raise Fault(first, "cannot read this as an LP file, which starts with Minimize or Maximize")
    ends = [*(found.start() for found in headings[1:]), len(text)]
    return [
        Section(str(found.lastgroup), found[0], found.start(), found.end(), end)
        for found, end in zip(headings, ends, strict=True)
    ]


def _is_operand(text: str, found: re.Match[str]) -> bool:
    """Whether a word that could be a heading stands where only a variable can."""
    before = text[max(found.start() - 80, 0) : found.start()].rpartition("\n")[2]
    after = text[found.end() : found.end() + 80].lstrip(" \t")
    return bool(_BEFORE_OPERAND.search(before)) or after.startswith(("<", ">", "="))


def products(word: str) -> list[tuple[str, str, float]] | None:
    """The two names and the weight of each term in square brackets; None for any unusual form."""
    if not word.endswith("]"):
        return None
    text = word[1:-1].strip()
    text = text if text.startswith(("+", "-")) else f"+{text}"
    terms, position = [], 0
    while found := _PRODUCT.match(text, position):
        sign, weight, first, second = found.groups()
        terms.append((first, second or first, float(sign + (weight or "1"))))
        position = found.end()
    return terms if position == len(text) else None


def is_number(word: str) -> bool:
    return _IS_NUMBER(word) is not None


def is_label(word: str) -> bool:
    return len(word) > 1 and word[-1] == ":"


def is_name(word: str) -> bool:
    return bool(word) and word[0] not in _NO_NAME_STARTS and word[-1] != ":" and not is_number(word)


class Words:
    """A cursor over the words of a section. Past the last one, ``word`` is empty."""

    def __init__(self, text: str, section: Section, *, gurobi: bool) -> None:
        self._search = (_GUROBI_WORD if gurobi else _WORD).search
        self._text, self._next, self._end = text, section.start, section.end
        self.word, self.position = "", section.position
        self.take()

    def take(self) -> str:
        """The present word, after moving on to the next."""
        taken = self.word
        if found := self._search(self._text, self._next, self._end):
            self.word, (self.position, self._next) = found[0], found.span()
        else:
            self.word = ""
        return taken

    def take_plain_terms(self) -> list[tuple[str, ...]]:
        """The sign, number and name of each plain term from the present word on."""
        terms, position = [], self.position
        while found := _PLAIN_TERM.match(self._text, position, self._end):
            terms.append(found.groups("1"))
            position = found.end()
        if terms:
            self._next = position
            self.take()
        return terms

    def expected(self, what: str) -> Fault:
        found = f"'{self.word[:40]}'" if self.word else "the end of the section"
        if not self.word.isascii():
            found += "; only ASCII spaces and signs count as such"
        return Fault(self.position, f"expected {what}, not {found}")

"""Reads an LP file in one pass, and remembers where new rows would go."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from .draft import SCENARIO_REFUSAL, Column, Draft, NamedProduct, Row
from .lp_tokens import (
    Section,
    Words,
    blanked,
    is_label,
    is_name,
    is_number,
    products,
    sections,
    written_by_gurobi,
)
from .source import Fault, Source
from .spelling import number

_SENSES = {"<": "<", "<=": "<", "=<": "<", ">": ">", ">=": ">", "=>": ">", "=": "=", "==": "="}
_MIRRORED = {"<": ">", ">": "<", "=": "="}
_INFINITY = ("inf", "infinity")
_CONSTRUCTS = {
    "lazy": "lazy rows",
    "user": "user cuts",
    "sos": "SOS constraints",
    "general": "general constraints",
}
_SEVERAL_OBJECTIVES = re.compile(r"\s*multi-objectives\b", re.IGNORECASE)
_OBJECTIVE_SETTINGS = r"(?i)multi-objectives|\b(?:priority|weight|abstol|reltol)\s*=\s*\S+"
# A sign that follows a name, or a name that follows a number, without a space.
_GLUED = re.compile(r"\s[-+]?(?:[A-Za-z_]\w*+[-+][\w.]|\d++[A-DF-Za-df-z])(?![^\s:]*+:)")


@dataclass(frozen=True)
class LpLayout:
    """The position at which rows can be inserted."""

    rows_end: int = 0
    starts_line: bool = True


@dataclass(slots=True)
class _Sum:
    terms: dict[int, float] = field(default_factory=dict)
    constant: float = 0.0
    has_constant: bool = False
    quadratic: bool = False
    products: list[NamedProduct] | None = None


def read_lp(source: Source) -> tuple[Draft, LpLayout]:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._gurobi = written_by_gurobi(source.text)
        self._text = blanked(r"\\.*", source.text)
        self._draft, self._layout = Draft(source), LpLayout()
        self._binaries: set[int] = set()
        self._generals: set[int] = set()
        # Binaries that had no upper bound of their own.
        self._narrowed: set[int] = set()

    def read(self) -> tuple[Draft, LpLayout]:
        in_scenario = False
        for section in (found := sections(self._text)):
            in_scenario |= section.kind == "scenario"
            if in_scenario:
                self._scenario(section)
            else:
                self._section(section)
        if found[-1].kind != "end":
            self._draft.note(len(self._text) - 1, "there is no End, so the file may be cut short")
        self._settle_binaries()
        return self._draft, self._layout

    def _words(self, section: Section) -> Words:
        return Words(self._text, section, gurobi=self._gurobi)

    def _section(self, section: Section) -> None:
        words = self._words(section)
        if section.heading.lower() in ("bin", "gen") and words.word:
            advice = "CBC does not know the headings bin and gen; it needs Binaries and Generals"
            self._draft.note(section.position, advice)
        match section.kind:
            case "objective":
                self._objective(section)
            case "rows":
                self._rows(section, words)
            case "bounds":
                while words.word:
                    self._bound(words)
            case "binary" | "integer" | "semi":
                while words.word:
                    self._declare(section.kind, self._column(words))
            case "pwl" if words.word:
                self._draft.has_other_objective(section.position, "a piecewise-linear objective")
            case kind if kind in _CONSTRUCTS and words.word:
                self._draft.unread_names.update(_labels(words))
                self._draft.has(section.position, _CONSTRUCTS[kind])

    def _scenario(self, section: Section) -> None:
        self._draft.has_other_objective(section.position, "scenarios", "base objective")
        if section.kind not in ("scenario", "objective", "end") and self._words(section).word:
            raise Fault(self._words(section).position, SCENARIO_REFUSAL)

    def _objective(self, section: Section) -> None:
        draft, text = self._draft, self._text
        if several := _SEVERAL_OBJECTIVES.match(text, section.start):
            draft.has_other_objective(section.position, "several objectives", "first")
            text = blanked(_OBJECTIVE_SETTINGS, text[: section.end])
        words = Words(text, section, gurobi=self._gurobi)
        name, total = _label(words), self._sum(words)
        if words.word and not several:
            raise words.expected("+, - or Subject To")
        if total.quadratic:
            draft.has_other_objective(section.position, "a quadratic objective")
        draft.objective = Row(name, section.position, total.terms, plain=False)
        draft.offset, draft.maximize = total.constant, section.heading.lower().startswith("max")

    def _rows(self, section: Section, words: Words) -> None:
        while words.word:
            self._draft.rows.append(self._row(words))
        if not self._gurobi and (glued := _GLUED.search(self._text, section.start, section.end)):
            advice = "Gurobi takes terms such as 2x or x-y for one name; add spaces before using it"
            self._draft.note(glued.end(), advice)
        last = section.start + len(self._text[section.start : section.end].rstrip())
        line_end = self._text.find("\n", last, section.end)
        self._layout = LpLayout(last, False) if line_end < 0 else LpLayout(line_end + 1)

    def _row(self, words: Words) -> Row:
        position = words.position
        name, row = _label(words), self._comparison(words, position)
        if words.word == "->":
            words.take()
            is_switch = list(row.terms.values()) == [1.0] and row.lower == row.upper in (0, 1)
            if not is_switch:
                raise Fault(position, "an indicator row starts with a variable, = and 0 or 1")
            switch, row = row, self._comparison(words, position)
            row.condition = next(iter(switch.terms)), int(switch.lower)
            row.plain &= switch.plain
            self._draft.has(position, "indicator constraints")
            self._draft.note(position, "CBC misreads indicator rows; solve with SCIP or Gurobi")
        row.name = name
        return row

    def _comparison(self, words: Words, position: int) -> Row:
        left = self._sum(words)
        sense = _sense(words)
        if left.constant or (left.has_constant and left.terms):
            raise Fault(
                position,
                "solvers disagree on a constant on the left of a row; move it to the right, and "
                "write a range as two rows",
            )
        if left.quadratic:
            self._draft.has(position, "quadratic rows")
        rhs = _value(words)
        lower, upper = -math.inf if sense == "<" else rhs, math.inf if sense == ">" else rhs
        return Row(
            "", position, left.terms, lower, upper, plain=not left.quadratic, products=left.products
        )

    def _sum(self, words: Words) -> _Sum:
        total = _Sum()
        if words.word and words.word not in _SENSES and not is_label(words.word):
            self._term(words, total)
        while words.word in ("+", "-"):
            if not self._plain_terms(words, total.terms):
                self._term(words, total)
        return total

    def _plain_terms(self, words: Words, terms: dict[int, float]) -> bool:
        """What `_term` does for the commonest terms, several times faster."""
        position, known = words.position, self._draft.column_index
        for sign, weight, name in (run := words.take_plain_terms()):
            if (column := known.get(name)) is None:
                column = self._draft.add_column(name, position)
            terms[column] = terms.get(column, 0.0) + float(sign + weight)
        return bool(run)

    def _term(self, words: Words, total: _Sum) -> None:
        weight = _sign(words)
        if numbered := is_number(words.word):
            weight *= float(words.take())
        if words.word in self._draft.column_index or is_name(words.word):
            column = self._column(words)
            total.terms[column] = total.terms.get(column, 0.0) + weight
        elif words.word.startswith("[") and len(words.word) > 1:
            if (word := words.take())[1:].partition("]")[0].strip():
                # Solvers agree only on one pair of brackets, with no factor in front.
                is_usual = weight == 1 and not numbered and not total.quadratic
                total.quadratic, total.products = True, products(word) if is_usual else None
        elif numbered:
            total.constant += weight
            total.has_constant = True
        else:
            raise words.expected("a number or a variable")

    def _column(self, words: Words) -> int:
        index = self._draft.column_index.get(words.word)
        if index is None:
            if not is_name(words.word):
                raise words.expected("a variable")
            index = self._draft.add_column(words.word, words.position)
        words.take()
        return index

    def _bound(self, words: Words) -> None:
        position, before = words.position, None
        if not is_name(words.word) or words.word.lower() in _INFINITY:
            before = _value(words), _MIRRORED[_sense(words)]
        column = self._draft.columns[self._column(words)]
        column.position = position
        if before:
            _limit(column, *before)
        elif words.word.lower() == "free":
            words.take()
            if column.upper < math.inf:
                self._draft.dispute(position, "free after a bound", column.name, "keep one of them")
            column.lower, column.upper = -math.inf, math.inf
            return
        if not before or words.word in _SENSES:
            sense = _sense(words)
            _limit(column, _value(words), sense)

    def _declare(self, kind: str, index: int) -> None:
        column = self._draft.columns[index]
        if kind == "semi":
            column.semi = True
            return
        column.integer = True
        (self._binaries if kind == "binary" else self._generals).add(index)
        if kind == "binary" and column.upper == math.inf:
            column.upper = 1.0
            self._narrowed.add(index)

    def _settle_binaries(self) -> None:
        """HiGHS keeps a binary's wide bounds, where the others narrow them."""
        for index in sorted(self._binaries):
            column = self._draft.columns[index]
            if index in self._narrowed and index in self._generals:
                column.upper = math.inf
            if column.lower < 0 or column.upper > 1:
                construct = "a binary that is also general or has wider bounds"
                self._draft.dispute(column.position, construct, column.name, "keep one of the two")


def _label(words: Words) -> str:
    return words.take()[:-1].rstrip() if is_label(words.word) else ""


def _labels(words: Words) -> Iterator[str]:
    while words.word:
        if is_label(words.word):
            yield _label(words)
        else:
            words.take()


def _sign(words: Words) -> float:
    sign = 1.0
    while words.word in ("+", "-"):
        sign = -sign if words.take() == "-" else sign
    return sign


def _sense(words: Words) -> str:
    if words.word not in _SENSES:
        raise words.expected("+, -, <=, >= or =")
    return _SENSES[words.take()]


def _value(words: Words) -> float:
    sign, position = _sign(words), words.position
    if not is_number(words.word) and words.word.lower() not in _INFINITY:
        raise words.expected("a number")
    word = words.take()
    if words.position == position + len(word) and is_name(words.word):
        # 7.5D1 is not the number 7.5 and a row that starts with D1.
        word += words.word
    return sign * number(word, position)


def _limit(column: Column, value: float, sense: str) -> None:
    if sense != "<":
        column.lower = value
    if sense != ">":
        column.upper = value

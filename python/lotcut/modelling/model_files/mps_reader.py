"""Reads free and fixed MPS in one pass, and remembers where new rows would go."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from . import mps_bounds
from .draft import SCENARIO_REFUSAL, Draft, NamedProduct, Row
from .source import Fault, Source
from .spelling import number

_ROW_SECTIONS = {
    "LAZYCONS": "lazy rows",
    "DELAYEDROWS": "lazy rows",
    "USERCUTS": "user cuts",
    "MODELCUTS": "user cuts",
}
# These only remove solutions, so they need not be read.
_RESTRICTIONS = {
    "SOS": "SOS constraints",
    "SETS": "SOS constraints",
    "CSECTION": "cones",
    "GENCONS": "general constraints",
    "PWLNAM": "piecewise-linear constraints",
    "PWLCON": "piecewise-linear constraints",
}
_OBJECTIVES = {
    "QUADOBJ": "a quadratic objective",
    "QMATRIX": "a quadratic objective",
    "PWLOBJ": "a piecewise-linear objective",
}
_WITH_ARGUMENT = {"NAME", "OBJSENSE", "OBJNAME", "QCMATRIX", "QSECTION", "CSECTION", "SCENARIOS"}
_UNREAD = {*_RESTRICTIONS, *_OBJECTIVES, "QCMATRIX", "QSECTION", "SCENARIOS"}
_LINEAR = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"}
_HEADINGS = {*_ROW_SECTIONS, *_UNREAD, *_WITH_ARGUMENT, *_LINEAR, "INDICATORS", "ENDATA"}
_FIXED_LINE = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) *")
FIXED_NAME_LENGTH = 8


@dataclass
class MpsLayout:
    """Positions at which lines can be inserted."""

    rows_end: int = 0
    # After the last line of each column.
    column_ends: list[int] = field(default_factory=list)
    # The end of the RHS section, or the place for one.
    rhs_end: int = 0
    has_rhs: bool = False
    rhs_name: str = "RHS"
    # The file relies on the fields' positions: a name is blank or has a space in it.
    fixed: bool = False


def read_mps(source: Source) -> tuple[Draft, MpsLayout]:
    try:
        return _Reader(source, fixed=False).read()
    except Fault as as_free:
        try:
            return _Reader(source, fixed=True).read()
        except Fault as as_fixed:
            # The reading that got further is the one that was meant.
            raise max(as_free, as_fixed, key=lambda fault: fault.position) from None


class _Reader:
    def __init__(self, source: Source, *, fixed: bool) -> None:
        self._text, self._fixed = source.text, fixed
        self._draft, self._layout = Draft(source), MpsLayout(fixed=fixed)
        self._bounds = mps_bounds.Bounds(self._draft)
        # Where the present line starts, and where the next one does.
        self._start = self._end = self._columns_end = 0
        self._section = self._scenario_part = self._objective_name = self._last_column = ""
        self._seen: set[str] = set()
        self._rows: dict[str, Row] = {}
        self._senses: dict[str, str] = {}
        self._vector_names: dict[str, str] = {}
        self._vectors: dict[str, dict[str, float]] = {"RHS": {}, "RANGES": {}}
        self._in_markers = False
        # The lines of each row's QCMATRIX section, and of the one that is open.
        self._matrices: dict[str, list[list[str]]] = {}
        self._matrix_lines: list[list[str]] = []
        self._handlers: dict[str, Callable[[list[str]], None]] = {
            "OBJSENSE": self._sense,
            "OBJNAME": self._choose_objective,
            **dict.fromkeys(["ROWS", *_ROW_SECTIONS], self._row),
            "COLUMNS": self._column,
            **dict.fromkeys(self._vectors, self._vector),
            "BOUNDS": self._bound,
            "INDICATORS": self._indicator,
            "SCENARIOS": self._scenario,
        }

    def read(self) -> tuple[Draft, MpsLayout]:
        for line, words in self._lines():
            if self._section == "COLUMNS" and self._took_plain_entry(words):
                continue
            if self._is_heading(line, words):
                if words[0].upper() == "ENDATA":
                    return self._finish()
                self._open(words[0].upper(), words[1:])
            elif handler := self._handlers.get(self._section):
                handler(self._fields(line, words))
            elif self._section == "QCMATRIX":
                self._matrix_lines.append(words)
            elif self._section not in _UNREAD:
                raise self._fault(f"expected an MPS section such as ROWS, not '{words[0][:40]}'")
        raise self._fault("the file ends without ENDATA, so it is cut short or holds no model")

    def _lines(self) -> Iterator[tuple[str, list[str]]]:
        for line in self._text.split("\n"):
            self._start, self._end = self._end, self._end + len(line) + 1
            if line[:1] != "*":
                if words := line.split():
                    yield line, words
            elif line.startswith("*SENSE:Max"):
                self._draft.note(self._start, "no solver reads this comment; only OBJSENSE counts")

    def _is_heading(self, line: str, words: list[str]) -> bool:
        if line[0] in " \t" and self._section in _UNREAD:
            return False
        if len(words) == 1:
            return words[0].upper() in _HEADINGS
        may_be_one = line[0] not in " \t" or self._section in ("", "NAME")
        return may_be_one and words[0].upper() in _WITH_ARGUMENT

    def _fields(self, line: str, words: list[str]) -> list[str]:
        if self._fixed and self._section not in ("OBJSENSE", "SCENARIOS") and "'" not in line:
            if not (found := _FIXED_LINE.fullmatch(line.rstrip().ljust(61))):
                raise Fault(0, "the file is not in fixed format")
            return [word for group in found.groups() if (word := group.strip())]
        if "$" in line:
            # It starts a comment, unless it starts a name.
            for index, word in enumerate(words[2:], 2):
                if word[0] == "$" and not (word in self._rows or word in self._draft.column_index):
                    return words[:index]
        return words

    def _fault(self, cause: str) -> Fault:
        return Fault(self._start, cause)

    def _expect(self, words: list[str], lengths: tuple[int, ...], what: str) -> None:
        if len(words) not in lengths:
            found = " ".join(words)[:60]
            raise self._fault(f"expected {what} in {self._section}, or a section, not '{found}'")

    def _open(self, section: str, arguments: list[str]) -> None:
        if section in _LINEAR and "SCENARIOS" in self._seen:
            raise self._fault(SCENARIO_REFUSAL)
        if section in _LINEAR & self._seen:
            raise self._fault(f"this is a second {section} section; join the two")
        self._section = section
        self._seen.add(section)
        if section == "RHS":
            self._layout.has_rhs, self._layout.rhs_end = True, self._end
        elif section in ("OBJSENSE", "OBJNAME") and arguments:
            self._handlers[section](arguments)
        elif section in ("QCMATRIX", "QSECTION"):
            self._quadratic(self._row_named(" ".join(arguments)))
        elif section in _OBJECTIVES:
            self._draft.has_other_objective(self._start, _OBJECTIVES[section])
        elif section in _RESTRICTIONS:
            self._draft.has(self._start, _RESTRICTIONS[section])
        elif section == "SCENARIOS":
            self._draft.has_other_objective(self._start, "scenarios", "base objective")

    def _sense(self, words: list[str]) -> None:
        if not re.fullmatch(r"(MAX|MIN)(IMI[SZ]E|IMUM)?", sense := " ".join(words).upper()):
            raise self._fault(f"expected MAX or MIN after OBJSENSE, not '{sense[:40]}'")
        self._draft.maximize = sense.startswith("MAX")

    def _choose_objective(self, words: list[str]) -> None:
        self._objective_name = words[0]
        self._draft.has(self._start, "an OBJNAME section")

    def _quadratic(self, row: Row) -> None:
        self._matrix_lines = []
        # Solvers do not agree on a QSECTION, or on a second section for one row.
        if row.plain and self._section == "QCMATRIX":
            self._matrices[row.name] = self._matrix_lines
        else:
            self._matrices.pop(row.name, None)
        if row is self._draft.objective:
            self._draft.has_other_objective(self._start, "a quadratic objective")
        else:
            row.plain = False
            self._draft.has(self._start, "quadratic rows")

    def _row(self, words: list[str]) -> None:
        sense = words[0].upper()
        if sense == "N" and len(words) == 6:
            self._draft.has_other_objective(self._start, "several objectives", "first")
        else:
            self._expect(words, (2,), "a type and a name")
            if sense == "N" and self._draft.objective.name:
                advice = "free rows after the objective constrain nothing; LP output lacks them"
                self._draft.note(self._start, advice)
        if sense not in ("N", "L", "G", "E"):
            raise self._fault(f"a row's type is N, L, G or E, not '{words[0][:40]}'")
        if (name := words[1]) in self._rows:
            raise self._fault(f"there are two rows named {name}")
        row = Row(name, self._start, plain=sense != "N" and self._section == "ROWS")
        self._rows[name], self._senses[name] = row, sense
        if sense == "N" and not self._draft.objective.name and self._objective_name in ("", name):
            self._draft.objective = row
        else:
            self._draft.rows.append(row)
        if self._section == "ROWS":
            self._layout.rows_end = self._end
        else:
            self._draft.has(self._start, _ROW_SECTIONS[self._section])

    def _row_named(self, name: str) -> Row:
        if name not in self._rows:
            raise self._fault(f"there is no row named '{name[:255]}'")
        return self._rows[name]

    def _column_named(self, name: str) -> int:
        if name not in self._draft.column_index:
            raise self._fault(f"there is no column named '{name[:255]}'")
        return self._draft.column_index[name]

    def _column(self, words: list[str]) -> None:
        self._columns_end = self._end
        if "'MARKER'" in words:
            return self._marker(words[-1])
        self._expect(words, (3, 5), "a column, a row and a number")
        column = self._present_column(words[0])
        self._layout.column_ends[column] = self._end
        for index in range(1, len(words), 2):
            terms = self._row_named(words[index]).terms
            if column in terms:
                raise self._fault(
                    f"{words[0]} has a duplicate entry in {words[index]}, which solvers read "
                    "differently; write one"
                )
            terms[column] = number(words[index + 1], self._start)

    def _took_plain_entry(self, words: list[str]) -> bool:
        """What `_column` does for most of a file's lines, several times faster."""
        if len(words) != 3 or words[0] != self._last_column or self._fixed:
            return False
        row, column = self._rows.get(words[1]), len(self._draft.columns) - 1
        if row is None or column in row.terms:
            return False
        row.terms[column] = number(words[2], self._start)
        self._layout.column_ends[column] = self._columns_end = self._end
        return True

    def _present_column(self, name: str) -> int:
        columns = self._draft.columns
        if name != self._last_column:
            self._last_column = name
            if name in self._draft.column_index:
                raise self._fault(
                    f"the entries of {name} are apart, which solvers read differently; join them"
                )
            self._draft.add_column(name, self._start)
            columns[-1].integer = self._in_markers
            self._layout.column_ends.append(self._end)
        return len(columns) - 1

    def _marker(self, kind: str) -> None:
        if kind in ("'INTORG'", "'INTEND'"):
            self._in_markers = kind == "'INTORG'"
        elif kind in ("'SOSORG'", "'SOSEND'"):
            self._draft.has(self._start, "SOS constraints")
        else:
            raise self._fault(f"expected 'INTORG' or 'INTEND' after 'MARKER', not {kind[:40]}")

    def _vector(self, words: list[str]) -> None:
        self._expect(words, (2, 3, 4, 5), "a name, a row and a number")
        named = len(words) % 2
        self._only_vector(words[0] if named else "")
        values = self._vectors[self._section]
        for index in range(named, len(words), 2):
            name, value = self._row_named(words[index]).name, number(words[index + 1], self._start)
            if values.setdefault(name, value) != value:
                raise self._fault(
                    f"{name} has a duplicate entry in {self._section}, which solvers read "
                    "differently; write one"
                )
        if self._section == "RHS":
            self._layout.rhs_end = self._end

    def _only_vector(self, name: str) -> None:
        if self._vector_names.setdefault(self._section, name) != name:
            raise self._fault(
                f"'{name}' is a second {self._section} vector, which Gurobi and HiGHS apply and "
                "CBC and SCIP pass over; delete it, or give all lines the same name"
            )

    def _bound(self, words: list[str]) -> None:
        self._expect(words, (2, 3, 4), "a type, a name, a column and a number")
        kind, *rest = words
        if (kind := kind.upper()) not in mps_bounds.KINDS:
            raise self._fault(f"'{kind[:40]}' is not a type of bound")
        known = self._draft.column_index
        if len(rest) == 1 or (
            len(rest) == 2
            and rest[0] in known
            and (kind in mps_bounds.WITH_VALUE or rest[1] not in known)
        ):
            rest.insert(0, "")
        if len(rest) == 2 and kind in mps_bounds.WITH_VALUE:
            raise self._fault(f"the {kind} bound needs a known column and a number")
        self._only_vector(rest[0])
        column = self._draft.columns[self._column_named(rest[1])]
        value = number(rest[2], self._start) if len(rest) == 3 else math.inf
        self._bounds.apply(column, kind, value, self._start)

    def _indicator(self, words: list[str]) -> None:
        self._expect(words, (4,), "IF, a row, a column and 0 or 1")
        value = number(words[3], self._start)
        if words[0].upper() != "IF" or value not in (0, 1):
            raise self._fault("expected IF, a row, a column and 0 or 1 in INDICATORS")
        row = self._row_named(words[1])
        # With two conditions, what the row says depends on the reader.
        row.plain &= row.condition is None
        row.condition = self._column_named(words[2]), int(value)
        self._draft.has(self._start, "indicator constraints")

    def _scenario(self, words: list[str]) -> None:
        if len(words) == 1 or (words[0] == "NAME" and len(words) == 2):
            self._scenario_part = words[0]
        elif self._scenario_part != "NAME" and (
            self._scenario_part == "BOUNDS" or set(words[1::2]) != {self._draft.objective.name}
        ):
            raise self._fault(SCENARIO_REFUSAL)

    def _finish(self) -> tuple[Draft, MpsLayout]:
        draft, layout, (rhs, ranges) = self._draft, self._layout, self._vectors.values()
        self._bounds.finish()
        draft.offset = 0.0 - rhs.get(draft.objective.name, 0.0)
        for row in draft.rows:
            sense = self._senses[row.name]
            if sense != "N":
                row.lower, row.upper = _sides(sense, rhs.get(row.name, 0.0), ranges.get(row.name))
        for name, lines in self._matrices.items():
            self._rows[name].products = _products(lines)
        if not layout.has_rhs:
            layout.rhs_end = self._columns_end
        layout.rhs_name = self._vector_names.get("RHS", "LOTCUT" if "RHS" in self._rows else "RHS")
        if "" in self._vector_names.values():
            layout.fixed |= max(map(len, draft.names())) <= FIXED_NAME_LENGTH
        return draft, layout


def _products(lines: list[list[str]]) -> list[NamedProduct] | None:
    """None unless the lines are a symmetric matrix that has each entry once."""
    try:
        entries = {(first, second): number(weight, 0) for first, second, weight in lines}
    except (ValueError, Fault):
        return None
    if len(entries) < len(lines) or any(entries.get((b, a)) != w for (a, b), w in entries.items()):
        return None
    return [(first, second, weight) for (first, second), weight in entries.items()]


def _sides(sense: str, rhs: float, width: float | None) -> tuple[float, float]:
    if width is None or math.isinf(rhs):
        return -math.inf if sense == "L" else rhs, math.inf if sense == "G" else rhs
    if sense == "L" or (sense == "E" and width < 0):
        return rhs - abs(width), rhs
    return rhs, rhs + abs(width)

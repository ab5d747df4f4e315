"""A model while it is being read. Both readers fill one in, and it becomes a `Model`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...base.arrays import MAX_VALUE, SOLVER_INFINITY
from ...linear.matrix import Matrix, Rows
from ..conditions import Statement, with_conditions
from .model import Model, SemiContinuous
from .source import Fault, Source, readable
from .spelling import fresh_name

# Solvers let an integer column pass a bound by this much.
INTEGRALITY_TOLERANCE = 1e-5
SCENARIO_REFUSAL = (
    "a scenario changes rows or bounds, so a cut for the base model need not hold in it; "
    "write each scenario to a file of its own"
)
# By name, because a column may first appear in a product, or only there.
NamedProduct = tuple[str, str, float]


@dataclass(slots=True)
class Column:
    name: str
    # Of the last bound, or else of the first mention.
    position: int
    lower: float = 0.0
    upper: float = math.inf
    integer: bool = False
    semi: bool = False
    # Declared integer in a way that some reader passes over.
    doubtful: bool = False


@dataclass(slots=True)
class Row:
    name: str
    position: int
    terms: dict[int, float] = field(default_factory=dict)
    lower: float = -math.inf
    upper: float = math.inf
    # False for objectives, free, lazy and quadratic rows, and user cuts.
    plain: bool = True
    # The binary column and its value, in an indicator row.
    condition: tuple[int, int] | None = None
    # Of a quadratic row that must hold, if solvers agree on them.
    products: list[NamedProduct] | None = None


class Draft:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.columns: list[Column] = []
        self.column_index: dict[str, int] = {}
        self.rows: list[Row] = []
        # Of rows in sections that are passed over.
        self.unread_names: set[str] = set()
        self.objective = Row("", 0, plain=False)
        self.offset = 0.0
        self.maximize = False
        self._notes: dict[str, str] = {}
        self._obstacle: str | None = None
        self._disputed: set[str] = set()

    def add_column(self, name: str, position: int) -> int:
        index = self.column_index[name] = len(self.columns)
        self.columns.append(Column(name, position))
        return index

    def names(self) -> set[str]:
        rows = (row.name for row in self.rows)
        return {self.objective.name, *self.column_index, *rows, *self.unread_names}

    def note(self, position: int, text: str, kind: str = "") -> None:
        """Keeps the first note of each kind."""
        if (kind or text) not in self._notes:
            self._notes[kind or text] = f"{self._source.place(position)}: {readable(text)}"

    def has(self, position: int, construct: str) -> None:
        """Records a construct that survives only in the file's own text."""
        self._obstruct(position, f"the model has {construct}, which a change of format would lose")

    def has_other_objective(self, position: int, construct: str, part: str = "linear part") -> None:
        self.has(position, construct)
        self.note(position, f"the model has {construct}; the LP bound is for the {part} alone")

    def dispute(self, position: int, construct: str, name: str, remedy: str) -> None:
        """Records a construct that solvers read differently, and that has its weakest reading."""
        self._disputed.add(name)
        text = f"solvers disagree on {construct} ({name})"
        self.note(position, f"{text}; the cuts hold for every reading", construct)
        self._obstruct(position, f"{text}; {remedy}")

    def _obstruct(self, position: int, text: str) -> None:
        if self._obstacle is None:
            self._obstacle = f"{self._source.place(position)}: {readable(text)}"

    def finished(self) -> Model:
        if not self.columns:
            raise Fault(0, "the file holds no model: it has no variables")
        self._name_rows()
        self._check()
        plain = [row for row in self.rows if row.plain and not row.condition]
        return Model(
            with_conditions(self._matrix(plain), self._statements()),
            [readable(row.name) for row in plain],
            [readable(column.name) for column in self.columns],
            readable(self.objective.name),
            [
                SemiContinuous(index, column.lower, column.upper, column.integer)
                for index, column in enumerate(self.columns)
                if column.semi
            ],
            list(self._notes.values()),
            self._obstacle,
        )

    def _name_rows(self) -> None:
        taken = self.names()
        for index, row in enumerate(self.rows):
            row.name = row.name or fresh_name(f"R{index}", taken)

    def _check(self) -> None:
        bounded: list[Row | Column] = [*self.rows, *self.columns]
        for entry in bounded:
            if entry.lower == math.inf or entry.upper == -math.inf:
                raise Fault(entry.position, f"{entry.name} is required to be infinite")
        for row in self.rows:
            if row.plain:
                self._check_sizes(row, MAX_VALUE)
        self._check_sizes(self.objective, SOLVER_INFINITY)
        if not abs(self.offset) < SOLVER_INFINITY:
            raise Fault(self.objective.position, "the objective's constant is infinite")

    def _check_sizes(self, row: Row, limit: float) -> None:
        for column, weight in row.terms.items():
            if not -limit < weight < limit:
                raise Fault(
                    row.position,
                    f"the coefficient of {self.columns[column].name} in "
                    f"{row.name or 'the objective'} is not below the limit of {limit:g}",
                )

    def _matrix(self, rows: list[Row]) -> Matrix:
        cost = np.zeros(len(self.columns))
        cost[list(self.objective.terms)] = list(self.objective.terms.values())
        lower, upper = np.array([_hull(column) for column in self.columns]).T.copy()
        sparse = Rows.of((row.terms, row.terms.values(), row.lower, row.upper) for row in rows)
        return Matrix(
            cost,
            lower,
            upper,
            np.array([column.integer and not column.doubtful for column in self.columns]),
            sparse.without_zeros(),
            offset=self.offset,
            maximize=self.maximize,
            semi={
                index: least
                for index, column in enumerate(self.columns)
                if column.semi and column.name not in self._disputed
                if (least := _own_bounds(column)[0]) > 0
            },
        )

    def _statements(self) -> Iterator[Statement]:
        index = self.column_index
        for row in self.rows:
            # Solvers have no ranged indicator or quadratic rows, and each makes its own of one.
            if -math.inf < row.lower < row.upper < math.inf:
                continue
            if row.plain and row.condition:
                yield Statement(row.terms, row.lower, row.upper, condition=row.condition)
            elif row.products and all(a in index and b in index for a, b, _ in row.products):
                products = tuple((index[a], index[b], weight) for a, b, weight in row.products)
                yield Statement(row.terms, row.lower, row.upper, products, row.condition)


def _hull(column: Column) -> tuple[float, float]:
    """Bounds that hold every value which a solver may give the column."""
    lower, upper = _own_bounds(column)
    return (min(lower, 0.0), max(upper, 0.0)) if column.semi else (lower, upper)


def _own_bounds(column: Column) -> tuple[float, float]:
    lower, upper = column.lower, column.upper
    if column.integer and math.isfinite(lower):
        lower = min(lower, math.ceil(lower - INTEGRALITY_TOLERANCE))
    if column.integer and math.isfinite(upper):
        upper = max(upper, math.floor(upper + INTEGRALITY_TOLERANCE))
    return float(lower), float(upper)

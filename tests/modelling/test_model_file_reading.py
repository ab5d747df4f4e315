"""lotcut's reading of a file is the weakest of the solvers', or a refusal with the line."""

import random
from math import inf

import pytest

from lotcut import InputError
from lotcut.modelling.model_files import ModelFile, SemiContinuous
from model_samples import LP, MPS, before, saved


def mps(bounds="", integer=False, head="", rhs=" B r 7", sense="L"):
    column = " x obj 1 r 1\n"
    if integer:
        column = f" M 'MARKER' 'INTORG'\n{column} M 'MARKER' 'INTEND'\n"
    return (
        f"NAME t\n{head}ROWS\n N obj\n {sense} r\nCOLUMNS\n{column}"
        f"RHS\n{rhs}\nBOUNDS\n{bounds}\nENDATA\n"
    )


def lp(tail="", row="r: x <= 7", objective="x"):
    return f"Minimize\n {objective}\nSubject To\n {row}\n{tail}\nEnd\n"


def read(folder, text):
    return ModelFile(saved(folder, text)).model


@pytest.mark.parametrize(
    ("text", "column", "disputed"),
    [
        (mps(" UP B x -2"), (-inf, -2, False), True),
        (mps(" UP B x -2\n LO B x -5"), (-5, -2, False), False),
        (mps(" UP x 4"), (0, 4, False), False),
        (mps(" MI B x"), (-inf, inf, False), False),
        (mps(integer=True), (0, 1, True), False),
        (mps(" LO B x 2", integer=True), (2, inf, True), False),
        (mps(" UI B x 1e+30"), (0, inf, True), False),
        (mps(" UI B x 2.9999999"), (0, 3, True), False),
        (mps(" BV B x\n UP B x 5"), (0, 5, True), True),
        (mps(" UP B x 5\n BV B x"), (0, 5, False), True),
        (mps(" FX B x 0\n BV B x", integer=True), (0, 0, True), False),
        (mps(" LO B x 1\n BV B x", integer=True), (1, inf, True), True),
        (mps(" BV B x\n LO B x 1", integer=True), (0, inf, True), True),
        (mps(" UP B x 3\n UP B x 5"), (0, 5, False), True),
        (mps(" UP B x 5\n FX B x 3"), (0, 5, False), True),
        (mps(" LO B x 3\n SC B x 9"), (0, 9, False), False),
        (mps(" LO B x 3\n SC B x 9", integer=True), (0, 9, False), False),
        (mps(" LO B x 3\n SI B x 9"), (0, 9, True), False),
        (mps(" LO B x -5\n SC B x -2"), (-5, 0, False), False),
        (mps(" SC B x 0"), (0, inf, False), True),
        (lp("Bounds\n x <= -2"), (0, -2, False), False),
        (lp("Bounds\n 5 >= x >= -Inf"), (-inf, 5, False), False),
        (lp("Bounds\n x <= 5\n x free"), (-inf, inf, False), True),
        (lp("Bounds\n -3 <= x <= 5\nBinaries\n x"), (-3, 5, True), True),
        (lp("Bounds\n x = 1\nbin\n x\ngen\nsemi"), (1, 1, True), False),
        (lp("Binaries\n x\nBounds\n x <= inf"), (0, inf, True), True),
        (lp("Binaries\n x\nBounds\n x >= 0"), (0, 1, True), False),
        (lp("Generals\n x\nBinaries\n x"), (0, inf, True), True),
        (lp("Bounds\n -5 <= x <= -2\nSemi-continuous\n x"), (-5, 0, False), False),
    ],
    ids=range(29),
)
def test_a_column_has_its_weakest_reading(tmp_path, text, column, disputed):
    model = read(tmp_path, text)
    matrix = model.matrix
    assert (matrix.lower[0], matrix.upper[0], matrix.integer[0]) == column
    assert ("solvers disagree" in (model.obstacle or "")) == disputed


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (lp(row="r: x-y <= 7"), "line 4: Gurobi takes"),
        (lp("bin\n x"), "line 5: CBC does not know"),
        ("*SENSE:Maximize\n" + mps(), "line 1: no solver reads"),
        (mps().replace(" L r", " L r\n N more"), "line 5: free rows"),
        (lp().replace("End", ""), "no End"),
    ],
    ids=range(5),
)
def test_what_a_solver_reads_against_the_intent_has_a_note(tmp_path, text, note):
    (only,) = read(tmp_path, text).notes
    assert note in only
    assert not read(tmp_path, lp(row="r-1: 1e-3 x <= 7")).notes


@pytest.mark.parametrize("head", ["OBJSENSE MAXIMIZE\n", "OBJSENSE\n  MAX\n", "objsense\nmax\n"])
def test_the_sense_and_the_constant(tmp_path, head):
    matrix = read(tmp_path, mps(head=head, rhs=" B obj -3")).matrix
    assert (matrix.maximize, matrix.offset) == (True, 3)


@pytest.mark.parametrize(
    ("sense", "width", "sides"),
    [("L", 2, (5, 7)), ("G", -2, (7, 9)), ("E", 2, (7, 9)), ("E", -2, (5, 7))],
)
def test_ranges(tmp_path, sense, width, sides):
    text = mps(sense=sense, rhs=f" B r 7\nRANGES\n R r {width}")
    assert list(read(tmp_path, text).matrix.rows) == [([0], [1], *sides)]


@pytest.mark.parametrize(
    ("text", "names", "weights"),
    [
        (lp("Bounds\n 0 <= gen <= 4", row="r: x + 2 gen <= 7"), ["x", "gen"], [1, 2]),
        (lp(row="r:2x-3e1y+x=<7"), ["x", "y"], [3, -30]),
        (lp(row="x + .5\n y[a-b,1]\n <= + 7"), ["x", "y[a-b,1]"], [1, 0.5]),
        ("min x st end: x - - 2 max < 7 end", ["x", "max"], [1, 2]),
        ("\\ LP format - for model browsing.\n" + lp(row="x + 2 a-b <= 7"), ["x", "a-b"], [1, 2]),
    ],
    ids=range(5),
)
def test_spellings_of_a_row(tmp_path, text, names, weights):
    model = read(tmp_path, text)
    assert model.column_names == names
    assert list(model.matrix.rows) == [([0, 1], weights, -inf, 7)]


SPECIAL_LP = before(
    LP,
    Bounds=" q: x1 + [ x2 ^ 2 ] <= 9\n if: y2 = 0 -> 2 x2 <= 1\n"
    "Lazy Constraints\n lazy: x1 <= 1\nUser Cuts\n cut: x1 <= 1",
    Binaries=" 3 <= x3 <= 9\nSemi-continuous\n x3",
)
SPECIAL_MPS = before(
    MPS.replace("on2       1\n", "on2       1\n x2 if 2 q 1\n x2 lazy 1 cut 1\n x2 free 1\n"),
    COLUMNS=" L q\n L if\n N free\nLAZYCONS\n L lazy\nUSERCUTS\n L cut",
    BOUNDS=" B if 1",
    ENDATA=" LO BND x3 3\n SC BND x3 9\nQCMATRIX q\n x2 x2 1\nINDICATORS\n IF if y2 0",
)


@pytest.mark.parametrize("text", [SPECIAL_LP, SPECIAL_MPS], ids=["lp", "mps"])
def test_only_plain_rows_are_in_the_matrix(tmp_path, text):
    model = read(tmp_path, text)
    at = model.column_names.index
    assert model.row_names == ["b1", "b2", "b3", "on1", "on2", "on3"]
    assert len(model.matrix.rows) == 6
    assert list(model.matrix.conditional.rows) == [([at("x2")], [2], -inf, 1)]
    assert model.semi_continuous == [SemiContinuous(at("x3"), 3, 9, False)]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (mps(rhs=" B r 7\n C obj 5"), 9, "second RHS vector"),
        (mps(rhs=" B r 7\nRANGES\n R r 1\n S r 2"), 11, "second RANGES vector"),
        (mps(" UP B x 5\n LO C x 3"), 11, "second BOUNDS vector"),
        (mps(rhs=" B r 7.5D1"), 8, "exponent with E"),
        (mps(rhs=" B r 7,5"), 8, "expected a number"),
        (mps(rhs=" B r nan"), 8, "expected a number"),
        (mps(rhs=" B r 7 r 8"), 8, "duplicate"),
        (mps(rhs=" B typo 7"), 8, "no row named 'typo'"),
        (mps(" UP B typo 7"), 10, "no column named 'typo'"),
        (mps(" LO B x 1e30"), 10, "infinite"),
        (mps().replace("obj 1", "r 1"), 6, "duplicate"),
        (mps().replace("r 1", "r 1e15"), 4, "limit of 1e"),
        (mps().replace(" r 1", "\n y r 1\n x r 1"), 8, "apart"),
        (mps().replace("ENDATA\n", ""), 11, "cut short"),
        (mps("SCENARIOS 1\n NAME a\n RHS\n  B r 4"), 13, "scenario changes"),
        (mps("SCENARIOS 1\n NAME a\n BOUNDS\n  UP B x 4"), 13, "scenario changes"),
        (lp("Scenario a\nSubject To\n r: <= 4"), 7, "scenario changes"),
        (lp(row="r: x + 1 <= 7"), 4, "constant on the left"),
        (lp(row="r: 1 <= x <= 7"), 4, "constant on the left"),
        (lp(row="r: x <= 7.5D1\n + x <= 3"), 4, "exponent with E"),
        (lp(row="r: x <= y"), 4, "expected a number"),
        (lp("Generals\n x bin y", row="r: x + 2 bin + y <= 7"), 6, "heading"),
        (lp(row="r: x \N{EN DASH} y <= 7"), 4, "only ASCII"),
        (lp(row="r: x y <= 7"), 4, "not 'y'"),
        ("not a model", 1, "cannot read"),
        ("Minimize\nEnd\n", 1, "no model"),
    ],
    ids=lambda value: value if len(str(value)) < 22 else "",
)
def test_a_refusal_names_the_cause_and_the_line(tmp_path, text, line, cause):
    with pytest.raises(InputError, match=rf"in\.\w+, line {line}: .*{cause}"):
        read(tmp_path, text)


@pytest.mark.parametrize("text", [SPECIAL_LP, SPECIAL_MPS], ids=["lp", "mps"])
def test_a_damaged_file_is_read_or_refused(tmp_path, text):
    generator, refused = random.Random(0), 0
    for _ in range(300):
        pieces = text.split(" ")
        pieces[generator.randrange(len(pieces))] = generator.choice([*pieces, "1e999", "[", "\n"])
        try:
            model = read(tmp_path, " ".join(pieces))
        except InputError:
            refused += 1
        else:
            assert len(model.row_names) == len(model.matrix.rows)
    assert 0 < refused < 300

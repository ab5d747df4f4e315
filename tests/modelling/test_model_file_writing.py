"""The user's own text survives, and a change of format is exact or refused."""

import re
from math import inf

import numpy as np
import pytest

from lotcut.linear.matrix import Matrix, Rows
from lotcut.modelling.model_files import lp_writer
from lotcut.modelling.model_files.fixed_width import fitted
from model_samples import LP, MPS, OPTIMUM, before, other_format, outcome, same_format, saved


def without_cuts(text):
    return "".join(line for line in text.splitlines(keepends=True) if "lotcut_" not in line)


@pytest.mark.parametrize("text", [LP, MPS], ids=["lp", "mps"])
@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("cp1252", "\r"), ("utf-16", "\r\n")],
)
def test_all_other_bytes_survive(tmp_path, text, encoding, newline):
    source = saved(tmp_path, text)
    text = text.replace("An item", "Größe").replace("y1", "yà").replace("b1", "bé")
    source.write_bytes(text.replace("\n", newline).encode(encoding))
    report = outcome(source, same_format(source))
    written = same_format(source).read_bytes().decode(encoding)
    assert report["bound_after"] == pytest.approx(OPTIMUM)
    assert "bé" in report["found"][0]
    assert len(set(re.findall(r"lotcut_\d+", written))) == report["cuts"] > 0
    assert set(re.findall(r"[\r\n]+", written)) == {newline}
    assert without_cuts(written).encode(encoding) == source.read_bytes()


# The demands are multiples of a column that is fixed at 1.
WITHOUT_RHS = re.sub(r"(?s)RHS.*BOUNDS", " one b1 -4 b2 -6\n one b3 -5\nBOUNDS\n FX BND one 1", MPS)
SEVERAL = "Minimize multi-objectives\n a: Priority=2 Weight=1 AbsTol=1e-06 RelTol=0\n"


@pytest.mark.parametrize(
    ("text", "construct"),
    [
        (before(LP, End="SOS\n s: S1:: x1:1 x2:2"), "line 14: the model has SOS"),
        (before(LP, Bounds=" if: y1 = 1 -> x1 >= 2"), "indicator"),
        (before(LP, Bounds=" q: [ x1 ^ 2 ] <= 900"), "quadratic rows"),
        (before(LP, Bounds="Lazy Constraints\n z: x1 <= 20"), "lazy rows"),
        (before(LP, Bounds="User Cuts\n z: x1 <= 20"), "user cuts"),
        (before(LP, End="General Constraints\n m: x1 = MAX ( x2 , 15 )"), "general constraints"),
        (before(LP, End="Scenario a\nMinimize\n s1 3"), "scenarios"),
        (LP.replace("1.0 s2", "s2 + [ x1 ^ 2 ] / 2"), "quadratic objective"),
        (LP.replace("Minimize\n cost:", SEVERAL).replace("1.0 s2", "s2\n b:\n x1"), "several"),
        (before(MPS, ENDATA="QUADOBJ\n x1 x1 1"), "quadratic objective"),
        (before(MPS, ENDATA="SOS\n S1 SOS s 1\n x1 1"), "SOS"),
        (before(MPS, ENDATA="GENCONS\n MAX m\n  x1\n  x2"), "general constraints"),
        (before(MPS, COLUMNS="LAZYCONS\n L  z"), "lazy rows"),
        (before(MPS, ENDATA="SCENARIOS 1\n NAME a\n COLUMNS\n  s1 cost 3"), "scenarios"),
        (MPS.replace("N  cost", "N  cost 2 1 0 0\n N  other 1 1 0 0"), "several objectives"),
        (before(MPS, ENDATA=" UP BND x1 50\n UP BND x1 60"), "given twice"),
        (MPS.replace("x1 ", "x-1"), "'x-1'"),
        (MPS.replace("x1  ", "x[1]"), "'x[1]'"),
        (MPS.replace("x1 ", "end"), "'end'"),
        (LP.replace("x1", "x" * 160), "rename it"),
        (LP.replace("on2:", "on1:"), "2 rows have the name 'on1'"),
        (before(LP, Binaries=" -3 <= z <= 2\nSemi-continuous\n z"), "negative bound"),
    ],
    ids=range(22),
)
def test_what_only_its_own_format_holds(tmp_path, text, construct):
    source = saved(tmp_path, text)
    assert outcome(source, same_format(source))["bound_after"] == pytest.approx(OPTIMUM)
    written = iter(same_format(source).read_text().splitlines())
    assert all(line in written for line in text.splitlines())
    other_format(source).write_text("precious")
    message = outcome(source, other_format(source))["message"]
    assert construct in message
    assert message.endswith(f"write {source.suffix} instead")
    assert other_format(source).read_text() == "precious"
    assert len(list(tmp_path.iterdir())) == 3


def test_a_quadratic_objective_has_a_note(tmp_path):
    source = saved(tmp_path, before(MPS, ENDATA="QUADOBJ\n x1 x1 1"))
    (note,) = outcome(source, same_format(source))["notes"]
    assert "for the linear part" in note


def test_the_output_can_be_strengthened_in_place(tmp_path):
    source = saved(tmp_path, MPS.replace("on1", "lotcut_0"))
    assert outcome(source, source)["cuts"] > 0
    assert outcome(source, source)["bound_before"] == pytest.approx(OPTIMUM)


def test_new_names_avoid_those_of_unread_sections(tmp_path):
    source = saved(tmp_path, before(LP, Bounds="User Cuts\n lotcut_0: x1 <= 20"))
    assert outcome(source, source)["cuts"] > 0
    assert source.read_text().count("lotcut_0:") == 1


@pytest.mark.parametrize(
    "text", [LP.replace("\\ the last row\nBounds\n", ""), WITHOUT_RHS], ids=["lp", "mps"]
)
def test_rows_get_a_place_where_the_file_has_none(tmp_path, text):
    source = saved(tmp_path, text)
    assert outcome(source, source)["cuts"] > 0
    assert outcome(source, source)["bound_before"] == pytest.approx(OPTIMUM)


def test_an_unknown_suffix_is_refused(tmp_path):
    assert "must end in" in outcome(tmp_path / "in.txt", tmp_path / "out.lp")["message"]


def test_a_fault_of_the_writer_is_caught_by_the_second_reader(tmp_path, monkeypatch):
    whole, source = lp_writer.whole, saved(tmp_path, MPS)
    monkeypatch.setattr(lp_writer, "whole", lambda model: whole(model).replace("100 y2", "10 y2"))
    assert "the coefficients" in outcome(source, other_format(source))["message"]
    assert not other_format(source).exists()


def test_cuts_are_only_weakened_to_fit_fixed_fields():
    lower, upper = np.array([0, -inf, -inf]), np.array([inf, 0, inf])
    matrix = Matrix(np.zeros(3), lower, upper, np.zeros(3, dtype=bool), Rows.of([]))
    cuts = Rows.of([([0, 1, 2], [1 / 3, 2 / 3, 1], 2 / 3, inf), ([2], [1 / 3], 1, inf)])
    assert list(fitted(cuts, matrix)) == [
        ([0, 1, 2], [0.3333333334, 0.6666666666, 1], 0.6666666666, inf)
    ]

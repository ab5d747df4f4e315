"""`lotcut strengthen` on MPS and LP files."""

import gzip

import highspy
import pytest

import lotcut
import plain_mip
from commands import run, run_json
from plain_mip import optimum_of
from styles import Sketch, Style, add, write

MODEL = """\\ A small item, with things that must survive around it.
Maximize
 profit: - 50 y1 - 50 y2 - 50 y3 - s1 - s2 + 0.1234567890123 extra + 2 count + 7.5
Subject To
 first: x1 - s1 = 4
 second: s1 + x2 - s2 = 6
 third: s2 + x3 = 5
 on1: x1 - 100 y1 <= 0
 on2: x2 - 100 y2 <= 0
 on3: x3 - 100 y3 <= 0
 lotcut_0: extra + count + loose <= 9
Bounds
 -5 <= extra <= 8
 count <= 3
 loose free
Binary
 y1 y2 y3
General
 count
End
"""


def opened(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def columns(highs):
    lp = highs.getLp()
    return dict(
        zip(
            lp.col_names_,
            zip(lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.integrality_, strict=True),
            strict=True,
        )
    )


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("in.lp", "out.mps"),
        ("in.mps", "out.lp.gz"),
        ("in.LP.gz", "out.lp"),
        ("in.mps.gz", "out.mps.gz"),
    ],
)
def test_the_model_survives(tmp_path, source, target):
    (tmp_path / "model.lp").write_text(MODEL)
    original = opened(tmp_path / "model.lp")
    original.writeModel(str(tmp_path / "model.mps"))
    text = (tmp_path / ("model.mps" if "mps" in source else "model.lp")).read_bytes()
    (tmp_path / source).write_bytes(gzip.compress(text) if source.endswith(".gz") else text)
    report = run_json("strengthen", tmp_path / source, "-o", tmp_path / target)
    assert (tmp_path / target).read_bytes().startswith(b"\x1f\x8b") == target.endswith(".gz")
    result = opened(tmp_path / target)
    kept = columns(result)
    if "mps" in source and "lp" in target:
        assert kept.pop("Constant")[:3] == (7.5, 1, 1)
    assert kept == columns(original)
    names = result.getLp().row_names_
    assert names[:7] == original.getLp().row_names_
    assert len(set(names)) == 7 + report["cuts"] > 7
    assert report["items"] == 1
    assert report["bound_before"] > report["bound_after"] == pytest.approx(optimum_of(original))
    assert optimum_of(result) == pytest.approx(optimum_of(original))


def test_bracketed_names_of_lp_files_are_kept(tmp_path):
    (tmp_path / "in.lp").write_text(MODEL.replace("x1", "x[1,a]").replace("first", "balance[1]"))
    assert "balance[1]" in run("strengthen", tmp_path / "in.lp", "-o", tmp_path / "out.lp").stdout
    assert "x[1,a]" in (tmp_path / "out.lp").read_text()


def test_the_command_says_what_it_found_and_left_alone(tmp_path):
    sketch, problem = Sketch(), lotcut.generate("stock", periods=12)
    for style in (Style(), Style(flaw="free stock")):
        write(sketch, problem.items[0], problem.costs[0], style)
    sketch.to_highs().writeModel(str(tmp_path / "in.mps"))
    output = run("strengthen", tmp_path / "in.mps", "-o", tmp_path / "out.mps").stdout
    for part in (
        "Items found: 1",
        "12 periods, stock_limit",
        "Left alone: 1",
        "no variable holds its backlog",
        "before cuts",
    ):
        assert part in output


@pytest.mark.parametrize(
    ("name", "items", "bound", "best"),
    [
        ("set1ch", 20, 54500, 54537.75),
        ("pp08a", 8, 7166, 7350),
        ("vpm2", 7, 11.8, 13.75),
        ("rgn", 5, 59.79, 82.2),
    ],
)
def test_miplib(data, tmp_path, name, items, bound, best):
    report = run_json("strengthen", data / "miplib" / f"{name}.mps", "-o", tmp_path / "out.mps")
    assert report["items"] == items
    assert report["bound_after"] >= bound
    assert optimum_of(opened(tmp_path / "out.mps")) == plain_mip.close(best)


@pytest.mark.parametrize(("name", "bound"), [("G53", 73848.0), ("G62", 60946.2), ("G72", 287753.3)])
def test_shuffled_trigeiro_reaches_the_ls_bound(data, tmp_path, name, bound):
    problem, sketch = lotcut.read(data / "trigeiro" / f"{name}.DAT"), Sketch()
    items = [
        write(sketch, *pair, Style()) for pair in zip(problem.items, problem.costs, strict=True)
    ]
    for t, capacity in enumerate(problem.shared_capacity):
        times = zip(problem.unit_time[:, t], problem.setup_time[:, t], items, strict=True)
        sketch.row(
            add(
                *(
                    add((unit, of["production"][t]), (setup, of["setup"][t]))
                    for unit, setup, of in times
                )
            ),
            upper=capacity,
        )
    sketch.to_highs(seed=0).writeModel(str(tmp_path / "in.mps"))
    report = run_json("strengthen", tmp_path / "in.mps", "-o", tmp_path / "out.mps")
    assert report["items"] == len(items)
    assert report["bound_after"] == pytest.approx(bound, abs=0.1)

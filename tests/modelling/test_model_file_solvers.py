"""Each solver finds the same optimum in what lotcut writes as in what it was given."""

import gzip
import re

import pytest

from model_readers import SOLVERS, optima
from model_samples import LP, MPS, OPTIMUM, before, other_format, outcome, same_format, saved

DEMAND = (4, 6, 5)


def item(variable, constrain):
    """The samples' item, and a general integer that gains 7. Returns the cost."""
    stock, trucks = 0, variable("trucks", "I")
    constrain(2 * trucks <= 15)
    cost = -1 * trucks
    for t, demand in enumerate(DEMAND):
        made, left, setup = variable(f"x{t}", "C"), variable(f"s{t}", "C"), variable(f"y{t}", "B")
        constrain(stock + made - left == demand)
        constrain(made - 100 * setup <= 0)
        stock, cost = left, cost + 50 * setup + left
    return cost


def by_highspy(path):
    import highspy

    model = highspy.Highs()
    model.silent()
    add = {"C": model.addVariable, "I": model.addIntegral, "B": model.addBinary}
    cost = item(lambda name, kind: add[kind](name=name), model.addConstr)
    model.setObjective(100 - cost, highspy.ObjSense.kMaximize)
    model.writeModel(str(path))


def by_mip(path):
    import mip

    model = mip.Model(solver_name="CBC")
    model.objective = item(lambda name, kind: model.add_var(name, var_type=kind), model.add_constr)
    model.write(str(path))
    # CBC adds suffixes of its own, and may pack the file.
    (written,) = path.parent.glob(f"{path.name}*")
    text = written.read_bytes()
    path.write_bytes(gzip.decompress(text) if written.suffix == ".gz" else text)


def by_pyscipopt(path):
    import pyscipopt

    model = pyscipopt.Model()
    cost = item(lambda name, kind: model.addVar(name, kind), model.addCons)
    model.setObjective(100 - cost, "maximize")
    model.writeProblem(str(path))


def by_gurobipy(path):
    import gurobipy

    model = gurobipy.Model(env=gurobipy.Env(params={"OutputFlag": 0}))
    cost = item(lambda name, kind: model.addVar(name=name, vtype=kind), model.addConstr)
    model.setObjective(100 - cost, gurobipy.GRB.MAXIMIZE)
    model.write(str(path))


def by_pyomo(path):
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.rows = pyo.ConstraintList()
    domains = {"C": pyo.NonNegativeReals, "I": pyo.NonNegativeIntegers, "B": pyo.Binary}

    def variable(name, kind):
        model.add_component(name, pyo.Var(domain=domains[kind]))
        return model.component(name)

    model.gain = pyo.Objective(expr=100 - item(variable, model.rows.add), sense=pyo.maximize)
    model.write(str(path), io_options={"symbolic_solver_labels": True})


def by_pulp(path):
    import pulp

    model, kinds = pulp.LpProblem("item"), {"C": "Continuous", "I": "Integer", "B": "Binary"}
    model += item(lambda name, kind: model.add_variable(name, 0, cat=kinds[kind]), model.__iadd__)
    (model.writeLP if path.suffix == ".lp" else model.writeMPS)(str(path))


TOOLS = {
    "highspy": (by_highspy, 41),
    "mip": (by_mip, 59),
    "pyscipopt": (by_pyscipopt, 41),
    "gurobipy": (by_gurobipy, 41),
    "pyomo": (by_pyomo, 41),
    "pulp": (by_pulp, 59),
}
BARE_CONSTANT = ("highspy", "pyscipopt")


def strengthened(sources):
    """The optima of each source and of its outputs, of which one in another format may lack."""
    paths = []
    for source in sources:
        assert outcome(source, same_format(source))["cuts"] > 0, source
        outcome(source, other_format(source))
        paths += [source, same_format(source), other_format(source)]
    return optima([path for path in paths if path.exists()])


@pytest.mark.parametrize("tool", TOOLS)
def test_the_files_of_each_tool(tmp_path, tool):
    pytest.importorskip(tool)
    (write, best), sources = TOOLS[tool], [tmp_path / "a.lp", tmp_path / "b.mps"]
    for source in sources:
        write(source)
    found = strengthened(sources)
    for source in sources:
        for solver in SOLVERS:
            # python-mip reports no constant that a file states as such.
            lost = 100 * (solver == "cbc" and source.suffix == ".lp" and tool in BARE_CONSTANT)
            assert found[other_format(source)][solver] == best - lost, solver
            # CBC does not read HiGHS's own LP files as they are meant, with or without cuts.
            if (tool, source.suffix, solver) != ("highspy", ".lp", "cbc"):
                assert found[same_format(source)][solver] == found[source][solver], solver


def with_z(bounds, cost=-1, row="L", rhs="7.5"):
    """The item in MPS, and an integer z with a row of its own."""
    marker = "    MARKER    'MARKER'                 'INTEND'"
    column = f"    z         cost      {cost:<15}own       1"
    text = MPS.replace(marker, f"{column}\n{marker}")
    return before(
        text, COLUMNS=f" {row}  own", BOUNDS=f"    B         own       {rhs}", ENDATA=bounds
    )


def z_in_lp(tail, name="z"):
    text = LP.replace("1.0 s2", f"s2 - {name}")
    return before(text, Bounds=f" own: {name} <= 7.5", Binaries=tail)


PLUS = " PL BND       z"
# The text, and how far its optimum is from the item's.
CONVERTIBLE = {
    "fractional_bound": (with_z(" UP BND       z         2.5"), -2),
    "large_bound": (with_z(" UP BND       z         5e9"), -7),
    "infinite_bound": (with_z(" UP BND       z         1e30"), -7),
    "negative": (with_z(" MI BND       z\n UP BND       z         -2"), 2),
    "free_integer": (with_z(" FR BND       z", cost=1, row="G", rhs="-3.5"), -3),
    "ranged": (before(with_z(PLUS, cost=1), BOUNDS="RANGES\n    R         own       3"), 5),
    "free_row": (with_z(" UP BND       z         4", rhs="1e30"), -4),
    "empty_and_extra_rows": (before(MPS, COLUMNS=" L  empty\n N  extra"), 0),
    "constant": (before(MPS, BOUNDS="    B         cost      -3"), 3),
    "named_constant": (
        before(MPS, BOUNDS="    B         cost      -3").replace("x1      ", "Constant"),
        3,
    ),
    "lp_fractional_bound": (z_in_lp(" 0.5 <= z <= 2.5\nGenerals\n z"), -2),
    "lp_large_bound": (z_in_lp(" -5e9 <= z <= 5e9\nGenerals\n z"), -7),
    "lp_no_bound": (z_in_lp("Generals\n z"), -7),
    "lp_negative": (z_in_lp(" -inf <= z <= -2"), 2),
    "lp_long_name": (z_in_lp("", "z" * 159), -7.5),
    "lp_named_like_vectors": (z_in_lp(" BND <= 3", "BND").replace("own:", "RHS:"), -3),
    "lp_brackets": (re.sub(r"([xy])(\d)", r"\1[\2,a]", LP), 0),
    "lp_unnamed": (re.sub(r"\w+:", "", LP), 0),
    "rows_named_like_headings": (MPS.replace("on1", "end").replace("on2", "222"), 0),
    "free_format": (re.sub(" +", " ", MPS), 0),
}


def test_converted_files_mean_the_same_to_all(tmp_path):
    sources = [saved(tmp_path, text, name) for name, (text, _) in CONVERTIBLE.items()]
    found = strengthened(sources)
    for source, (_, change) in zip(sources, CONVERTIBLE.values(), strict=True):
        assert found[same_format(source)] == found[source], source.name
        assert found[other_format(source)] == dict.fromkeys(SOLVERS, OPTIMUM + change), source.name


def test_files_that_not_every_solver_reads_alike(tmp_path):
    lower = " LO BND       z         3\n"
    texts = {
        "spaces": MPS.replace("y1 ", "y 1").replace("b2 ", "b 2").replace("E  b2", "E  b 2"),
        "blank_vector": MPS.replace("    B   ", "        "),
        "negative_upper": with_z(" UP BND       z         -2"),
        "sense": before(MPS, ROWS="OBJSENSE MAXIMIZE").replace("cost      ", "cost      -"),
        "semi_integer": with_z(f"{lower} SC BND       z         9"),
        "lp_semi_integer": z_in_lp(" 8 <= z <= 9\nGenerals\n z\nSemi-continuous\n z"),
        "wide_binary": z_in_lp(" z <= 5\nBinaries\n z"),
        "indicator": before(LP, Bounds=" if: y1 = 1 -> x1 <= 10"),
        "sos": before(LP, End="SOS\n s: S1:: s1:1 s2:2"),
    }
    texts["sense"] = re.sub(r"(cost      -\S+) ", r"\1", texts["sense"])
    sources = {name: saved(tmp_path, text, name) for name, text in texts.items()}
    found = strengthened(sources.values())
    for name, source in sources.items():
        assert found[same_format(source)] == found[source], name
        assert any(found[source].values()), name
    assert set(found[other_format(sources["sense"])].values()) == {-OPTIMUM}
    for solver in set(SOLVERS) - {"cbc"}:
        assert found[other_format(sources["semi_integer"])][solver] == OPTIMUM - 7
        assert found[other_format(sources["lp_semi_integer"])][solver] == OPTIMUM

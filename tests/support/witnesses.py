"""For every family: Rust, the reference and enumeration agree, and cuts are valid."""

import numpy as np
import pytest

import lotcut
from enumeration import largest_violation
from strategies import size_of
from validity import plans_of

ENGINES = [lotcut.separate, lotcut.reference.separate]


def top(cuts):
    return cuts[0].violation if cuts else 0.0


def tolerance(item):
    limits = item.stock_limit[np.isfinite(item.stock_limit)]
    return 1e-8 + 1e-12 * (size_of(item) + limits.sum())


def assert_well_formed(cuts, point):
    assert list(cuts.violations) == sorted(cuts.violations, reverse=True)
    assert len({(tuple(cut.terms.items()), cut.rhs) for cut in cuts}) == len(cuts)
    for cut in cuts:
        products = [c * getattr(point, role)[t] for (role, t), c in cut.terms.items()]
        scale = abs(cut.rhs) + sum(map(abs, products))
        assert cut.violation == pytest.approx(cut.rhs - sum(products), abs=1e-12 * scale)


def assert_witnesses_agree(family, item, point, shown=None):
    """``shown`` is the point as the separators get it, perhaps with roles left out."""
    expected = largest_violation(family, item, point)
    plans = plans_of(item)
    for separate in ENGINES:
        cuts = separate(item, shown or point, families=[family], min_violation=0)
        assert top(cuts) == pytest.approx(expected, abs=tolerance(item)), separate.__module__
        assert set(cuts.families) <= {family}
        assert_well_formed(cuts, shown or point)
        plans.assert_valid(cuts)


def assert_engines_agree(family, item, point):
    """For horizons that enumeration cannot reach."""
    ours, theirs = (
        separate(item, point, families=[family], min_violation=0) for separate in ENGINES
    )
    assert top(ours) == pytest.approx(top(theirs), abs=4 * tolerance(item))

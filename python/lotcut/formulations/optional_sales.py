"""LPW's extended formulations for optional sales."""

from ..base.errors import InputError
from ._writer import Writer


def _require_net_demand(item: Writer, allowed: str) -> None:
    for t in range(1, item.n + 1):
        if item.d(t, t) < 0 or (allowed == "zero" and item.d(t, t) > 0):
            raise InputError(
                f"this formulation needs {allowed} net demand (demand plus the rise in safety "
                f"stock), but {item.item._label} has {item.d(t, t):g} in period {t - 1}"
            )


def location(item: Writer) -> None:
    """(F4). Period i serves period j with its demand alone, or with its sales limit on top.

    LPW require each period to be served. One without demand need not be, or it would force a
    set-up. Production may exceed what it is credited with, which allows final stock.
    """
    _require_net_demand(item, "non-negative")
    item.reserve(4 * item.n**2)
    periods, limits = range(1, item.n + 1), [0.0, *item.item.sales_limit.tolist()]
    credited = {i: [(1.0, item.x[i])] for i in periods}
    for j in periods:
        selling = {i: item.fraction() for i in range(1, j + 1) if limits[j] > 0}
        plain = {i: item.fraction() for i in range(1, j + 1) if item.d(j, j) > 0}
        if not selling and not plain:
            continue
        for i in range(1, j + 1):
            options = [
                (shares[i], item.d(j, j) + extra)
                for shares, extra in ((selling, limits[j]), (plain, 0))
                if shares
            ]
            item.at_least([(1, item.y[i]), *((-1, share) for share, _ in options)], 0)
            credited[i] += [(-amount, share) for share, amount in options]
        served = [(-1.0, share) for share in (*selling.values(), *plain.values())]
        (item.exactly if plain else item.at_least)(served, -1)
        if selling:
            item.exactly([(-1, item.v[j]), *((limits[j], share) for share in selling.values())], 0)
    for terms in credited.values():
        item.at_least(terms, 0)


def wagner_whitin(item: Writer) -> None:
    """(28)-(31), with a variable for "the stock at k holds the sale of l".

    LPW start at k = 1. The rows for k = 0, where there is no stock, tie early sales to a set-up.
    """
    _require_net_demand(item, "zero")
    item.reserve(item.n**3 / 6)
    limits = [0.0, *item.item.sales_limit.tolist()]
    for k in range(item.n):
        held = {l: item.fraction() for l in range(k + 1, item.n + 1) if limits[l] > 0}
        item.at_least([(1, item.s(k)), *((-limits[l], share) for l, share in held.items())], 0)
        for l, share in held.items():
            item.at_least(
                [(limits[l], share), (-1, item.v[l]), *item.setups(k + 1, l, limits[l])], 0
            )

"""``sales_ww``, LPW (33). For V within k+1..n, in O(n²):

s[k] >= sum over l in V of (v[l] - b[l] (y[k+1] + ... + y[l]))
"""

from collections.abc import Iterator

from ._inequality import Inequality, Point
from ._normal_form import cover_form


def search(point: Point) -> Iterator[Inequality]:
    form = cover_form(point.item)
    limits = [0.0, *point.item.sales_limit.tolist()]
    for k in range(form.n):
        setups, terms = 0.0, {}
        for l in range(k + 1, form.n + 1):
            setups += point.y[l]
            if point.v[l] > limits[l] * setups:
                terms[l] = point.v[l] - limits[l] * setups
        if sum(terms.values()) > point.stock(form, k):
            inequality = Inequality()
            inequality.add_stock(form, k, 1)
            for l in terms:
                inequality.terms["sales", l] = -1
                for t in range(k + 1, l + 1):
                    inequality.terms["setup", t] += limits[l]
            yield inequality

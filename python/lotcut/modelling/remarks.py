"""Why a model that has items gets no cuts."""

import math

from ..search.root_loop import Root


def why_no_cuts(root: Root, items: int) -> tuple[str, ...]:
    if len(root.cuts) or not items:
        return ()
    if root.was_cut_short:
        reason = "the limit on time or rounds came first; raise it"
    elif not math.isfinite(root.bound_before):
        reason = "the LP relaxation is infeasible or unbounded; check the rows and bounds"
    elif root.rounds:
        reason = "none raises the LP bound, so what gap there is lies between the items"
    else:
        reason = "the LP solution violates none, so each item is already as tight as they make it"
    return (f"no cut was added: {reason}",)

"""Exact cutting planes that make lot-sizing MIPs solve fast.

The public interface is the names in ``__all__``, `CutGenerator`, and `lotcut.reference.separate`.
Every other module and name is private.
"""

from typing import TYPE_CHECKING, Any

from . import reference
from ._core import VERSION as __version__
from ._cuts import Cut, Cuts
from ._errors import DisagreementError, InfeasibleError, InputError, LotcutError, SolverError
from ._item import Item
from ._modelling import Additions, Detected, Report, attach, detect, formulate, strengthen
from ._separator import Separator, separate
from ._variables import ROLES, Variables
from .io.read import read
from .planning.generate import generate
from .planning.many import solve_many
from .planning.plan import Plan
from .planning.problem import Costs, Problem
from .planning.solve import Progress, solve

if TYPE_CHECKING:
    from .solvers.python_mip import CutGenerator as CutGenerator

__all__ = [
    "ROLES",
    "Additions",
    "Costs",
    "Cut",
    "Cuts",
    "Detected",
    "DisagreementError",
    "InfeasibleError",
    "InputError",
    "Item",
    "LotcutError",
    "Plan",
    "Problem",
    "Progress",
    "Report",
    "Separator",
    "SolverError",
    "Variables",
    "__version__",
    "attach",
    "detect",
    "formulate",
    "generate",
    "read",
    "reference",
    "separate",
    "solve",
    "solve_many",
    "strengthen",
]


def __getattr__(name: str) -> Any:
    # Its base class comes from python-mip, whose import loads CBC.
    if name == "CutGenerator":
        from .solvers.python_mip import CutGenerator

        return CutGenerator
    raise AttributeError(f"module 'lotcut' has no attribute {name!r}")

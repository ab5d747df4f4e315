"""The module paths that pickles name."""

import sys
from collections.abc import Iterable

from .base import errors
from .items import cuts, item, variables
from .separation import separator

# Format 1 names these modules, and `planning.problem` and `planning.plan`, which must stay.
FORMAT_1_MODULES = {
    "lotcut._cuts": cuts,
    "lotcut._errors": errors,
    "lotcut._item": item,
    "lotcut._separator": separator,
    "lotcut._variables": variables,
}


def fix_paths(public: Iterable[object]) -> None:
    """Old pickles find their modules, and new ones name only ``lotcut`` itself."""
    sys.modules.update(FORMAT_1_MODULES)
    for entry in public:
        if isinstance(entry, type):
            entry.__module__ = "lotcut"

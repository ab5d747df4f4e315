"""Numbers and new names, as they stand in a file."""

import math
from collections.abc import Container, Iterator
from itertools import count

from ...base.arrays import SOLVER_INFINITY
from .source import Fault


def number(word: str, position: int) -> float:
    """The value of a word; infinite from 1e20 on."""
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if value != value or "_" in word:
        raise Fault(position, _why_no_number(word))
    return value if abs(value) < SOLVER_INFINITY else math.copysign(math.inf, value)


def _why_no_number(word: str) -> str:
    if "d" in word.lower() and not word.lower().strip("0123456789.+-d"):
        return f"solvers read the number {word} differently; write its exponent with E"
    return f"expected a number, not '{word[:40]}'"


def spelled(value: float) -> str:
    """The shortest text that reads back as the same double."""
    return repr(value + 0.0).removesuffix(".0")


def fresh_names(prefix: str, taken: Container[str]) -> Iterator[str]:
    return (name for index in count() if (name := f"{prefix}{index}") not in taken)


def fresh_name(wanted: str, taken: Container[str]) -> str:
    return next(fresh_names(f"{wanted}_", taken)) if wanted in taken else wanted

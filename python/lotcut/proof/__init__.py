"""Shows that a matrix allows no plan that an item forbids. No cut is written without this.

The reasoning is in the Rust core, and shares nothing with the code that guesses items.
"""

from .claims import Prover
from .verify import verify
from .weaken import Unproved, proved_part

__all__ = ["Prover", "Unproved", "proved_part", "verify"]

"""Errors, checks of arguments, the clock, the cores, and the way to the Rust extension."""

from .. import _core as core

__all__ = ["core"]

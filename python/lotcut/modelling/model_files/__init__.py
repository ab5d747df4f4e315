"""MPS and LP files: a reading that relaxes every solver's, and the same model with more rows."""

from .file import SUFFIXES, ModelFile, Written
from .model import Model, SemiContinuous

__all__ = ["SUFFIXES", "Model", "ModelFile", "SemiContinuous", "Written"]

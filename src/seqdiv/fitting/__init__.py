"""The continuation model and its logs."""

# Stored pickles of a model look for its class here.
from seqdiv.fitting.model import ContinuationModel

__all__ = ["ContinuationModel"]

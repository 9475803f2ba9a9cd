"""Learn from the user's data: the continuation model from a log, and a ranker from labels."""

# The oldest pickles of a continuation model look for its class here.
from seqdiv.fitting.continuation import ContinuationModel

__all__ = ["ContinuationModel"]

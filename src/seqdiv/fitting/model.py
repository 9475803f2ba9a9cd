"""Where stored pickles look for the continuation model, which is in continuation.py."""

from seqdiv.fitting.continuation import ContinuationModel, fit_continuation

__all__ = ["ContinuationModel", "fit_continuation"]

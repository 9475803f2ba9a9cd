"""Moved to `parsing`."""

from seqdiv.cli.parsing import load_method

__all__ = ["load_method"]

"""Moved to `option_flags`."""

from seqdiv.cli.option_flags import PageFlags

__all__ = ["PageFlags"]

"""Moved to `option_flags`."""

from typing import Any

from seqdiv.cli import option_flags
from seqdiv.cli.option_flags import OWN_FLAGS, GoalFlags, MethodFlags, ScaleFlags

__all__ = ["OWN_FLAGS", "GoalFlags", "MethodFlags", "ScaleFlags", "options_from"]


def options_from(_: object, *groups: Any, **others: Any) -> Any:
    return option_flags.options_from(*groups, **others)

"""Moved to `rank_table`."""

from typing import Any

from seqdiv.tables import rank_table


def candidates_of(*arguments: Any, lower_is_better: object = None, **more: Any) -> Any:
    return rank_table.candidates_of(*arguments, **more)

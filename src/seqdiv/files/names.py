"""Names of columns: when two are the same, and how to find a free one."""

import re
from collections.abc import Collection
from functools import lru_cache


@lru_cache(maxsize=2**16)
def plain(name: str) -> str:
    """A name without its letter case, spaces, hyphens and underscores: "Movie ID" and "movieId" are one."""
    return re.sub(r"[\s_-]", "", without_type(name)).casefold()


def without_type(name: str) -> str:
    """RecBole adds a column's type to its name, as in "item_id:token"."""
    return re.sub(r"(?i):(token|float)(_seq)?$", "", name)


def unused_name(name: str, columns: Collection[str]) -> str:
    """`name`, numbered if one of `columns` has it already. Letter case does not count, as in SQL."""
    used = {column.casefold() for column in columns}
    candidate, number = name, 1
    while candidate.casefold() in used:
        number += 1
        candidate = f"{name}_{number}"
    return candidate

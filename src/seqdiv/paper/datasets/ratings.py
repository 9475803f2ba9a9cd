"""Explicit ratings and the categories of the rated items: what every recommendation data set becomes."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seqdiv.comparison.workload import Item
from seqdiv.errors import InputError

SCALE = (1.0, 5.0)
"""Predictions are clipped to this scale, and it is mapped onto each continuation range."""

RATING = np.dtype([("user", np.int64), ("item", np.int64), ("value", np.float64)])
"""One rating as a file has it, under the publisher's ids."""


@dataclass(frozen=True)
class Ratings:
    """Users and items are numbered from 0 by rising id, and the ratings are sorted by user."""

    user_ids: np.ndarray
    items: list[Item]
    raters: np.ndarray
    rated: np.ndarray
    values: np.ndarray

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.user_ids), len(self.items)


def join(rows: np.ndarray, rows_file: Path, items: Mapping[int, Item], items_file: Path) -> Ratings:
    """Join `RATING` rows to their items by id. Items that nobody rated are left out."""
    if not len(rows):
        raise InputError(f"{rows_file} has no ratings. Download it again.")
    off_scale = ~((rows["value"] > 0) & (rows["value"] <= SCALE[1]))
    if off_scale.any():
        user, item, value = rows[off_scale.argmax()]
        raise InputError(
            f"{rows_file}: user {user} gives item {item} the rating {value:g}, "
            f"but ratings are above 0 and at most {SCALE[1]:g}. Use the original file."
        )
    rows = rows[np.lexsort((rows["item"], rows["user"]))]
    user_ids, raters = np.unique(rows["user"], return_inverse=True)
    item_ids, rated = np.unique(rows["item"], return_inverse=True)
    for item_id in item_ids.tolist():
        if item_id not in items:
            raise InputError(
                f"{rows_file} rates item {item_id}, which {items_file} does not list. "
                "Take both files from one edition of the data set."
            )
    catalogue = [items[item_id] for item_id in item_ids.tolist()]
    return Ratings(user_ids, catalogue, raters, rated, rows["value"].copy())

"""Figures of a page that need no model of the reader and no labels: what anyone would count by eye."""

import numpy as np
import polars as pl

from seqdiv.checks import Floats
from seqdiv.comparison.advice.pages import Paged, Pages
from seqdiv.comparison.table_lists import TableLists
from seqdiv.comparison.workload import select
from seqdiv.core.rules.labels import Labels
from seqdiv.offsets import owners_of, places
from seqdiv.tables.rule_values import labels_by_row

NEAR = 0.1
"""A near copy is within this share of the distance between the two least alike items.

Unlike a fixed distance, that means the same in any unit and for any embedding model.
"""
DIFFERENT = "different "
"""Before a column's name, it names the figure that counts that column's values."""


class Counter:
    """Counts on pages of some or all of the lists that `paged` holds."""

    def __init__(self, lists: TableLists, paged: Paged) -> None:
        self._candidates, self._plain, self._largest = lists.candidates, paged.plain, paged.largest_distance
        self._labels = {column: labels_by_row(lists.candidates, column) for column in lists.counted}

    def count(self, pages: Pages) -> dict[str, Floats]:
        """Each figure for each page. A page with no finite score has NaN for its mean score."""
        owners, sizes = owners_of(pages.offsets), pages.sizes

        def total(values: np.ndarray) -> Floats:
            return np.bincount(owners, values, minlength=len(sizes)).astype(np.float64)

        figures = {DIFFERENT + column: _different(labels, pages) for column, labels in self._labels.items()}
        if self._largest > 0:
            figures["variety"] = total(pages.to_all) / np.maximum(sizes * (sizes - 1) / 2, 1)
            is_near = pages.to_nearest <= NEAR * self._largest
            figures["near_copies"] = total(is_near & (places(pages.offsets) > 0))
        scores = self._candidates.scores[pages.rows]
        finite = np.isfinite(scores)
        with np.errstate(invalid="ignore"):
            figures["mean_score"] = total(np.where(finite, scores, 0)) / total(finite)
        figures["replaced"] = total(~np.isin(pages.rows, self._plain.rows))
        figures["length"] = sizes.astype(np.float64)
        return figures

    def catalogue_shown(self, pages: Pages) -> float:
        """The share of the item table, or else of all the candidates, that is on some page."""
        found = self._candidates
        size = max(len(found.ids), len(found.catalogue.table.frame) if found.catalogue else 0)
        return len(np.unique(found.id_numbers[pages.rows])) / size


def _different(labels: Labels, pages: Pages) -> Floats:
    """How many labels each page has."""
    entries, offsets = select(labels.starts, labels.sets[pages.rows])
    pairs = pl.DataFrame(
        {"page": np.repeat(owners_of(pages.offsets), np.diff(offsets)), "label": labels.codes[entries]}
    )
    return np.bincount(pairs.unique()["page"].to_numpy(), minlength=len(pages.offsets) - 1).astype(np.float64)

"""Rank a table's lists with several settings, and measure each page: by counting, and against the labels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from seqdiv.checks import Floats, Ints
from seqdiv.comparison.setting import SCORE_ORDER, Setting
from seqdiv.comparison.table_lists import TableLists
from seqdiv.comparison.workload import Block, select
from seqdiv.core.dispatch import Ranked
from seqdiv.core.options import Options
from seqdiv.core.rules.labels import Labels
from seqdiv.labels.measures import Judge
from seqdiv.offsets import offsets_of, owners_of, places
from seqdiv.tables.rule_values import labels_by_row

NEAR = 0.1
"""A near copy is within this share of the distance between the two least alike items.

Unlike a fixed distance, that means the same in any unit and for any embedding model.
"""
DIFFERENT = "different "
"""Before a column's name, it names the figure that counts that column's values."""
_MOST_PAIRS = 5_000


class Pages(NamedTuple):
    """The top of some lists, end to end, as flat rows of the table.

    Attributes:
        to_all, to_nearest: Each item's summed and least distance to those above it.
        broken: For each list and rule, whether the page breaks it.
    """

    rows: Ints
    sizes: Ints
    to_all: Floats
    to_nearest: Floats
    broken: np.ndarray

    @property
    def offsets(self) -> Ints:
        return offsets_of(self.sizes)

    @staticmethod
    def joined(parts: Sequence["Pages"]) -> "Pages":
        return Pages(*map(np.concatenate, zip(*parts, strict=True)))

    def at(self, pages: Ints) -> "Pages":
        """Some of the pages, in that order."""
        rows = select(self.offsets, pages)[0]
        return Pages(
            self.rows[rows], self.sizes[pages], self.to_all[rows], self.to_nearest[rows], self.broken[pages]
        )


class RankedPages(NamedTuple):
    """`plain` is score order without the rules. `largest_distance` is that among a sample of pairs."""

    plain: Pages
    by_setting: list[Pages]
    largest_distance: float


def rank_pages(
    lists: TableLists,
    numbers: Ints,
    shared: Options,
    settings: Sequence[Setting],
    threads: int | None = None,
    progress: Callable[[int], object] | None = None,
) -> RankedPages:
    """Each block of the lists `numbers` is built once, and ranked with every setting."""
    all_rows, start, largest = select(lists.offsets, numbers)[0], 0, 0.0
    all_options = [setting.options(shared) for setting in settings]
    parts = []
    for block in lists.blocks(numbers):
        rankings = [replace(block, rules=()).rank(SCORE_ORDER.options(shared), threads, details=False)]
        rankings += [block.rank(options, threads, progress, details=False) for options in all_options]
        parts.append([_pages(block, ranked, all_rows[start:], threads) for ranked in rankings])
        start += len(block.lists.scores)
        largest = max(largest, _largest_distance(block, threads))
    plain, *others = map(Pages.joined, zip(*parts, strict=True))
    return RankedPages(plain, others, largest)


def _pages(block: Block, ranked: Ranked, flat_rows: Ints, threads: int | None) -> Pages:
    to_all, to_nearest = (
        _gains(block, ranked.rows, ranked.offsets, name, threads) for name in ("sum", "novelty")
    )
    return Pages(flat_rows[ranked.rows], np.diff(ranked.offsets), to_all, to_nearest, ranked.broken)


def _gains(block: Block, rows: Ints, offsets: Ints, objective: str, threads: int | None) -> Floats:
    """An item's summed or least distance to those above it is its gain, when the whole page is pinned."""
    lists = Block(block.lists).take(rows, offsets).lists
    pinned = Block(lists._replace(scores=np.zeros(len(rows))), pinned=np.arange(len(rows)))
    return pinned.rank(Options.checked(method="relevance", objective=objective), threads).gains


def _largest_distance(block: Block, threads: int | None) -> float:
    size = len(block.lists.scores)
    rows = np.random.default_rng(0).integers(size, size=2 * min(_MOST_PAIRS, 20 * size))
    return float(_gains(block, rows, np.arange(0, len(rows) + 1, 2, dtype=np.int64), "sum", threads).max())


class PageMetrics:
    """Counts on pages of some or all of the lists that `ranked_pages` holds."""

    def __init__(self, lists: TableLists, ranked_pages: RankedPages, k: int) -> None:
        self.k, self._candidates = k, lists.candidates
        self._plain, self._largest = ranked_pages.plain, ranked_pages.largest_distance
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


@dataclass(frozen=True)
class Trial:
    """`per_list` has each figure for each list, NaN where it has none. `broken` counts lists, by rule."""

    setting: Setting
    per_list: dict[str, Floats]
    means: dict[str, float]
    broken: list[int]


def trial(
    setting: Setting, pages: Pages, numbers: Ints, metrics: PageMetrics, judge: Judge | None = None
) -> Trial:
    """`pages` are those of the lists `numbers`."""
    per_list = metrics.count(pages)
    if judge:
        sizes = np.zeros(judge.lists, np.int64)
        sizes[numbers] = pages.sizes
        per_list |= {
            name: values[numbers] for name, values in judge.measure(pages.rows, offsets_of(sizes)).items()
        }
    means = {
        name: float(np.nanmean(values)) for name, values in per_list.items() if not np.isnan(values).all()
    }
    means["catalogue_shown"] = metrics.catalogue_shown(pages)
    means["short_pages"] = float(np.count_nonzero((pages.sizes > 0) & (pages.sizes < metrics.k)))
    means["empty_pages"] = float(np.count_nonzero(pages.sizes == 0))
    return Trial(setting, per_list, means, pages.broken.sum(axis=0).tolist())

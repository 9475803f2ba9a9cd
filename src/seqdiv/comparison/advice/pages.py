"""Rank a table's lists with several settings, and keep of each what the everyday figures need."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.comparison.setting import SCORE_ORDER, Setting
from seqdiv.comparison.table_lists import TableLists
from seqdiv.comparison.workload import Block, select
from seqdiv.core.dispatch import Ranked
from seqdiv.core.options import Options
from seqdiv.offsets import offsets_of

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


class Paged(NamedTuple):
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
) -> Paged:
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
    plain, *others = (
        Pages(*map(np.concatenate, zip(*part, strict=True))) for part in zip(*parts, strict=True)
    )
    return Paged(plain, others, largest)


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
    return float(_gains(block, rows, np.arange(0, len(rows) + 1, 2), "sum", threads).max())

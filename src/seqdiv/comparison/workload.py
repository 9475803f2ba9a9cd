"""Lists to compare the methods on, built a block at a time so that they never all lie in memory."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from seqdiv.checks import Ints
from seqdiv.core.dispatch import Ranked, rank_lists
from seqdiv.core.lists import Lists
from seqdiv.core.options import Options
from seqdiv.core.rules import Rule
from seqdiv.offsets import offsets_of, places
from seqdiv.tables.cells.features import needs_wording


class Item(NamedTuple):
    """An item as a report shows it."""

    title: str
    categories: tuple[str, ...]


@dataclass(frozen=True)
class Block:
    """Lists end to end, with all that holds for every method that ranks them.

    Attributes:
        history: (item indices, offsets): what each list's reader already knows.
        pinned, seen: Rows, as `rank_lists` takes them.
        rules: With their values for each row.
        with_wording: The same lists as `distinct` and a model see them, with text beside the vectors.
    """

    lists: Lists
    history: tuple[Ints, Ints] | None = None
    pinned: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    seen: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    rules: tuple[Rule, ...] = ()
    with_wording: Lists | None = None

    def lists_for(self, options: Options) -> Lists:
        return self.with_wording if self.with_wording and needs_wording(options) else self.lists

    def rank(
        self,
        options: Options,
        threads: int | None = None,
        progress: Callable[[int], object] | None = None,
        details: bool = True,
    ) -> Ranked:
        ruled = options._replace(rules=self.rules)
        return rank_lists(
            self.lists_for(options),
            ruled,
            self.pinned,
            self.seen,
            threads,
            progress,
            details,
            rules_by_row=True,
        )

    def take(self, rows: Ints, offsets: Ints) -> "Block":
        """Some rows as lists of their own, without a history or rules."""
        return Block(
            _taken(self.lists, rows, offsets),
            pinned=_among(self.pinned, rows),
            seen=_among(self.seen, rows),
            with_wording=self.with_wording and _taken(self.with_wording, rows, offsets),
        )

    def shuffled(self, seed: int) -> "Block":
        """The same lists, each with its rows in a random order, for the methods that draw at random.

        Those draw from the seed and the rows' score order. Lists that share that order, because they came
        sorted or from a one-factor model, would share one draw, and their mean would be a sample of one.
        """
        random, offsets = np.random.default_rng(seed), self.lists.offsets
        rows = np.concatenate([first + random.permutation(last - first) for first, last in pairwise(offsets)])
        return replace(self.take(rows, offsets), history=self.history)


class Workload(ABC):
    """Lists are known by their number; `sizes` holds their lengths."""

    sizes: np.ndarray
    rows_per_block = 500_000
    score_sign = 1  # -1 where the scores were negated because lower is better

    @abstractmethod
    def block(self, numbers: np.ndarray) -> Block:
        """These lists, end to end."""

    @abstractmethod
    def name(self, number: int) -> str:
        """What to call a list in a report."""

    @abstractmethod
    def item(self, number: int, place: int) -> Item:
        """The item at one place of a list, before ranking."""

    def blocks(self, numbers: np.ndarray) -> Iterator[Block]:
        block_of_list = offsets_of(self.sizes[numbers])[:-1] // self.rows_per_block
        for part in np.split(numbers, np.flatnonzero(np.diff(block_of_list)) + 1):
            yield self.block(part)


def select(offsets: np.ndarray, numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of some of the lists that `offsets` bounds, and the offsets of that selection."""
    sizes = np.diff(offsets)[numbers]
    selected = offsets_of(sizes)
    return np.repeat(offsets[numbers], sizes) + places(selected), selected


def _taken(lists: Lists, rows: Ints, offsets: Ints) -> Lists:
    if lists.members is None:  # each row's item is its place in its list
        members = rows - lists.offsets[np.searchsorted(lists.offsets, rows, side="right") - 1]
    else:
        members = lists.members[rows]
    taken = Lists(lists.scores[rows], offsets, lists.items, members, lambda row: lists.place(rows[row]))
    return taken._replace(score_type=lists.score_type)


def _among(marked: Ints, rows: Ints) -> Ints:
    """The positions in `rows` of those of the `marked` rows that are there, in their own order."""
    if not len(marked):
        return marked
    by_row = np.argsort(rows)
    return by_row[np.searchsorted(rows, marked[np.isin(marked, rows)], sorter=by_row)]


class Entry(NamedTuple):
    """`old_position` counts from 1, in score order."""

    item: Item
    score: float
    old_position: int
    reach: float


def listing(workload: Workload, number: int, block: Block, options: Options, length: int) -> list[Entry]:
    """The first `length` entries of the list `number`, which `block` holds alone."""
    ranked, scores = block.rank(options), block.lists.scores
    by_score = np.argsort(-scores, kind="stable")
    unseen = by_score[~np.isin(by_score, block.seen)]
    old_positions = np.zeros(len(scores), np.int64)
    old_positions[unseen] = np.arange(1, len(unseen) + 1)
    return [
        Entry(
            workload.item(number, row),
            workload.score_sign * float(scores[row]),
            int(old_positions[row]),
            reach,
        )
        for row, reach in zip(ranked.rows[:length].tolist(), ranked.reach[:length].tolist(), strict=True)
    ]

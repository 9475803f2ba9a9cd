"""Lists to compare the methods on, built a block at a time so that they never all lie in memory."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from seqdiv.core.lists import Lists
from seqdiv.offsets import offsets_of, places


class Item(NamedTuple):
    """An item as a report shows it."""

    title: str
    categories: tuple[str, ...]


@dataclass(frozen=True)
class Block:
    """`history` is (item indices, offsets): what each list's reader already knows."""

    lists: Lists
    history: tuple[np.ndarray, np.ndarray] | None = None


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


def shuffled(lists: Lists, seed: int) -> Lists:
    """The same lists, each with its rows in a random order, for the methods that draw at random.

    Those draw from the seed and the rows' score order. Lists that share that order, because they came
    sorted or from a one-factor model, would share one draw, and a mean over them would be a sample of one.
    """
    random = np.random.default_rng(seed)
    rows = np.concatenate(
        [first + random.permutation(last - first) for first, last in pairwise(lists.offsets)]
    )
    return take(lists, rows, lists.offsets)


def take(lists: Lists, rows: np.ndarray, offsets: np.ndarray) -> Lists:
    """Some rows as lists of their own."""
    members = rows if lists.members is None else lists.members[rows]
    return Lists.checked(lists.scores[rows], offsets, lists.items, members)


def select(offsets: np.ndarray, numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of some of the lists that `offsets` bounds, and the offsets of that selection."""
    sizes = np.diff(offsets)[numbers]
    selected = offsets_of(sizes)
    return np.repeat(offsets[numbers], sizes) + places(selected), selected

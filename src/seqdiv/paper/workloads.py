"""The paper's lists: all items for each user, or the judged documents for each query."""

from collections import Counter
from collections.abc import Callable
from itertools import combinations
from math import comb
from pathlib import Path

import numpy as np
from scipy.linalg import block_diag
from scipy.spatial.distance import pdist, squareform

from seqdiv.comparison.workload import Block, Item, Workload, select
from seqdiv.core.lists import Lists
from seqdiv.errors import InputError
from seqdiv.files.reading import read_vectors
from seqdiv.items.categories import Categories
from seqdiv.items.distances import Distances
from seqdiv.offsets import offsets_of
from seqdiv.paper.datasets.queries import Document, Queries
from seqdiv.paper.datasets.ratings import Ratings

_ROUNDING = 1e-12

Predict = Callable[[np.ndarray], np.ndarray]
"""From user numbers to a row of predicted ratings for each."""


class UserLists(Workload):
    """Every item for each user, scored by its predicted rating."""

    def __init__(self, ratings: Ratings, predict: Predict) -> None:
        users, items = ratings.shape
        self.sizes = np.full(users, items)
        self._ratings = ratings
        self._predict = predict
        self._categories = Categories([item.categories for item in ratings.items])
        self._history_offsets = offsets_of(np.bincount(ratings.raters))

    def block(self, numbers: np.ndarray) -> Block:
        members = np.tile(np.arange(len(self._ratings.items)), len(numbers))
        scores = self._predict(numbers).ravel()
        rows, offsets = select(self._history_offsets, numbers)
        lists = Lists.checked(scores, offsets_of(self.sizes[numbers]), self._categories, members)
        return Block(lists, history=(self._ratings.rated[rows], offsets))

    def name(self, number: int) -> str:
        return f"user {self._ratings.user_ids[number]}"

    def item(self, number: int, place: int) -> Item:
        return self._ratings.items[place]

    def statistics(self) -> dict[str, float]:
        """The data set's row of the paper's table 1."""
        users, items = self._ratings.shape
        count = len(self._ratings.values)
        return {
            "lists": users,
            "items": items,
            "ratings": count,
            "ratings_per_list": count / users,
            "mean_distance": _mean_jaccard(self._ratings.items),
        }


def _mean_jaccard(items: list[Item]) -> float:
    """The mean distance between two different items, from the far fewer distinct sets of categories."""
    kinds = Counter(frozenset(item.categories) for item in items)
    total = sum(
        kinds[one] * kinds[other] * len(one ^ other) / len(one | other)
        for one, other in combinations(kinds, 2)
    )
    return total / max(comb(len(items), 2), 1)


def read_predictions(path: Path, shape: tuple[int, int]) -> Predict:
    """Predictions from a .npy file, which stays on disk and is read a block at a time."""
    matrix = read_vectors(path)
    if matrix.shape != shape or matrix.dtype.kind not in "fiu":
        raise InputError(
            f"{path} holds {matrix.dtype} in the shape {matrix.shape}, but this data set needs numbers "
            f"in the shape {shape}: a row for each user and a column for each rated item, both by rising id."
        )
    for user, row in enumerate(matrix):
        if not np.isfinite(row).all():
            item = np.isfinite(row).argmin()
            raise InputError(
                f"{path}[{user}, {item}] is {row[item]}. Every prediction must be a finite number."
            )
    return lambda users: np.asarray(matrix[users], np.float64)


class QueryLists(Workload):
    """Each query's `1 - cos` distances are divided by their maximum, so they differ from plain embeddings.

    A block holds them along the diagonal of one matrix, which is why blocks are small.
    """

    rows_per_block = 2_000

    def __init__(self, queries: Queries) -> None:
        self._names = list(queries.documents)
        self._documents = list(queries.documents.values())
        self._distances = [_cosine_distances(documents) for documents in self._documents]
        self.sizes = np.array([len(documents) for documents in self._documents])

    def block(self, numbers: np.ndarray) -> Block:
        labels = np.array([document.label for n in numbers for document in self._documents[n]], np.float64)
        scaled = [squareform(self._distances[n] / (self._distances[n].max() or 1.0)) for n in numbers]
        items = Distances(block_diag(*scaled))
        return Block(Lists.checked(labels, offsets_of(self.sizes[numbers]), items, np.arange(len(labels))))

    def name(self, number: int) -> str:
        return f"query {self._names[number]}"

    def item(self, number: int, place: int) -> Item:
        return Item(self._documents[number][place].name or f"document {place + 1}", ())

    def statistics(self) -> dict[str, float]:
        """The data set's row of the paper's table 1. A document without an id is known by its vector."""
        distinct = {d.name or hash(d.vector.tobytes()) for documents in self._documents for d in documents}
        return {
            "lists": len(self.sizes),
            "items": len(distinct),
            "ratings": int(self.sizes.sum()),
            "ratings_per_list": float(self.sizes.mean()),
            "mean_distance": float(np.mean([distances.mean() for distances in self._distances])),
        }


def _cosine_distances(documents: list[Document]) -> np.ndarray:
    distances = pdist(np.array([document.vector for document in documents], np.float64), "cosine")
    # Rounding noise between equal vectors must not be scaled up to a distance of 1.
    return np.where(distances > _ROUNDING, distances, 0.0)

"""The paper's lists for a retrieval data set: each query's judged documents, scored by their labels."""

import numpy as np
from scipy.linalg import block_diag
from scipy.spatial.distance import pdist, squareform

from seqdiv.comparison.workload import Block, Item, Workload
from seqdiv.core.lists import Lists
from seqdiv.items.distances import Distances
from seqdiv.offsets import offsets_of
from seqdiv.paper.datasets.queries import Document, Queries

_ROUNDING = 1e-12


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
        return Block(
            Lists.checked(
                labels,
                offsets_of(self.sizes[numbers]),
                Distances(block_diag(*scaled)),
                np.arange(len(labels)),
            )
        )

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

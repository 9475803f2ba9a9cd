"""Retrieved lists with subtopic labels that no method sees, and the measures of an order against them.

A collection is a folder in `labelled/` with `docs.jsonl` and a matrix for each embedding model. A pool is a
TREC run in that folder, with its labels in ndeval's form (query, subtopic, document, 1).
"""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pyndeval

POOLS = (
    "ambient/engine",
    "moresque/engine",
    "moresque/cosine",
    "moresque/small",
    "perspectrum/cosine",
    "hotpotqa/cosine",
    "hotpotqa/bm25",
    "hotpotqa-copies/cosine",
)
# Alpha-nDCG pays for a second copy of a relevant passage, so this pool counts by recall alone.
COPIES = "hotpotqa-copies/cosine"
MODELS = ("minilm", "wordllama")
DEPTHS = (5, 10)
K = max(DEPTHS)


@dataclass(frozen=True)
class Collection:
    ids: list[str]
    texts: list[str]
    vectors: dict[str, np.ndarray]
    """For each model, a row for each document."""


@dataclass(frozen=True)
class Query:
    """One query's hits, best first."""

    id: str
    scores: np.ndarray
    rows: np.ndarray
    """Each hit's place in the collection."""
    collection: Collection
    labels: list[tuple[str, int]]
    """A (subtopic, hit) pair for each subtopic that a hit serves."""

    def vectors(self, model: str = MODELS[0]) -> np.ndarray:
        return self.collection.vectors[model][self.rows]

    @property
    def texts(self) -> list[str]:
        return [self.collection.texts[row] for row in self.rows]


@cache
def load_pool(data: Path, name: str) -> list[Query]:
    """The queries of one of `POOLS`."""
    path = data / "labelled" / name
    collection = _collection(path.parent)
    row_of = {document: row for row, document in enumerate(collection.ids)}
    hits, labels = defaultdict(dict), defaultdict(list)
    for query, _, document, _, score, _ in _fields(path.with_suffix(".run")):
        hits[query][document] = float(score)
    for query, subtopic, document, _ in _fields(path.with_suffix(".qrels")):
        labels[query].append((subtopic, list(hits[query]).index(document)))
    return [
        Query(
            query,
            np.array([*found.values()]),
            np.array([row_of[d] for d in found]),
            collection,
            labels[query],
        )
        for query, found in hits.items()
        if labels[query]
    ]


def listed_senses(data: Path) -> dict[str, np.ndarray]:
    """For each AMBIENT query, the MiniLM vectors of the senses that Wikipedia lists for it."""
    folder = data / "labelled" / "ambient"
    queries = np.array([record["query"] for record in _records(folder / "aspects.jsonl")])
    vectors = np.load(folder / "aspects.minilm.npy").astype(np.float32)
    return {str(query): vectors[queries == query] for query in set(queries)}


def measure(queries: Sequence[Query], orders: Sequence[Sequence[int]]) -> np.ndarray:
    """A row for each query: its alpha-nDCG and its subtopic recall, each the mean over `DEPTHS`."""
    labels = [(q.id, subtopic, str(hit), 1) for q in queries for subtopic, hit in q.labels]
    run = [
        (query.id, str(hit), float(-place))
        for query, order in zip(queries, orders, strict=True)
        for place, hit in enumerate(order)
    ]
    names = [f"{name}@{depth}" for name in ("alpha-nDCG", "strec") for depth in DEPTHS]
    results = pyndeval.ndeval(labels, run, names)
    table = np.array([[results[query.id][name] for name in names] for query in queries])
    return table.reshape(len(queries), 2, len(DEPTHS)).mean(axis=2)


@cache
def _collection(folder: Path) -> Collection:
    documents = _records(folder / "docs.jsonl")
    vectors = {model: np.load(folder / f"{model}.npy").astype(np.float32) for model in MODELS}
    return Collection([each["id"] for each in documents], [each["text"] for each in documents], vectors)


def _records(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return [json.loads(line) for line in file]


def _fields(path: Path) -> list[list[str]]:
    return [line.split() for line in path.read_text("utf-8").splitlines()]

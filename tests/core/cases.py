"""Seeded random lists of every kind of item, with their distances by definition."""

from typing import NamedTuple

import numpy as np

import seqdiv
from seqdiv import textbook
from seqdiv.core.methods import METHODS
from tests.core import definitions
from tests.search import plain_wording

KINDS = ("cosine", "euclidean", "categories", "distances", "hamming", "aspects", "mix", "texts")
NAMES = [name for name in METHODS if name != "b2i"]
OBJECTIVES = ("sum", "coverage", "novelty", "distinct")
OBJECTIVE_KINDS = [
    (objective, kind)
    for objective in OBJECTIVES
    for kind in (("categories", "aspects") if objective == "coverage" else KINDS)
]


class Case(NamedTuple):
    kind: str
    p: np.ndarray
    items: object
    d: np.ndarray
    chances: np.ndarray | None = None
    """Of each item having each category or serving each aspect."""

    def rank(self, k=None, objective="sum", **options):
        options |= {"continuation": "given", "objective": objective, "lower_is_better": False}
        return seqdiv.rank(self.p, self.items, k, **options)

    def order(self, k=None, **options):
        return self.rank(k, **options).indices.tolist()

    def matrix(self, objective):
        """What an objective's gains are worked out from."""
        if objective == "distinct":
            top = int(np.argmax(self.p))
            overlaps = textbook.overlaps(definitions.as_cosine(self.d, self.kind, top), top)
            return (
                plain_wording.overlaps(self.items._parts[0], overlaps) if self.kind == "texts" else overlaps
            )
        return self.chances if objective == "coverage" else self.d

    def value(self, order, objective="sum", seen=()):
        return definitions.value(objective, list(order), self.p, self.matrix(objective), seen)

    def optimum(self, objective, k=None, pinned=(), seen=()):
        if objective == "distinct" and not pinned and not seen:
            pinned = [int(np.argmax(self.p))]
        return definitions.optimum(objective, self.p, self.matrix(objective), k, pinned, seen)


def described(kind, vectors, labels):
    """Items of a kind, their distances and their chances, from vectors or from a 0/1 matrix of labels."""
    if kind == "categories":
        return seqdiv.Categories(labels), definitions.jaccard(labels), labels * 1.0
    if kind == "aspects":
        chances = 1 / (1 + np.exp(1 - vectors.astype(float)))
        return seqdiv.Aspects(chances, given=True), definitions.cosine(chances), chances
    if kind == "hamming":
        bits = np.packbits(np.sin(vectors[:, :1] * np.arange(1, 13) + vectors[:, 1:2]) > 0, axis=1)
        return seqdiv.Embeddings(bits, kind), definitions.hamming(bits), None
    if kind == "mix":
        mean = 0.75 * definitions.cosine(vectors) / 2 + 0.25 * definitions.jaccard(labels)
        return seqdiv.Mix([(vectors, 3), (seqdiv.Categories(labels), 1)]), mean, None
    if kind == "texts":  # test_texts.py holds their distances to the definition
        words = ["".join(f"word{i}{'ab'[i % 2] * i} " for i in np.flatnonzero(row > 0)) for row in vectors]
        texts = seqdiv.Texts([f"on {each}" for each in words])
        return texts, texts._distances(np.arange(len(words))), None
    if kind == "distances":
        return seqdiv.Distances(definitions.euclidean(vectors)), definitions.euclidean(vectors), None
    return seqdiv.Embeddings(vectors, kind), getattr(definitions, kind)(vectors), None


def draw(kind, n, seed, equal=False, dimensions=6, labels=6):
    """The matrix of kind "distances" is not a metric."""
    rng = np.random.default_rng(seed)
    low, high = np.sort(rng.uniform(0.05, 0.98, 2))
    p = np.full(n, high) if equal else rng.uniform(low, high, n)
    if kind == "distances":
        d = np.triu(rng.random((n, n)) ** 2 * 3, 1)
        return Case(kind, p, seqdiv.Distances(d + d.T), d + d.T)
    vectors = rng.normal(size=(n, dimensions)) + rng.normal(size=dimensions) * rng.random()
    up_to_three = rng.random((n, labels)).argsort(axis=1) < rng.integers(0, 4, (n, 1))
    return Case(kind, p, *described(kind, vectors.astype(np.float32), up_to_three))

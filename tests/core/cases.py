"""Seeded random lists of every kind of item, with their distances by definition."""

from typing import NamedTuple

import numpy as np

import seqdiv
from seqdiv import textbook
from seqdiv.core.methods import METHODS
from tests.core import definitions

KINDS = ("cosine", "euclidean", "categories", "distances")
NAMES = [name for name in METHODS if name != "b2i"]
OBJECTIVES = ("sum", "coverage", "novelty")


class Case(NamedTuple):
    p: np.ndarray
    items: object
    d: np.ndarray
    sets: list | None = None

    def rank(self, k=None, **options):
        return seqdiv.rank(self.p, self.items, k, continuation="given", **options)

    def textbook_terms(self, objective):
        """The matrix and the gains by which `seqdiv.textbook` states an objective."""
        matrix = self.d
        if objective == "coverage":
            labels = sorted(set().union(*self.sets))
            matrix = np.array([[label in own for label in labels] for own in self.sets], float)
        return matrix, getattr(textbook, f"{objective}_gains")

    def order(self, k=None, **options):
        return self.rank(k, **options).indices.tolist()


def draw(kind, n, seed, equal=False, dimensions=6, labels=6):
    """The matrix of kind "distances" is not a metric."""
    rng = np.random.default_rng(seed)
    low, high = np.sort(rng.uniform(0.05, 0.98, 2))
    p = np.full(n, high) if equal else rng.uniform(low, high, n)
    if kind == "categories":
        sets = [set(rng.choice(labels, rng.integers(0, 4), replace=False).tolist()) for _ in range(n)]
        return Case(p, seqdiv.Categories(sets), definitions.jaccard(sets), sets)
    if kind == "distances":
        d = np.triu(rng.random((n, n)) ** 2 * 3, 1)
        return Case(p, seqdiv.Distances(d + d.T), d + d.T)
    vectors = (rng.normal(size=(n, dimensions)) + rng.normal(size=dimensions) * rng.random()).astype(
        np.float32
    )
    return Case(p, seqdiv.Embeddings(vectors, kind), getattr(definitions, kind)(vectors))


def kinds_for(objective):
    return ("categories",) if objective == "coverage" else KINDS


OBJECTIVE_KINDS = [(objective, kind) for objective in OBJECTIVES for kind in kinds_for(objective)]

"""Distances, values and the optimum, straight from their definitions. They share no code with seqdiv."""

import math
from itertools import permutations

import numpy as np


def cosine(vectors):
    vectors = np.asarray(vectors, dtype=float)
    zero = ~vectors.any(axis=1)
    unit = vectors / np.where(zero, 1, np.linalg.norm(vectors, axis=1))[:, None]
    distances = 1 - unit @ unit.T
    distances[np.outer(zero, zero) | (distances < 1e-14)] = 0
    return distances


def euclidean(vectors):
    vectors = np.asarray(vectors, dtype=float)
    return np.linalg.norm(vectors[:, None] - vectors[None], axis=2)


def jaccard(labels):
    """Of sets, or of the rows of a 0/1 matrix."""
    if isinstance(labels, list):
        every = list(set().union(*labels))
        labels = [[label in own for label in every] for own in labels]
    labels = np.array(labels, float)
    shared = labels @ labels.T
    either = labels.sum(axis=1)[:, None] + labels.sum(axis=1) - shared
    return (either - shared) / np.maximum(either, 1)


def hamming(packed):
    bits = np.unpackbits(packed, axis=1)
    return (bits[:, None] != bits[None]).mean(axis=2)


def as_cosine(d, kind, top):
    """Distances in the terms in which `distinct` states its limits."""
    if kind == "texts":
        return d / 2
    if kind not in ("hamming", "euclidean", "distances"):
        return d
    if kind == "hamming":
        return 1 - np.cos(np.pi * d)
    return 0.7 * (d / (d[top].max() or 1)) ** (2 if kind == "euclidean" else 1)


def gain(objective, item, before, matrix):
    """The matrix holds distances; under coverage, chances; under distinct, overlaps."""
    if objective == "coverage":
        return sum(topic[item] * math.prod(1 - topic[j] for j in before) for topic in matrix.T)
    each = [matrix[item, j] for j in before]
    if objective == "distinct":
        return 0 if 1 in each else max(math.prod(1 - overlap for overlap in each), 0.01)
    return sum(each) if objective == "sum" else min(each, default=0)


def value(objective, order, p, matrix, seen=()):
    total, reach = 0.0, 1.0
    for t, item in enumerate(order):
        reach *= p[item]
        total += reach * gain(objective, item, [*seen, *order[:t]], matrix)
    return total


def expectation(worth, order, p):
    """The mean of `worth(accepted items)` over the places where the reader leaves."""
    total = 0.0
    for count in range(len(order) + 1):
        leaves = 1 - p[order[count]] if count < len(order) else 1
        total += math.prod(p[i] for i in order[:count]) * leaves * worth(order[:count])
    return total


def optimum(objective, p, matrix, k=None, pinned=(), seen=()):
    free = [i for i in range(len(p)) if i not in pinned and i not in seen]
    picks = len(free) if k is None else min(len(free), k - len(pinned))
    return max(value(objective, [*pinned, *rest], p, matrix, seen) for rest in permutations(free, picks))


def by_score(p):
    return sorted(range(len(p)), key=lambda i: -p[i])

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


def jaccard(sets):
    return np.array([[1 - len(a & b) / len(a | b) if a | b else 0.0 for b in sets] for a in sets])


def gain(objective, item, before, d, sets=None):
    if objective == "coverage":
        return len(sets[item].difference(*(sets[j] for j in before)))
    apart = [d[item, j] for j in before]
    return sum(apart) if objective == "sum" else min(apart, default=0)


def value(objective, order, p, d, sets=None, seen=()):
    total, reach = 0.0, 1.0
    for t, item in enumerate(order):
        reach *= p[item]
        total += reach * gain(objective, item, [*seen, *order[:t]], d, sets)
    return total


def expectation(worth, order, p):
    """The mean of `worth(accepted items)` over the places where the reader leaves."""
    total = 0.0
    for count in range(len(order) + 1):
        leaves = 1 - p[order[count]] if count < len(order) else 1
        total += math.prod(p[i] for i in order[:count]) * leaves * worth(order[:count])
    return total


def optimum(objective, p, d, sets=None, k=None, pinned=(), seen=()):
    free = [i for i in range(len(p)) if i not in pinned and i not in seen]
    picks = len(free) if k is None else min(len(free), k - len(pinned))
    return max(value(objective, [*pinned, *rest], p, d, sets, seen) for rest in permutations(free, picks))


def by_score(p):
    return sorted(range(len(p)), key=lambda i: -p[i])

"""Plain versions of every formula and method, on a full distance matrix. They share no code with seqdiv."""

import math
from itertools import combinations, permutations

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


def first_best(options, index):
    """The earliest of the options with the highest index, up to rounding."""
    indices = [index(option) for option in options]
    return next(
        o for o, i in zip(options, indices, strict=True) if i >= max(indices) - 1e-12 * abs(max(indices))
    )


def extended(order, p, index, k=None):
    order = list(order)
    while len(order) < min(len(p), k or len(p)):
        order.append(first_best([i for i in by_score(p) if i not in order], lambda i: index(i, order)))
    return order


def better_first(order, p):
    return sorted(order[:2], key=by_score(p).index) + order[2:]


def greedy(p, d, objective="sum", sets=None, before=(), k=None):
    if not before and objective != "coverage":
        before = first_best(
            list(combinations(by_score(p), 2)), lambda pair: p[pair[0]] * p[pair[1]] * d[pair]
        )
    return extended(before, p, lambda i, order: p[i] * gain(objective, i, order, d, sets), k)


def truncated_path(head, p, d):
    """Equation 6.2 where all p are equal, else equation 7.1."""
    edges = range(len(head) - 1)
    if min(p) == max(p):
        return sum(p[0] ** (i + 2) / (1 - p[0]) * d[head[i], head[i + 1]] for i in edges)
    reach = np.cumprod([p[i] for i in head])
    return sum(reach[i + 1 :].sum() * d[head[i], head[i + 1]] for i in edges)


def best_tau(p, d, tau, shortlist=None):
    listed = greedy(p, d)[:shortlist]
    heads = list(permutations([i for i in by_score(p) if i in listed], tau))
    return better_first(greedy(p, d, before=first_best(heads, lambda head: truncated_path(head, p, d))), p)


def matching(p, d):
    pairs, free = [], by_score(p)
    for u, v in sorted(combinations(by_score(p), 2), key=lambda pair: -d[pair]):
        if u in free and v in free:
            pairs.append((u, v))
            free = [i for i in free if i not in (u, v)]
    order = free
    for u, v in reversed(pairs):
        order = [u, v, *order] if not order or d[v, order[0]] >= d[u, order[0]] else [v, u, *order]
    return better_first(order, p)


def mmr(p, d, diversity, before=(), k=None):
    def index(i, order):
        return (1 - diversity) * p[i] - diversity * max((1 - d[i, j] for j in order), default=0)

    return extended(before, p, index, k)


def msd(p, d, diversity, before=(), k=None):
    return extended(before, p, lambda i, order: (1 - diversity) * p[i] + diversity * d[i, order].sum(), k)


def dpp(p, d, diversity, before=(), k=None):
    similarity, basis, order = 1 - d, [], []

    def residual(i):
        rows = [*basis, i]
        return np.linalg.det(similarity[np.ix_(rows, rows)]) / np.linalg.det(similarity[np.ix_(basis, basis)])

    for i in before:
        order.append(i)
        basis += [i] * bool(residual(i) > 1e-9)
    while len(order) < (k or len(p)) and (
        alive := [i for i in by_score(p) if i not in order and residual(i) > 1e-9]
    ):
        order.append(
            first_best(alive, lambda i: (1 - diversity) * p[i] + diversity * math.log(residual(i)) + 10)
        )
        basis.append(order[-1])
    return (order + [i for i in by_score(p) if i not in order])[:k]


def dum(p, sets, before=()):
    order = list(before)
    for i in by_score(p):
        if gain("coverage", i, order, None, sets):
            order.append(i)
    return order + [i for i in by_score(p) if i not in order]


def explore_list(p, d, accepted, size, alpha=0.5):
    """What EXPLORE shows a reader who has accepted these items."""

    def scaled(values):
        return (values - values.min()) / np.ptp(values) if np.ptp(values) else np.ones(len(values))

    left = [i for i in by_score(p) if i not in accepted]
    with np.errstate(divide="ignore"):
        x, y = scaled(p)[left], scaled(d[np.ix_(left, accepted)].sum(axis=1))
        copula = (x**-alpha + y**-alpha - 1) ** (-1 / alpha)
    return [left[i] for i in np.argsort(-copula, kind="stable")[:size]]


def explore(p, d, rng, size, scale, adaptation):
    accepted, listed = [], []
    for t in range(len(p)):
        shown = explore_list(p, d, accepted, size)
        listed += [i for i in shown if i not in listed]
        e = 1 - math.exp(-(2 * t + 1) / scale**2)
        if rng.random() < sum(e * (1 - e) ** i * np.prod(1 - p[shown[:i]]) for i in range(len(shown))):
            break
        accepted.append(rng.choice(shown, p=p[shown] / p[shown].sum()))
    order = accepted if adaptation == "accepted" else listed
    return order + list(rng.permutation([i for i in range(len(p)) if i not in order]))

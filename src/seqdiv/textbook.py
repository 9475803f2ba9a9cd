"""The paper's algorithms and baselines in plain NumPy, to read, copy and change.

`p` holds each item's chance of being accepted, `d` is the matrix of distances, and `k` is how many items to
return, or None for all. Every function of `(p, d, k)` can be a `method`; set its other arguments with
`functools.partial`. `before` holds items that open the list. Ties go to the higher `p`, then the lower index.

The built-in methods give the same orders far faster, and without a matrix. They share no code with these.

>>> from seqdiv import textbook
>>> textbook.greedy(np.array([0.9, 0.8, 0.7]), np.array([[0, 0, 1], [0, 0, 1], [1, 1, 0]]), 2)
[0, 2]
"""

from collections.abc import Callable, Sequence
from itertools import combinations, permutations
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "best_tau",
    "coverage_gains",
    "distinct_gains",
    "dpp",
    "dum",
    "exact",
    "explore",
    "extend",
    "greedy",
    "matching",
    "mmr",
    "msd",
    "novelty_gains",
    "overlaps",
    "relevance",
    "shares_gains",
    "sum_gains",
    "value",
    "windowed",
]

Array: TypeAlias = NDArray[np.float64]
Order: TypeAlias = list[int]
Gains: TypeAlias = Callable[[Array, Order], Array]
"""An objective: what each item would gain if it came next after an order."""


def sum_gains(d: Array, order: Order) -> Array:
    """gain[i] = the sum of d[i, j] over the earlier items j."""
    return d[:, order].sum(axis=1)


def novelty_gains(d: Array, order: Order) -> Array:
    """gain[i] = the least d[i, j] over the earlier items j, and 0 for the first item."""
    return d[:, order].min(axis=1) if order else np.zeros(len(d))


def coverage_gains(c: Array, order: Order) -> Array:
    """gain[i] = the sum over categories a of c[i, a] * the product over earlier items j of (1 - c[j, a]).

    `c` stands in for `d`: 1 where an item has a category, or the chance that it has.
    """
    return c @ np.prod(1.0 - c[order], axis=0)


def distinct_gains(overlap: Array, order: Order) -> Array:
    """gain[i] = the product over earlier items j of (1 - overlap[i, j]), and 0.01 or more unless it is 0.

    `overlaps` stands in for `d`.
    """
    shares = 1.0 - overlap[:, order]
    return np.maximum(shares.prod(axis=1), 0.01) * shares.all(axis=1)


def shares_gains(c: Array, order: Order, weights: Array | float = 1.0) -> Array:
    """gain[i] = the sum over categories a of weights[a] * c[i, a] / (c[i, a] + 2 * served[a]).

    `served` is the sum of the earlier items' rows. `c` stands in for `d`, as under coverage.
    A row that adds up to more than 1 is scaled to 1.
    """
    c = c / np.maximum(c.sum(axis=1, keepdims=True), 1)
    return (weights * c / np.maximum(c + 2 * c[order].sum(axis=0), 1e-300)).sum(axis=1)


def windowed(gains: Gains, window: int | None, cosine: bool = False) -> Gains:
    """The same objective after the last `window` - 1 items alone.

    A sum is then of the distances' square roots or, if they are 1 - `cosine`, of the angles' sines.
    """
    if window is None:
        return gains

    def within(d: Array, order: Order) -> Array:
        if gains is sum_gains:
            d = np.sqrt(1 - (1 - d.clip(max=1)) ** 2) if cosine else np.sqrt(d)
        return gains(d, _last(order, window))

    return within


def overlaps(d: Array, top: int) -> Array:
    """The chance that two items say the same, from their cosine distance and the list's `top` hit."""
    far = d[top].max()
    near = np.clip(0.15 * far, 0.03, 0.07)
    reach = np.clip(0.65 * far, 2 * near, 0.5)
    overlap = np.clip((reach - d) / (reach - near), 0, 1) ** 2
    return np.where(d > 1e-13, np.minimum(overlap, 0.99), 1.0)  # only identical items overlap wholly


def value(order: Sequence[int], p: Array, d: Array, gains: Gains = sum_gains) -> float:
    """The expected diversity: the sum over positions t of p[order[0]] * ... * p[order[t]] * gain at t."""
    order = list(order)
    return float(np.cumprod(p[order]) @ [gains(d, order[:t])[item] for t, item in enumerate(order)])


def extend(before: Sequence[int], p: Array, k: int | None, merit: Callable[[Order], Array]) -> Order:
    """Append the item of highest `merit(order)` until there are `k`. Every greedy method is this loop."""
    order = [int(item) for item in before]
    left = [item for item in relevance(p) if item not in order]
    while left and (k is None or len(order) < k):
        order.append(left.pop(_first_best(merit(order)[left])))
    return order[:k]


def relevance(p: Array, d: Array | None = None, k: int | None = None) -> Order:
    """By falling p."""
    return np.argsort(-p, kind="stable")[:k].tolist()


def exact(p: Array, d: Array, k: int | None = None, gains: Gains = sum_gains) -> Order:
    """The order of highest `value`, by trying all. For about eight items at most."""
    orders = list(permutations(relevance(p), len(p[:k])))
    return list(orders[_first_best(np.array([value(order, p, d, gains) for order in orders]))])


def greedy(
    p: Array,
    d: Array,
    k: int | None = None,
    gains: Gains = sum_gains,
    before: Sequence[int] = (),
    window: int | None = None,
    cosine: bool = False,
) -> Order:
    """Algorithm 3: the pair of highest p[u] * p[v] * d[u, v], then always the highest p[i] * gain[i].

    Under coverage and shares the first item has a gain of its own, so no pair is needed.
    Under distinct the top hit leads. `window` and `cosine` are those of `windowed`.
    """
    if not len(before) and gains is distinct_gains:
        before = relevance(p)[:1]
    if not len(before) and len(p) > 1 and gains not in (coverage_gains, shares_gains):
        u, v = np.transpose(list(combinations(relevance(p), 2)))
        best = _first_best(p[u] * p[v] * d[u, v])
        before = [u[best], v[best]]
    return extend(before, p, k, lambda order: p * windowed(gains, window, cosine)(d, order))


def best_tau(p: Array, d: Array, k: int | None = None, tau: int = 3, shortlist: int | None = None) -> Order:
    """Algorithm 1: the `tau` items that form the heaviest path, then as `greedy`.

    The edge from position t to t + 1, counted from 0, weighs its distance times p^(t + 2) / (1 - p) if all p
    are equal, and otherwise times the sum of the reaches from t + 1 on. With a `shortlist`, the path is
    sought among that many first items of the greedy order. Of equally heavy paths, the one that comes first
    in the greedy order wins.
    """
    heads = np.array(list(permutations(greedy(p, d, shortlist), min(tau, len(p)))), int)
    reach = np.cumprod(p[heads], axis=1)[:, 1:]
    # The factor 1 / (1 - p) is the same for every path, so it is left out.
    weights = reach if len(set(p)) == 1 else np.cumsum(reach[:, ::-1], axis=1)[:, ::-1]
    head = heads[_first_best((weights * d[heads[:, :-1], heads[:, 1:]]).sum(axis=1))]
    return _better_first(greedy(p, d, before=head.tolist()), p)[:k]


def matching(p: Array, d: Array, k: int | None = None) -> Order:
    """Algorithm 2: match the items in pairs by falling distance, and list the pairs in that order.

    From the last pair back, each is turned so that its second item is the farther from what follows.
    """
    pairs, free = [], relevance(p)
    for u, v in sorted(combinations(free, 2), key=lambda pair: -d[pair]):
        if u in free and v in free:
            pairs.append((u, v))
            free = [i for i in free if i not in (u, v)]
    order = free
    for u, v in reversed(pairs):
        order = [u, v, *order] if not order or d[v, order[0]] >= d[u, order[0]] else [v, u, *order]
    return _better_first(order, p)[:k]


def mmr(
    p: Array,
    d: Array,
    k: int | None = None,
    diversity: float = 0.5,
    before: Sequence[int] = (),
    window: int | None = None,
) -> Order:
    """Maximal marginal relevance: (1 - diversity) * p[i] + diversity * distance to the nearest earlier."""
    return extend(
        before, p, k, lambda order: (1 - diversity) * p + diversity * novelty_gains(d, _last(order, window))
    )


def msd(
    p: Array,
    d: Array,
    k: int | None = None,
    diversity: float = 0.5,
    before: Sequence[int] = (),
    window: int | None = None,
) -> Order:
    """Max-sum diversification: (1 - diversity) * p[i] + diversity * the distances to all earlier items."""
    return extend(
        before, p, k, lambda order: (1 - diversity) * p + diversity * sum_gains(d, _last(order, window))
    )


def dpp(
    p: Array, d: Array, k: int | None = None, diversity: float = 0.5, before: Sequence[int] = ()
) -> Order:
    """Determinantal point process: (1 - diversity) * p[i] + diversity * log(det S[R + i] / det S[R]).

    S is 1 - d, and R holds the earlier items. The ratio is what is left of S[i, i] once R is projected out.
    Items with nothing left come last, by p.
    """
    nothing = 1e-9

    def merit(order: Order) -> Array:
        residual = 1.0 - d
        for j in order:
            if residual[j, j] > nothing:
                residual = residual - np.outer(residual[j], residual[j]) / residual[j, j]
        left = residual.diagonal()
        return np.where(left > nothing, (1 - diversity) * p + diversity * np.log(left.clip(nothing)), -np.inf)

    return extend(before, p, k, merit)


def dum(p: Array, c: Array, k: int | None = None, before: Sequence[int] = ()) -> Order:
    """Diversity-weighted utility maximisation: by p among the items that add a category, then the rest.

    It takes the 0/1 matrix of categories in place of `d`.
    """
    return extend(before, p, k, lambda order: np.sign(coverage_gains(c, order)))


def explore(
    p: Array,
    d: Array,
    k: int | None = None,
    list_size: int = 10,
    steps: int = 10,
    alpha: float = 0.5,
    adaptation: str = "accepted",
    seed: int = 0,
) -> Order:
    """EXPLORE: show lists to a simulated reader, who accepts one item of each until they tire.

    A list holds the highest (x^-alpha + y^-alpha - 1)^(-1 / alpha), where x is p and y the distances to the
    accepted items, both scaled to [0, 1]. The order opens with the accepted items, or with the `"lists"`,
    and goes on at random. The built-in method draws other random numbers.
    """
    rng = np.random.default_rng(seed)
    patience = {5: 6.2, 10: 11.85, 20: 23.21}[steps]  # the scale of a Weibull distribution
    accepted: Order = []
    listed: Order = []
    for turn in range(len(p)):
        shown = _explore_list(p, d, accepted, list_size, alpha)
        listed += [i for i in shown if i not in listed]
        tiring = 1 - np.exp(-(2 * turn + 1) / patience**2)
        still_looking = np.cumprod([1, *(1 - tiring) * (1 - p[shown[:-1]])])
        if rng.random() < tiring * still_looking.sum() or not p[shown].any():
            break
        accepted.append(int(rng.choice(shown, p=p[shown] / p[shown].sum())))
    order = accepted if adaptation == "accepted" else listed
    return (order + rng.permutation([i for i in range(len(p)) if i not in order]).tolist())[:k]


def _explore_list(p: Array, d: Array, accepted: Order, size: int, alpha: float) -> Order:
    def scaled(values: Array) -> Array:
        return (values - values.min()) / np.ptp(values) if np.ptp(values) else np.ones(len(values))

    left = [i for i in relevance(p) if i not in accepted]
    x, y = scaled(p)[left], scaled(sum_gains(d, accepted)[left])
    with np.errstate(divide="ignore"):
        copula = (x**-alpha + y**-alpha - 1) ** (-1 / alpha)
    return [left[i] for i in relevance(copula, k=size)]


def _last(order: Order, window: int | None) -> Order:
    """The items that share a window with the next one."""
    return order if window is None else order[1 - window :]


def _first_best(merits: Array) -> int:
    """The first position whose merit is the highest, up to rounding."""
    return int(np.argmax(np.isclose(merits, merits.max(), rtol=1e-12, atol=0)))


def _better_first(order: Order, p: Array) -> Order:
    """Swapping the first two items leaves the value as it is, so the more relevant one leads."""
    return sorted(order[:2], key=relevance(p).index) + order[2:]

"""`rank` and `rank_many`."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seqdiv.checks import Floats, Ints, index_array, require_distinct
from seqdiv.core.batches import batch_lists, rows_of
from seqdiv.core.lists import Lists, rank_lists
from seqdiv.core.options import Continuation, MethodChoice, Objective, Options
from seqdiv.items.base import Items
from seqdiv.methods import guarantees


@dataclass(frozen=True, eq=False)
class Ranking:
    """An order, and what readers can expect from it.

    Attributes:
        indices: The items, best first.
        value: The expected diversity under the objective: the sum of `reach * gains`.
        reach: The chance that each position is accepted.
        gains: What each item adds to the items before it.
        guarantee: The share of the best possible value that this order is proven to reach, or None where
            no theorem applies. It is a worst case; `certify` proves far more for one list.
    """

    indices: Ints
    value: float
    reach: Floats
    gains: Floats
    guarantee: float | None


@dataclass(frozen=True, eq=False)
class Batch:
    """One order for each reader.

    Attributes:
        indices: A row of items for each reader. Rows shorter than the longest end in -1.
        values: Each row's expected diversity.
    """

    indices: Ints
    values: Floats


def rank(
    scores: ArrayLike,
    items: Items | ArrayLike,
    k: int | None = None,
    *,
    continuation: Continuation = "full",
    score_range: tuple[float, float] | None = None,
    method: MethodChoice = "auto",
    objective: Objective = "sum",
    diversity: float | None = None,
    pinned: Collection[int] = (),
    seen: Collection[int] = (),
    seed: int = 0,
) -> Ranking:
    """Order items so that a reader who may leave at each one meets the most diversity.

    Args:
        scores: One relevance score per item; higher is better. Minus infinity sends an item to the end.
        items: `Embeddings`, `Categories` or `Distances`. A bare 2-D array is cosine embeddings.
        k: How many items to return. None orders all.
        continuation: How scores become the chance `p` that a reader accepts an item and goes on. A pair
            `(low, high)` maps them linearly; `"small"` is (0.1, 0.3), `"medium"` (0.4, 0.6), `"large"`
            (0.7, 0.9) and `"full"` (0.1, 0.9). With `"given"` the scores are `p`. A callable gets an array of
            scores and maps each on its own.
        score_range: The scores' scale, such as `(1, 5)`; scores outside it are clipped. By default, the
            list's own lowest and highest score.
        method: `"auto"`, `"greedy"` (or `"b2i"`), `"b3i"`, `"b4i"`, `"b3i-h"`, `"b4i-h"`, `"matching"`,
            `"exact"`, `"mmr"`, `"msd"`, `"dpp"`, `"dum"`, `"explore"`, `"random"` or `"relevance"`; or a
            `BestTau` or an `Explore`.
        objective: What an item gains. `"sum"`: its distances to the earlier items. `"novelty"`: its distance
            to the nearest of them. `"coverage"`: its categories that none of them has.
        diversity: 0 is score order and 1 ignores the scores. Unset means 0.5, the model as stated.
        pinned: Indices that open the list, in that order. They count towards `k`.
        seen: Indices shown on earlier pages. They count as earlier items and are not returned.
        seed: For `"random"` and `"explore"`.

    Raises:
        InputError: For bad input, an option that the method cannot honour, or work that cannot finish.

    >>> rank([0.9, 0.8, 0.7, 0.1], [[1, 0], [1, 0], [0, 1], [1, 1]], k=2).indices
    array([0, 2])
    """
    options = Options.checked(k, continuation, score_range, method, objective, diversity, seed)
    lists = Lists.single(scores, items)
    return rank_single(lists, options, *earlier_items(pinned, seen, len(lists.scores)))


def rank_single(lists: Lists, options: Options, pinned: Ints | None, seen: Ints | None) -> Ranking:
    ranked = rank_lists(lists, options, pinned, seen)
    guarantee = _guarantee(lists, options, whole=pinned is None and seen is None)
    return Ranking(ranked.rows, float(ranked.values[0]), ranked.reach, ranked.gains, guarantee)


def rank_many(
    scores: ArrayLike,
    items: Items | ArrayLike,
    k: int | None = None,
    *,
    candidates: ArrayLike | None = None,
    threads: int | None = None,
    continuation: Continuation = "full",
    score_range: tuple[float, float] | None = None,
    method: MethodChoice = "auto",
    objective: Objective = "sum",
    diversity: float | None = None,
    pinned: Collection[Any] = (),
    seen: Collection[Any] = (),
    seed: int = 0,
) -> Batch:
    """Rank one list for each reader, on threads. Each row is what `rank` gives for that list.

    Args:
        scores: A row for each reader, and a column for each item or, with `candidates`, each candidate.
        candidates: For each score, the index of its item, as a nearest-neighbour search returns them.
            Entries of -1 are padding. Rows may differ in length.
        threads: By default, one for each core.
        pinned, seen: Item indices: one collection for all readers, or one for each.

    The other arguments are those of `rank`. The result holds indices into `items`.
    """
    options = Options.checked(k, continuation, score_range, method, objective, diversity, seed)
    lists, seen_rows = batch_lists(scores, items, candidates, seen)
    ranked = rank_lists(lists, options, rows_of(lists, pinned), seen_rows, threads, details=False)
    chosen, counts = ranked.rows, np.diff(ranked.offsets)
    if lists.members is None:
        chosen %= max(1, len(lists.items))
    else:
        chosen = lists.members[chosen]
    shape = len(counts), int(counts.max(initial=0))
    if chosen.size == shape[0] * shape[1]:
        return Batch(chosen.reshape(shape), ranked.values)
    indices = np.full(shape, -1, np.int64)
    indices[np.arange(shape[1]) < counts[:, None]] = chosen
    return Batch(indices, ranked.values)


def earlier_items(pinned: Any, seen: Any, size: int) -> tuple[Ints | None, Ints | None]:
    """`pinned` and `seen` as checked indices, or None where they are empty."""
    pins = None if type(pinned) is tuple and not pinned else index_array(pinned, "pinned", size)
    earlier = None if type(seen) is tuple and not seen else index_array(seen, "seen", size)
    if pins is not None:
        require_distinct(pins, "pinned")
    return pins if pins is not None and len(pins) else None, earlier if earlier is not None and len(
        earlier
    ) else None


def _guarantee(lists: Lists, options: Options, whole: bool) -> float | None:
    method, n = options.method, len(lists.scores)
    if options.diversity != 0.5:
        return None
    if method.optimal:
        return 1.0
    if not whole or n < 2 or (options.k is not None and options.k < n) or not lists.items._is_metric:
        return None
    p = lists.probabilities(options)
    low, high = float(p.min()), float(p.max())
    if options.objective != "sum":
        return 0.5 if options.objective == "coverage" and method.greedy_coverage and low == high else None
    if not (low > 1e-100 and high < 1):
        return None
    return (
        max(guarantees.any_order(low, high, n), method.guarantee(low, high, n) if method.guarantee else 0)
        or None
    )

"""`rank` and `rank_many`, and `warm_up`, which has nothing left to prepare."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seqdiv.checks import Ints, index_array, require_distinct
from seqdiv.core import guarantees
from seqdiv.core.batches import batch_lists, is_in_order, rows_of
from seqdiv.core.dispatch import rank_lists
from seqdiv.core.fast_path import CachedOptions, cached_options, rank_fast, rank_page_fast
from seqdiv.core.lists import Lists
from seqdiv.core.methods import RELEVANCE, find_method
from seqdiv.core.options import Continuation, MethodChoice, Objective, Options
from seqdiv.core.ranker_model import RankerModel
from seqdiv.core.results import Batch, Ranking
from seqdiv.core.rules import Rule
from seqdiv.errors import warn
from seqdiv.items.base import Items
from seqdiv.items.embeddings import Embeddings

_NOTHING = ()


def rank(
    scores: ArrayLike,
    items: Items | ArrayLike | None,
    k: int | None = None,
    *,
    continuation: Continuation | None = None,
    score_range: tuple[float, float] | None = None,
    method: MethodChoice = "auto",
    objective: Objective | None = None,
    diversity: float | None = None,
    pinned: Collection[int] = (),
    seen: Collection[int] = (),
    seed: int = 0,
    lower_is_better: bool | None = None,
    model: RankerModel | None = None,
    rules: Sequence[Rule] = (),
    window: int | None = None,
) -> Ranking:
    """Order items so that a reader who may leave at each one meets the most diversity.

    Args:
        scores: One relevance score per item; higher is better. Minus infinity sends an item to the end.
        items: `Embeddings`, `Texts`, `Aspects`, `Categories`, `Distances` or a `Mix`. A bare 2-D array is
            cosine embeddings. With None, the order is by score, under the rules.
        k: How many items to return. None orders all.
        continuation: How scores become the chance `p` that a reader accepts an item and goes on. A pair
            `(low, high)` maps them linearly; `"small"` is (0.1, 0.3), `"medium"` (0.4, 0.6), `"large"`
            (0.7, 0.9) and `"full"` (0.1, 0.9). With `"given"` the scores are `p`. A callable gets an array of
            scores and maps each on its own. Unset follows the items: for most it is `"full"`.
            With a `window` it is `"medium"`.
        score_range: The scores' scale, such as `(1, 5)`; scores outside it are clipped. By default, the
            list's own lowest and highest score.
        method: `"auto"`, `"greedy"` (or `"b2i"`), `"b3i"`, `"b4i"`, `"b3i-h"`, `"b4i-h"`, `"matching"`,
            `"exact"`, `"mmr"`, `"msd"`, `"dpp"`, `"dum"`, `"explore"`, `"random"` or `"relevance"`; or a
            `BestTau`, an `Explore`, or your own function `(p, distance matrix, k) -> indices`.
        objective: What an item gains. `"sum"`: its distances to the earlier items. `"novelty"`: its distance
            to the nearest of them. `"coverage"`: its categories that none of them has. `"distinct"`: the
            chance that it repeats none of them, which suits search and RAG. `"shares"`: the weights of its
            aspects, less as they are served, which keeps a page in proportion to them. Unset follows the
            items: `"distinct"` for `Texts`, `"coverage"` for `Aspects`, else `"sum"`.
        diversity: 0 is score order and 1 ignores the scores. Unset means 0.5, the model as stated.
        pinned: Indices that open the list, in that order. They count towards `k`.
        seen: Indices shown before, oldest first. They count as earlier items and are not returned.
        seed: For `"random"` and `"explore"`.
        lower_is_better: True if the scores are distances or ranks. Plus infinity is then the mask.
        model: From `fit_ranker`. Its learned relevance takes the place of `continuation`, and an unset
            objective is `"distinct"`, with the learned overlap.
        rules: What the list must keep to: `AtMost`, `AtLeast`, `Place`, `MinScore`, `MinDistance` and
            `Budget`. Where they cannot all hold, earlier ones win.
        window: For a feed. An item is compared only with the `window - 1` items before it, which run back
            into `seen`. Under `"sum"`, one near repeat then costs more than several slight likenesses.

    Raises:
        InputError: For bad input, an option that the method cannot honour, or work that cannot finish.

    >>> rank([0.9, 0.8, 0.7, 0.1], [[1, 0], [1, 0], [0, 1], [1, 1]], k=2).indices
    array([0, 2])
    """
    cached = cached_options(
        k, continuation, score_range, method, objective, diversity, seed, lower_is_better, model, window
    )
    if rules is not _NOTHING:
        cached = CachedOptions(cached.options.with_rules(rules), cached.request, cached.is_linear)
    if cached.request is not None and type(scores) is np.ndarray and pinned is _NOTHING:
        ranking = (
            rank_fast(scores, items, cached)
            if seen is _NOTHING
            else rank_page_fast(scores, items, cached, seen)
        )
        if ranking is not None:
            return ranking
    options = cached.options
    lists = Lists.single(scores, items, options)
    pins, earlier = earlier_items(pinned, seen, len(lists.scores))
    ranking = rank_single(lists, options, pins, earlier, is_in_order(seen, options))
    lists.warn_if_rising(options)
    if lists.items._compiled.unusual and not options.method.stochastic:
        _warn_if_a_zero_vector_moved(lists, options, ranking, pins, earlier)
    return ranking


def rank_single(
    lists: Lists, options: Options, pinned: Ints | None, seen: Ints | None, seen_in_order: bool = True
) -> Ranking:
    options = options.for_items(lists.items)
    ranked = rank_lists(lists, options, pinned, seen, seen_in_order=seen_in_order)
    guarantee = _guarantee(lists, options, whole=pinned is None and seen is None)
    broken = _broken_rules(ranked.broken)[0] if options.rules else ()
    return Ranking(ranked.rows, float(ranked.values[0]), ranked.reach, ranked.gains, guarantee, broken)


def _warn_if_a_zero_vector_moved(
    lists: Lists, options: Options, ranking: Ranking, pinned: Ints | None, seen: Ints | None
) -> None:
    """A zero vector mostly stands for a missing one, yet it counts as unlike every other."""
    if not isinstance(lists.items, Embeddings):
        return
    by_score = rank_lists(lists._replace(lone=None), options._replace(method=RELEVANCE), pinned, seen).rows
    by_score = by_score[: len(ranking.indices)]
    differing = np.flatnonzero(by_score != ranking.indices[: len(by_score)])
    moved = np.union1d(by_score[differing], ranking.indices[differing])
    if len(zeros := moved[lists.items._are_zero(moved)]):
        warn(
            f"items[{zeros[0]}] is a zero vector, and was moved from its place by score. If its vector is "
            "missing, use seqdiv.rerank, which keeps such an item in its place, or mask its score."
        )


def _broken_rules(broken: NDArray[np.bool_]) -> list[tuple[int, ...]]:
    positions: list[tuple[int, ...]] = [()] * len(broken)
    for number, rule in np.argwhere(broken).tolist() if broken.size else ():
        positions[number] += (rule,)
    return positions


def rank_many(
    scores: ArrayLike,
    items: Items | ArrayLike | None,
    k: int | None = None,
    *,
    candidates: ArrayLike | None = None,
    threads: int | None = None,
    continuation: Continuation | None = None,
    score_range: tuple[float, float] | None = None,
    method: MethodChoice = "auto",
    objective: Objective | None = None,
    diversity: float | None = None,
    pinned: Collection[Any] = (),
    seen: Collection[Any] = (),
    seed: int = 0,
    lower_is_better: bool | None = None,
    model: RankerModel | None = None,
    rules: Sequence[Rule] = (),
    window: int | None = None,
) -> Batch:
    """Rank one list for each reader, on threads. Each row is what `rank` gives for that list.

    Args:
        scores: A row for each reader, and a column for each item or, with `candidates`, each candidate.
        candidates: For each score, the index of its item, as a nearest-neighbour search returns them.
            Entries of -1 are padding. Rows may differ in length.
        threads: By default, one for each core.
        pinned, seen: Item indices: one collection for all readers, or one for each.

    The other arguments are those of `rank`. The result holds indices into `items`, and a rule's values
    have an entry for each of the items.
    """
    options = Options.among(locals())
    lists, seen_rows = batch_lists(scores, items, candidates, seen, options)
    lists = lists.with_type_of(scores)
    ranked = rank_lists(
        lists,
        options,
        rows_of(lists, pinned),
        seen_rows,
        threads,
        details=False,
        seen_in_order=is_in_order(seen, options),
    )
    lists.warn_if_rising(options)
    chosen, counts, broken = ranked.rows, np.diff(ranked.offsets), _broken_rules(ranked.broken)
    if lists.members is None:
        chosen %= max(1, len(lists.items))
    else:
        chosen = lists.members[chosen]
    shape = len(counts), int(counts.max(initial=0))
    if chosen.size == shape[0] * shape[1]:
        return Batch(chosen.reshape(shape), ranked.values, broken)
    indices = np.full(shape, -1, np.int64)
    indices[np.arange(shape[1]) < counts[:, None]] = chosen
    return Batch(indices, ranked.values, broken)


def earlier_items(pinned: Any, seen: Any, size: int) -> tuple[Ints | None, Ints | None]:
    """`pinned` and `seen` as checked indices, or None where they are empty."""
    pins, earlier = _indices(pinned, "pinned", size), _indices(seen, "seen", size)
    if pins is not None:
        require_distinct(pins, "pinned")
    return pins, earlier


def _indices(values: Any, name: str, size: int) -> Ints | None:
    indices = None if values is _NOTHING else index_array(values, name, size)
    return indices if indices is not None and len(indices) else None


def _guarantee(lists: Lists, options: Options, whole: bool) -> float | None:
    method, n = options.method, len(lists.scores)
    if options.diversity != 0.5 or options.rules:
        return None
    if method.optimal:
        return 1.0
    if (
        not whole
        or options.window
        or n < 2
        or (options.k is not None and options.k < n)
        or not lists.items._is_metric
    ):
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


def warm_up(methods: MethodChoice | Iterable[MethodChoice] = "auto") -> None:
    """Return at once: the engine is ready as soon as it is imported. Programs that call this keep working.

    Args:
        methods: A method, several, or `"all"`. An unknown one is an error.
    """
    if isinstance(methods, str) and methods == "all":
        return
    for method in methods if isinstance(methods, Iterable) and not isinstance(methods, str) else [methods]:
        find_method(method)

"""`evaluate`: what readers can expect from any order."""

from collections.abc import Collection
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seqdiv.checks import Floats, Ints, index_array, require_distinct
from seqdiv.core.lists import Lists, rank_lists, require_categories
from seqdiv.core.options import Continuation, Options
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.items.categories import Categories
from seqdiv.methods.measuring import measure_walks
from seqdiv.methods.relevance import RELEVANCE
from seqdiv.offsets import offsets_of, places

_OBJECTIVES = {"sum_diversity": "sum", "coverage": "coverage", "novelty": "novelty"}
_WALKS = ("path", "expected_length", "expected_dcg", "expected_serendipity")
_NEED_CATEGORIES = ("coverage", "expected_serendipity")


@dataclass(frozen=True)
class Report:
    """Expectations over the places where a reader may leave.

    Attributes:
        sum_diversity: The sum of distances between the accepted items, each pair once.
        coverage: The number of categories among them. None without categories.
        novelty: The sum of each one's distance to the nearest earlier item.
        path: The paper's ordered Hamiltonian path: each step's distance, times the accepted items after it.
        expected_length: How many they are.
        expected_dcg: Their discounted cumulative gain, with `p` as the relevance.
        expected_serendipity: The sum of `p` over those with a category outside the reader's history.
            None without categories.
    """

    sum_diversity: float
    coverage: float | None
    novelty: float
    path: float
    expected_length: float
    expected_dcg: float
    expected_serendipity: float | None


def evaluate(
    order: ArrayLike,
    scores: ArrayLike,
    items: Items | ArrayLike,
    history: Collection[int] | None = None,
    *,
    k: int | None = None,
    continuation: Continuation = "full",
    score_range: tuple[float, float] | None = None,
) -> Report:
    """Measure an order from any system.

    Args:
        order: Distinct item indices, best first. They need not be all the items.
        scores: One score for every item, in or out of `order`.
        history: Indices of the items that the reader knows already, for `expected_serendipity`.
            Without any, every category is new.
        k: Measure only the first `k` of `order`.

    The other arguments are those of `rank`.

    >>> evaluate([0, 1], [0.5, 0.5], [[1, 0], [0, 1]], continuation="given").sum_diversity
    0.25
    """
    options = Options.checked(k, continuation, score_range)
    lists = Lists.single(scores, items)
    rows = index_array(order, "order", len(lists.scores))
    require_distinct(rows, "order")
    past = None
    if history is not None:
        known = index_array(history, "history", len(lists.items))
        past = known, np.array([0, len(known)])
    results = measure_lists(lists, options, rows, np.array([0, len(rows)]), past)
    report: dict[str, Any] = dict.fromkeys(_NEED_CATEGORIES)
    return Report(**report | {name: float(values[0]) for name, values in results.items()})


def measure_lists(
    lists: Lists,
    options: Options,
    rows: Ints,
    offsets: Ints,
    history: tuple[Ints, Ints] | None = None,
    metrics: Collection[str] | None = None,
) -> dict[str, Floats]:
    """The fields of `Report` for an order of each list, with an entry for each list.

    Args:
        options: Only `k`, `continuation` and `score_range` are used.
        rows, offsets: The orders, end to end.
        history: Item indices for each list, end to end, and their offsets.
        metrics: The fields wanted. By default, all that the items allow.
    """
    labelled = isinstance(lists.items, Categories)
    if history is not None and len(history[0]):
        require_categories(lists.items, "history")
    if metrics is None:
        metrics = [field.name for field in fields(Report) if labelled or field.name not in _NEED_CATEGORIES]
    elif not labelled and set(metrics) & set(_NEED_CATEGORIES):
        raise InputError(f"{' and '.join(_NEED_CATEGORIES)} need categories.")
    options = options._replace(method=RELEVANCE, diversity=0.5)
    shown = _shown_lists(lists, options, np.asarray(rows, np.int64), np.asarray(offsets, np.int64))
    given = options._replace(k=None, continuation="given", score_range=None)
    in_order = np.arange(len(shown.scores))

    results = {
        name: rank_lists(shown, given._replace(objective=objective), pinned=in_order, details=False).values
        for name, objective in _OBJECTIVES.items()
        if name in metrics
    }
    if set(metrics) & set(_WALKS):
        count, space = len(lists.offsets) - 1, lists.items._space
        past, past_offsets = history or (np.empty(0, np.int64), np.zeros(count + 1))
        walks = np.empty((count, len(_WALKS)))
        measure_walks(
            space,
            shown.scores,
            shown.points(0, len(shown.scores)),
            shown.offsets,
            lists.items._points[past],
            np.array(past_offsets, np.int64),
            np.zeros(space.label_count, np.uint8),
            walks,
        )
        results |= dict(zip(_WALKS, walks.T, strict=True))
    return {name: results[name] for name in metrics}


def _shown_lists(lists: Lists, options: Options, rows: Ints, offsets: Ints) -> Lists:
    """The orders as lists of their own, cut at `k`, with `p` for scores."""
    counts = np.diff(offsets)
    if options.k is not None and options.k < counts.max(initial=0):
        rows = rows[places(offsets) < options.k]
        offsets = offsets_of(np.minimum(counts, options.k))
    members = rows % max(1, len(lists.items)) if lists.members is None else lists.members[rows]
    return Lists(lists.probabilities(options)[rows], np.array(offsets), lists.items, members, lists.place)

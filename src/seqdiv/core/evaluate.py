"""`evaluate`: what readers can expect from any order."""

from collections.abc import Collection
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seqdiv import _engine
from seqdiv.checks import Floats, Ints, index_array, require_distinct
from seqdiv.core.dispatch import require_categories
from seqdiv.core.lists import Lists
from seqdiv.core.methods import TOPIC_OBJECTIVES
from seqdiv.core.options import Continuation, Options
from seqdiv.core.threads import run_lists
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.items.categories import Categories
from seqdiv.offsets import offsets_of, places

_OBJECTIVES = {
    "sum_diversity": "sum",
    "coverage": "coverage",
    "novelty": "novelty",
    "distinct": "distinct",
    "shares": "shares",
}
_READER_METRICS = ("path", "expected_length", "expected_dcg", "expected_serendipity")


@dataclass(frozen=True)
class Report:
    """Expectations over the places where a reader may leave.

    Attributes:
        sum_diversity: The sum of distances between the accepted items, each pair once.
        coverage: The number of categories among them, or the weight of their aspects. None without either.
        novelty: The sum of each one's distance to the nearest earlier item.
        path: The paper's ordered Hamiltonian path: each step's distance, times the accepted items after it.
        expected_length: How many they are.
        expected_dcg: Their discounted cumulative gain, with `p` as the relevance.
        expected_serendipity: The sum of `p` over those with a category outside the reader's history.
            None without categories.
        distinct: The number of different things among them.
        shares: The value of the objective `shares`. None without categories or aspects.
    """

    sum_diversity: float
    coverage: float | None
    novelty: float
    path: float
    expected_length: float
    expected_dcg: float
    expected_serendipity: float | None
    distinct: float = 0.0
    shares: float | None = None


def evaluate(
    order: ArrayLike,
    scores: ArrayLike,
    items: Items | ArrayLike | None,
    history: Collection[int] | None = None,
    *,
    k: int | None = None,
    continuation: Continuation | None = None,
    score_range: tuple[float, float] | None = None,
    lower_is_better: bool | None = None,
    window: int | None = None,
) -> Report:
    """Measure an order from any system.

    Args:
        order: Distinct item indices, best first. They need not be all the items.
        scores: One score for every item, in or out of `order`.
        history: Indices of the items that the reader knows already, for `expected_serendipity`.
            Without any, every category is new.
        k: Measure only the first `k` of `order`.

    The other arguments are those of `rank`. A `window` applies to the fields that are objectives.

    >>> evaluate([0, 1], [0.5, 0.5], [[1, 0], [0, 1]], continuation="given").sum_diversity
    0.25
    """
    options = Options.among(locals())
    lists = Lists.single(scores, items, options)
    rows = index_array(order, "order", len(lists.scores))
    require_distinct(rows, "order")
    past = None
    if history is not None:
        known = index_array(history, "history", len(lists.items))
        past = known, np.array([0, len(known)])
    results = measure_lists(lists, options, rows, np.array([0, len(rows)]), past)
    report: dict[str, Any] = dict.fromkeys(_lacking(lists.items))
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
        options: Only `k`, `continuation`, `score_range` and `window` are used.
        rows, offsets: The orders, end to end.
        history: Item indices for each list, end to end, and their offsets.
        metrics: The fields wanted. By default, all that the items allow.
    """
    options, count = options.for_items(lists.items), len(lists.offsets) - 1
    lists.warn_of_a_lone_score(options)
    if history is not None and len(history[0]):
        require_categories(lists.items, "history")
    lacking = _lacking(lists.items)
    if metrics is None:
        metrics = [field.name for field in fields(Report) if field.name not in lacking]
    elif set(metrics) & set(lacking):
        raise InputError(f"{' and '.join(lacking)} need categories.")
    rows, offsets = _cut(
        np.ascontiguousarray(rows, np.int64), np.ascontiguousarray(offsets, np.int64), options.k
    )
    known, known_offsets = history or (np.empty(0, np.int64), np.zeros(count + 1, np.int64))
    known, known_offsets = (
        np.ascontiguousarray(known, np.int64),
        np.ascontiguousarray(known_offsets, np.int64),
    )
    valued = [name for name in _OBJECTIVES if name in metrics]
    objectives = [_OBJECTIVES[name] for name in valued]
    request, results = options.request(), np.empty((count, len(_READER_METRICS) + len(valued)))

    def measure_part(first: int, last: int, signal: _engine.Signal) -> None:
        orders, past = (rows, offsets[first : last + 1]), (known, known_offsets[first : last + 1])
        _engine.evaluate(
            request, lists.batch(options, first, last), objectives, orders, past, signal, results[first:last]
        )

    distances = float(np.diff(offsets).max(initial=0)) ** 2 + len(lists.scores) / max(count, 1)
    run_lists(measure_part, lists.offsets, distances * max(16, lists.items._compiled.cost))
    columns = dict(zip((*_READER_METRICS, *valued), results.T, strict=True))
    return {name: columns[name] for name in metrics}


def _lacking(items: Items) -> list[str]:
    """The fields of `Report` that these items cannot give."""
    lacking = [] if items._has_topics else list(TOPIC_OBJECTIVES)
    return lacking if isinstance(items, Categories) else [*lacking, "expected_serendipity"]


def _cut(rows: Ints, offsets: Ints, k: int | None) -> tuple[Ints, Ints]:
    counts = np.diff(offsets)
    if k is None or k >= counts.max(initial=0):
        return rows, offsets
    return rows[places(offsets) < k], offsets_of(np.minimum(counts, k))

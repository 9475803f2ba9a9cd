"""`certify`: an order, with a proof of how far it can be from the best."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from seqdiv import _engine
from seqdiv.checks import number
from seqdiv.core.api import earlier_items, rank_single
from seqdiv.core.batches import is_in_order
from seqdiv.core.dispatch import engine_rules, options_for
from seqdiv.core.lists import Lists
from seqdiv.core.options import Continuation, Objective, Options
from seqdiv.core.results import Ranking
from seqdiv.core.rules import Budget, MinDistance, Rule
from seqdiv.core.threads import run_jobs
from seqdiv.errors import InputError
from seqdiv.items.base import Items


@dataclass(frozen=True, eq=False)
class Proof:
    """An order and a bound on every other.

    Attributes:
        ranking: The best order found; never below `auto`'s.
        upper_bound: No order has a higher value, of those that keep the rules and, under `distinct`,
            open with the top hit.
        gap: `upper_bound / ranking.value - 1`.
    """

    ranking: Ranking
    upper_bound: float
    gap: float


def certify(
    scores: ArrayLike,
    items: Items | ArrayLike | None,
    k: int | None = None,
    *,
    tolerance: float = 0.01,
    time_limit: float = 1.0,
    continuation: Continuation | None = None,
    score_range: tuple[float, float] | None = None,
    objective: Objective | None = None,
    pinned: Collection[int] = (),
    seen: Collection[int] = (),
    lower_is_better: bool | None = None,
    rules: Sequence[Rule] = (),
    window: int | None = None,
) -> Proof:
    """Rank as `auto` does, then prove by branch and bound how close that order is to the best.

    The bound holds for any distances, metric or not, and whenever the search stops. Check `gap`:
    it is above `tolerance` if time, or the search's 250 MB, ran out first.

    Args:
        tolerance: Stop once the gap is proven to be no more than this.
        time_limit: Seconds to search for, not counting the first order.

    The other arguments are those of `rank`, except that a `window` is refused.

    >>> certify([3, 2, 1], [[1, 0], [1, 1], [0, 1]]).gap <= 0.01
    True
    """
    options = Options.among(locals())
    if window is not None:
        raise InputError(
            'certify has no bound under a window. Leave it out, or use method="exact" on a short list.'
        )
    tolerance, time_limit = number(tolerance, "tolerance", 0), number(time_limit, "time_limit", 0)
    lists = Lists.single(scores, items, options)
    options = options_for(options, lists.items)
    pins, earlier = earlier_items(pinned, seen, len(lists.scores))
    in_order = is_in_order(seen, options)
    ranking = rank_single(lists, options, pins, earlier, in_order)
    lists.warn_if_rising(options)

    margin = 1 + 300 * lists.items._compiled.rounding  # distances between close vectors keep fewer digits
    slack = max(1, (1 + tolerance) / margin**3)
    problem = (
        options.request(),
        lists.batch(options, roles=lists.roles(pins, earlier, in_order)),
        engine_rules(lists, options),
    )
    found: list[tuple[float, list[int]]] = []

    def search(signal: _engine.Signal) -> int:
        found.append(_engine.certify(*problem, ranking.indices.tolist(), slack, time_limit, signal))
        return 1

    run_jobs([search], 1)
    [(bound, opening)] = found
    if opening:
        better = rank_single(
            lists._replace(lone=None), options, np.array(opening, np.int64), earlier, in_order
        )
        if better.value > ranking.value and not better.broken and not _drops_more(better, ranking, options):
            ranking = replace(better, guarantee=ranking.guarantee)
    upper_bound = max(bound, ranking.value) * margin
    gap = upper_bound / ranking.value - 1 if ranking.value else math.inf if upper_bound else 0.0
    return Proof(ranking, upper_bound, gap)


def _drops_more(other: Ranking, ranking: Ranking, options: Options) -> bool:
    """Whether `other` is shorter, under rules that put the longest page first."""
    value_decides = any(isinstance(rule, Budget | MinDistance) for rule in options.rules)
    return len(other.indices) < len(ranking.indices) and not value_decides

"""`certify`: an order, with a proof of how far it can be from the best."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from seqdiv.checks import number
from seqdiv.core.lists import Lists, assign_roles
from seqdiv.core.options import Continuation, Objective, Options
from seqdiv.core.rank import Ranking, earlier_items, rank_single
from seqdiv.core.threads import NEVER, run_jobs
from seqdiv.items.base import Items
from seqdiv.methods.branching import NODE, branch, lay_out
from seqdiv.methods.task import OBJECTIVES, Task
from seqdiv.scratch import Flag

_MOST_NODES = 8_000_000


@dataclass(frozen=True, eq=False)
class Proof:
    """An order and a bound on every other.

    Attributes:
        ranking: The best order found; never below `auto`'s.
        upper_bound: No order has a higher value.
        gap: `upper_bound / ranking.value - 1`.
    """

    ranking: Ranking
    upper_bound: float
    gap: float


def certify(
    scores: ArrayLike,
    items: Items | ArrayLike,
    k: int | None = None,
    *,
    tolerance: float = 0.01,
    time_limit: float = 1.0,
    continuation: Continuation = "full",
    score_range: tuple[float, float] | None = None,
    objective: Objective = "sum",
    pinned: Collection[int] = (),
    seen: Collection[int] = (),
) -> Proof:
    """Rank as `auto` does, then prove by branch and bound how close that order is to the best.

    The bound holds for any distances, metric or not, and whenever the search stops. Check `gap`:
    it is above `tolerance` if time, or the search's 250 MB, ran out first.

    Args:
        tolerance: Stop once the gap is proven to be no more than this.
        time_limit: Seconds to search for, not counting the first order and compilation.

    The other arguments are those of `rank`.

    >>> certify([3, 2, 1], [[1, 0], [1, 1], [0, 1]]).gap <= 0.01
    True
    """
    options = Options.checked(k, continuation, score_range, objective=objective)
    tolerance, time_limit = number(tolerance, "tolerance", 0), number(time_limit, "time_limit", 0)
    lists = Lists.single(scores, items)
    pins, earlier = earlier_items(pinned, seen, len(lists.scores))
    ranking = rank_single(lists, options, pins, earlier)
    p, n, space = lists.probabilities(options), len(lists.scores), lists.items._space
    candidates, shown, start, masked = lay_out(
        lists.scores.astype(np.float64),
        p,
        lists.points(0, n),
        assign_roles(lists, pins, earlier),
        space.shared_points,
    )
    fixed, stop, order = start - shown, min(shown + len(ranking.indices), masked), np.arange(masked)
    if start >= stop or (fixed and ranking.reach[fixed - 1] == 0):
        return Proof(ranking, ranking.value, 0.0)

    # The search values the free items alone, as if the pinned ones were always accepted.
    pinned_value = float(ranking.reach[:fixed] @ ranking.gains[:fixed])
    pinned_reach = float(ranking.reach[fixed - 1]) if fixed else 1.0
    value = float(np.cumprod(p[ranking.indices[fixed:]]) @ ranking.gains[fixed:])
    margin = 1 + 300 * space.rounding  # distances between close vectors keep fewer digits
    task = partial(Task, space, candidates[:masked], start, stop, OBJECTIVES.index(objective))
    nodes, bound, found = np.empty(_MOST_NODES, NODE), math.inf, 0

    def search(cancelled: Flag) -> int:
        nonlocal bound, found
        bound, found = branch(task(cancelled), nodes, order, value, max(1, (1 + tolerance) / margin**3))
        return 1

    if not branch.signatures:  # compile before the clock starts
        branch(task(NEVER + 1), nodes, order.copy(), value, 1.0)
    run_jobs([search], 1, time_limit=time_limit)

    if found:
        opening = np.concatenate([ranking.indices[:fixed], candidates["row"][order[start : start + found]]])
        better = rank_single(lists, options, opening, earlier)
        if better.value > ranking.value:
            ranking = replace(better, guarantee=ranking.guarantee)
    upper_bound = max(pinned_value + pinned_reach * bound, ranking.value) * margin
    gap = upper_bound / ranking.value - 1 if ranking.value else math.inf if upper_bound else 0.0
    return Proof(ranking, upper_bound, gap)

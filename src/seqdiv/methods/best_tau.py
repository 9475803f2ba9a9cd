"""Best-tau items (the paper's Algorithm 1).

Finds the tau items with the highest truncated path value, then goes on by p * gain. With L[j] the length of
the path up to position j, equation 7.1 is the sum of reach[j] * L[j] for j < tau. For equal p, equation 6.2
is, up to a factor, the same sum with all terms but the last weighted by 1 - p.

The search is depth-first. What a path can still add is linear in its length so far. The factor is bounded
with the highest p, and the rest by the best walk from its last item, which may revisit items.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seqdiv.checks import Floats, Ints, whole_number
from seqdiv.compiling import allocating, inner
from seqdiv.errors import InputError
from seqdiv.intrinsics import is_set
from seqdiv.items.space import Space, distance
from seqdiv.methods import guarantees
from seqdiv.methods.driver import for_each_list
from seqdiv.methods.extending import Rule, extend
from seqdiv.methods.greedy import GREEDY
from seqdiv.methods.pairing import open_with_pair
from seqdiv.methods.task import SUM, TIE, Method, Records, Task
from seqdiv.scratch import ints, matrix

_MOST_SEQUENCES = 10**16
_MOST_ITEMS = 20_000

_MEMBER = np.dtype(
    [("p", np.float64), ("point", np.int64), ("position", np.int64), ("used", np.int64), ("elder", np.int64)]
)
_LEVEL = np.dtype(
    [
        ("weight", np.float64),  # of reach * L at this depth
        ("factor", np.float64),  # the most that a unit of L is worth from this depth on
        ("longest", np.float64),  # the highest of `walks` at this depth
        ("reach", np.float64),  # these three describe the path before this depth
        ("length", np.float64),
        ("value", np.float64),
        ("member", np.int64),
    ]
)


class _Search(NamedTuple):
    members: Records
    levels: Records
    walks: Floats
    """`walks[depth, u]` bounds what the edges from `depth` on add to a path that ends in u."""


@inner
def _bound_walks(task: Task, search: _Search) -> None:
    members, levels, walks = search
    tau = len(levels) - 1
    for depth in range(tau, 0, -1):
        level, reach = levels[depth], 1.0
        level.factor = level.longest = 0.0
        for ahead in range(tau - depth):
            reach *= members[ahead].p
            level.factor += levels[depth + ahead].weight * reach
        for u in range(len(members)):
            best = 0.0
            if depth < tau and not is_set(task.cancelled):
                worth = level.weight + levels[depth + 1].factor
                most = task.space.diameter * worth
                for v in range(len(members)):
                    p = members[v].p
                    if p * (most + levels[depth + 1].longest) <= best:
                        break
                    if v != u and p * (most + walks[depth + 1, v]) > best:
                        apart = distance(task.space, members[u].point, members[v].point)
                        walk = p * (apart * worth + walks[depth + 1, v])
                        best = walk if walk > best else best
            walks[depth, u] = best
            level.longest = best if best > level.longest else level.longest


@inner
def _best_sequence(task: Task, search: _Search, order: Ints) -> None:
    members, levels, walks = search
    tau, depth, bar = len(levels) - 1, 0, -1.0
    levels[0].reach, levels[0].length, levels[0].value, levels[0].member = 1.0, 0.0, 0.0, -1
    while depth >= 0 and not is_set(task.cancelled):
        level, below = levels[depth], levels[depth + 1]
        level.member += 1
        worth, joined = level.weight + below.factor, depth + task.start > 0
        longest = level.length + (task.space.diameter if joined else 0.0)
        v = level.member
        if (
            v == len(members)
            or level.value + level.reach * members[v].p * (longest * worth + below.longest) <= bar
        ):
            depth -= 1  # p only falls from here
            if depth >= 0:
                members[levels[depth].member].used = 0
            continue
        reach, length = level.reach * members[v].p, level.length
        if members[v].used or level.value + reach * (longest * worth + walks[depth + 1, v]) <= bar:
            continue
        if members[v].elder >= 0 and not members[members[v].elder].used:  # its twin is at least as good here
            continue
        if joined:
            last = members[levels[depth - 1].member].point if depth else task.candidates[task.start - 1].point
            length += distance(task.space, last, members[v].point)
        bound = level.value + reach * (length * worth + walks[depth + 1, v])
        if bound > bar and depth == tau - 1:
            bar = bound * TIE
            for t in range(tau):
                order[task.start + t] = members[levels[t].member].position
        elif bound > bar:
            below.reach, below.length, below.member = reach, length, -1
            below.value = level.value + level.weight * reach * length
            members[v].used = 1
            depth += 1


@allocating
def best_tau(task: Task, settings: Floats, order: Ints) -> None:
    candidates, n, rule = task.candidates, len(order), Rule(SUM, 0.0, 0.0, 1.0, 0.0)
    tau = int(settings[2]) if settings[2] < task.stop - task.start else task.stop - task.start
    listed = task.start + int(settings[3]) if settings[3] < n - task.start else n
    if listed < n:
        opening = open_with_pair(task, order, n)
        extend(task, rule, order, opening, listed, order[:0])
    members, latest, count = np.empty(n, _MEMBER), ints(n, -1), 0
    for position in range(n):
        members[position].used = 0
    for t in range(task.start, listed):
        members[order[t]].used = 1
    for position in range(n):
        if members[position].used:
            member = members[count]
            member.p, member.point = candidates[position].p, candidates[position].point
            member.position, member.used, member.elder = position, 0, latest[candidates[position].slot]
            latest[candidates[position].slot] = count
            count += 1

    levels, top = np.empty(tau + 1, _LEVEL), candidates[task.start].p
    for depth in range(tau + 1):
        levels[depth].weight = 1 - top if top == candidates[-1].p and depth < tau - 1 else 1.0
    search = _Search(members[:count], levels, matrix(tau + 1, count))
    _bound_walks(task, search)
    _best_sequence(task, search, order)
    if not is_set(task.cancelled):
        extend(task, rule, order, task.start + tau, task.stop, order[:0])


_KERNEL = for_each_list(best_tau)


@dataclass(frozen=True)
class BestTau:
    """The paper's best-tau method.

    Args:
        tau: How many opening items are chosen together, 2 or more.
        shortlist: Search only this many items, the first of the greedy order. None searches all.
    """

    tau: int
    shortlist: int | None = None

    def __post_init__(self) -> None:
        whole_number(self.tau, "tau", 2)
        if self.shortlist is not None:
            whole_number(self.shortlist, "shortlist", self.tau)

    def _method(self) -> Method:
        if self.tau == 2:  # the greedy order opens with the best pair, so a shortlist changes nothing
            return GREEDY
        name = f"b{self.tau}i" + ("-h" if self.shortlist else "")
        settings = (min(self.tau, 2**31), min(self.shortlist or 2**31, 2**31))
        return Method(name, _KERNEL, settings, stretches=True, work=self._work, guarantee=self._guarantee)

    def _work(self, n: int, k: int, space: Space) -> float:
        searched, tau = min(n, self.shortlist or n), min(self.tau, k)
        if searched > _MOST_ITEMS or tau > 20 or math.perm(searched, tau) > _MOST_SEQUENCES:
            raise InputError(
                f"tau={self.tau} on {searched:,} items is past the limit of {_MOST_SEQUENCES:.0e} sequences "
                f'and {_MOST_ITEMS:,} items. Use method="auto" or "b4i-h", or a lower tau, or a shortlist.'
            )
        return n * n + math.perm(searched, tau)

    def _guarantee(self, low: float, high: float, n: int) -> float:
        return guarantees.best_tau(self.tau, low, high, n) if self.tau <= n <= (self.shortlist or n) else 0.0

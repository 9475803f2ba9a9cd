"""The best opening pair: the one with the highest p[i] * p[j] * d(i, j)."""

from typing import NamedTuple

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner
from seqdiv.intrinsics import boxed, is_set
from seqdiv.items.space import distance_ceiling, distances
from seqdiv.methods.task import COVERAGE, TIE, Task
from seqdiv.scratch import floats, ints

_WAVE = 16
_TRADES = 4


class _Wave(NamedTuple):
    positions: Ints
    points: Ints
    distances: Floats


@inner
def _best_partner(task: Task, position: int, others: Ints, bar: float, wave: _Wave) -> tuple[int, float]:
    """The one of `others` whose pair with `position` is furthest above `bar`, or -1, and the new bar."""
    space, candidates, first, partner, j = task.space, task.candidates, task.candidates[position], -1, 0
    while j < len(others) and not is_set(task.cancelled):
        count = 0
        while j < len(others) and count < _WAVE:
            second = candidates[others[j]]
            if first.p * second.p * space.diameter <= bar:  # p only falls from here
                j = len(others)
            elif first.p * second.p * distance_ceiling(space, first.point, second.point) > bar:
                wave.positions[count], wave.points[count] = others[j], second.point
                count += 1
            j += 1
        distances(space, first.point, wave.points[:count], wave.distances)
        for h in range(count):
            value = first.p * candidates[wave.positions[h]].p * wave.distances[h]
            if value > bar:
                partner, bar = wave.positions[h], value * TIE
    return partner, bar


@allocating
def open_with_pair(task: Task, order: Ints, among: int) -> int:
    """Put the best pair at the head of `order`, and return where the order goes on.

    If there are more than `among` distinct points, the pair is the best of the first `among`, improved by
    trading partners with the whole list a few times. Places nothing where no pair gains anything, or where
    the list does not open with a pair.
    """
    if task.start > 0 or task.stop < 2 or task.objective == COVERAGE:
        return task.start
    leaders, count = ints(len(task.candidates), 0), 0
    for position in range(len(leaders)):
        if task.candidates[position].slot == position:
            leaders[count] = position
            count += 1
    wave, searched = (
        boxed(_Wave(ints(_WAVE, 0), ints(_WAVE, 0), floats(_WAVE, 0.0))),
        among if among < count else count,
    )
    first, second, bar = 0, -1, 0.0
    for i in range(searched):
        partner, bar = _best_partner(task, leaders[i], leaders[i + 1 : searched], bar, wave)
        if partner >= 0:
            first, second = leaders[i], partner
    for trade in range(_TRADES if searched < count else 0):
        partner, bar = _best_partner(task, first, leaders[:count], bar, wave)
        if partner < 0 and (trade > 0 or second < 0):
            break
        first, second = partner if partner >= 0 else second, first
    if second < 0:
        return 0
    order[0], order[1] = first, second
    return 2

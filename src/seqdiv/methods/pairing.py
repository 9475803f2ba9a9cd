"""The best opening pair: the one with the highest p[i] * p[j] * d(i, j)."""

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner
from seqdiv.intrinsics import is_set
from seqdiv.items.space import distance_ceiling, distances
from seqdiv.methods.task import COVERAGE, TIE, Task
from seqdiv.scratch import floats, ints

_WAVE = 16


@inner
def _best_pair(task: Task, leaders: Ints, hopefuls: Ints, points: Ints, apart: Floats, order: Ints) -> int:
    space, candidates, bar, placed = task.space, task.candidates, 0.0, 0
    for i in range(len(leaders)):
        first, j = candidates[leaders[i]], i + 1
        while j < len(leaders) and not is_set(task.cancelled):
            count = 0
            while j < len(leaders) and count < _WAVE:
                second = candidates[leaders[j]]
                if first.p * second.p * space.diameter <= bar:  # p only falls from here
                    j = len(leaders)
                elif first.p * second.p * distance_ceiling(space, first.point, second.point) > bar:
                    hopefuls[count], points[count] = leaders[j], second.point
                    count += 1
                j += 1
            distances(space, first.point, points[:count], apart)
            for h in range(count):
                value = first.p * candidates[hopefuls[h]].p * apart[h]
                if value > bar:
                    bar, placed, order[0], order[1] = value * TIE, 2, leaders[i], hopefuls[h]
    return placed


@allocating
def open_with_pair(task: Task, order: Ints) -> int:
    """Put the best pair at the head of `order`, and return where the order goes on.

    Places nothing where no pair gains anything, or where the list does not open with a pair.
    """
    if task.start > 0 or task.stop < 2 or task.objective == COVERAGE:
        return task.start
    leaders, count = ints(len(task.candidates), 0), 0
    for position in range(len(leaders)):
        if task.candidates[position].slot == position:
            leaders[count] = position
            count += 1
    hopefuls, points = ints(_WAVE, 0), ints(_WAVE, 0)
    return _best_pair(task, leaders[:count], hopefuls, points, floats(_WAVE, 0.0), order)

"""The best opening pair: the one with the highest p[i] * p[j] * d(i, j)."""

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner
from seqdiv.intrinsics import is_set
from seqdiv.items.space import distances
from seqdiv.methods.task import COVERAGE, TIE, Task

_BLOCK = 16


@inner
def _best_pair(task: Task, leaders: Ints, points: Ints, apart: Floats, order: Ints) -> int:
    candidates, bar, placed = task.candidates, 0.0, 0
    for i in range(len(leaders)):
        p, block = candidates[leaders[i]].p, i + 1
        # p only falls along the list, so the first block that cannot win ends the row.
        while block < len(leaders) and p * candidates[leaders[block]].p * task.space.diameter > bar:
            end = block + _BLOCK if block + _BLOCK < len(leaders) else len(leaders)
            distances(task.space, points[i], points[block:end], apart)
            for j in range(block, end):
                value = p * candidates[leaders[j]].p * apart[j - block]
                if value > bar:
                    bar, placed, order[0], order[1] = value * TIE, 2, leaders[i], leaders[j]
            block = end
        if is_set(task.cancelled):
            break
    return placed


@allocating
def open_with_pair(task: Task, order: Ints) -> int:
    """Put the best pair at the head of `order`, and return where the order goes on.

    Places nothing where no pair gains anything, or where the list does not open with a pair.
    """
    if task.start > 0 or task.stop < 2 or task.objective == COVERAGE:
        return task.start
    candidates, n = task.candidates, len(task.candidates)
    leaders, points, count = np.empty(n, np.int64), np.empty(n, np.int64), 0
    for position in range(n):
        if candidates[position].slot == position:
            leaders[count], points[count] = position, candidates[position].point
            count += 1
    return _best_pair(task, leaders[:count], points, np.empty(_BLOCK, np.float64), order)

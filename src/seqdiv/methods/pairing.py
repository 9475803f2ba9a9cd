"""The best opening pair: the one with the highest p[i] * p[j] * d(i, j)."""

import numpy as np

from seqdiv.checks import Ints
from seqdiv.compiling import allocating, is_set
from seqdiv.items.space import distance
from seqdiv.methods.task import COVERAGE, TIE, Task


@allocating
def open_with_pair(task: Task, order: Ints, exact_up_to: int) -> int:
    """Put the best pair at the head of `order`, and return where the order goes on.

    With more than `exact_up_to` distinct points, takes the top item and its best partner instead.
    Places nothing where no pair gains anything, or where the list does not open with a pair.
    """
    if task.start > 0 or task.stop < 2 or task.objective == COVERAGE:
        return task.start
    candidates = task.candidates
    leaders, count = np.empty(len(candidates), np.int64), 0
    for position in range(len(candidates)):
        if candidates[position].slot == position:
            leaders[count] = position
            count += 1
    bar, placed = 0.0, 0
    for i in range(count if count <= exact_up_to else 1):
        first = candidates[leaders[i]]
        if is_set(task.cancelled):
            break
        for j in range(i + 1, count):
            second = candidates[leaders[j]]
            if first.p * second.p * task.space.diameter <= bar:  # p only falls from here
                break
            value = first.p * second.p * distance(task.space, first.point, second.point)
            if value > bar:
                bar, placed = value * TIE, 2
                order[0], order[1] = leaders[i], leaders[j]
    return placed

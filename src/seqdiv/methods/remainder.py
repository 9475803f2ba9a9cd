"""Two ways to finish an order that a method leaves short: by score, or at random."""

import math

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Ints
from seqdiv.compiling import allocating, inner
from seqdiv.methods.task import Task
from seqdiv.scratch import flags

Stream = NDArray[np.uint64]

_COARSE = 1000 * math.pi


@allocating
def fill_by_score(order: Ints, placed: int) -> None:
    """Put every position that `order[:placed]` lacks after it."""
    taken = flags(len(order))
    for t in range(placed):
        taken[order[t]] = 1
    for position in range(len(order)):
        if not taken[position]:
            order[placed] = position
            placed += 1


@inner
def _mixed(state: np.uint64) -> np.uint64:
    """The output function of SplitMix64."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@inner
def uniform(stream: Stream) -> float:
    """The next number in [0, 1). Numba's own generator is shared state, and so of no use here."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    return (_mixed(stream[0]) >> np.uint64(11)) / 2.0**53


@allocating
def new_stream(task: Task, seed: float) -> Stream:
    """Seeded by `seed` and the list itself: lists draw apart, yet the same alone as in a batch."""
    stream = np.empty(1, np.uint64)
    stream[0], total = _mixed(np.uint64(seed)), 0.0
    for position in range(task.start + 1, len(task.candidates)):
        step = task.candidates[position].row - task.candidates[position - 1].row
        stream[0] = _mixed(stream[0] + np.uint64(step))
        total += task.candidates[position].stated
    # Only the first digits of the mean p count, since rescaling the scores changes its last.
    stream[0] += np.uint64(total / len(task.candidates) * _COARSE)
    return stream


@inner
def shuffle(stream: Stream, order: Ints, start: int, stop: int) -> None:
    """Draw `order[start:stop]` from `order[start:]`."""
    for t in range(start, stop):
        other = t + int(uniform(stream) * (len(order) - t))
        order[t], order[other] = order[other], order[t]

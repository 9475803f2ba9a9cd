"""Each candidate's gain after a growing prefix, worked out only when asked for.

The objectives are defined here: `gain` is the sum of distances to the prefix, the number of categories
that it lacks, or the distance to its nearest item. `ceiling` bounds a gain from what is already known.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inlined, inner
from seqdiv.items.resultant import Resultant, add_point, distance_sum, new_resultant, sum_ceiling
from seqdiv.items.space import COSINE, TABLE, Space, distance
from seqdiv.methods.task import COVERAGE, NOVELTY, SUM

# A smaller mean distance would lose its digits in `distance_sum`.
_TOO_CLOSE = 0.01


class Tally(NamedTuple):
    objective: int
    by_resultant: bool
    prefix: Ints
    """The points of the prefix. Callers keep its size."""
    known: Floats
    """For each slot, its gain after the first `counted[slot]` items of the prefix."""
    counted: Ints
    covered: NDArray[np.uint8]
    resultant: Resultant


@allocating
def new_tally(space: Space, objective: int, slots: int) -> Tally:
    known, counted = np.empty(slots, np.float64), np.empty(slots, np.int64)
    initial = 0.0 if objective == SUM else space.diameter if objective == NOVELTY else space.label_count
    for slot in range(slots):
        known[slot], counted[slot] = initial, 0
    covered = np.empty(space.label_count if objective == COVERAGE else 0, np.uint8)
    for label in range(len(covered)):
        covered[label] = 0
    by_resultant = objective == SUM and space.kind == COSINE
    return Tally(
        objective, by_resultant, np.empty(slots, np.int64), known, counted, covered, new_resultant(space)
    )


@inner
def append(space: Space, tally: Tally, point: int, size: int) -> None:
    """Add `point` to a prefix of `size` items."""
    tally.prefix[size] = point
    if tally.by_resultant:
        add_point(space, tally.resultant, point, size + 1)
    elif tally.objective == COVERAGE:
        for i in range(space.label_starts[point], space.label_starts[point + 1]):
            tally.covered[space.labels[i]] = 1


@inner
def _add_entries(total: float, row: Floats, points: Ints) -> float:
    for point in points:
        total += row[np.uint64(point)]
    return total


@inlined
def gain(space: Space, tally: Tally, slot: int, point: int, size: int, enough: float) -> float:
    """The gain of `point` after `size` items. Under `novelty`, gives up once it is at most `enough`.

    Under `novelty` an empty prefix gives the diameter, which callers count as 0.
    """
    value, counted = tally.known[slot], tally.counted[slot]
    if tally.objective == COVERAGE:
        value, counted = 0.0, size
        for i in range(space.label_starts[point], space.label_starts[point + 1]):
            value += tally.covered[space.labels[i]] == 0
    elif tally.by_resultant and counted < size:
        total = distance_sum(space, tally.resultant, point, size)
        if total > _TOO_CLOSE * size:
            value, counted = total, size
    elif tally.objective == SUM and space.kind == TABLE:
        value, counted = _add_entries(value, space.table[point], tally.prefix[counted:size]), size
    while counted < size and (tally.objective == SUM or value > enough):
        apart = distance(space, point, tally.prefix[counted])
        value = value + apart if tally.objective == SUM else apart if apart < value else value
        counted += 1
    tally.known[slot], tally.counted[slot] = value, counted
    return value


@inlined
def ceiling(space: Space, tally: Tally, slot: int, size: int) -> float:
    """No less than the slot's gain. With a resultant, `update_bounds` must be up to date."""
    if tally.by_resultant:
        return sum_ceiling(tally.resultant, tally.known[slot], size - tally.counted[slot])
    if tally.objective == SUM:
        return tally.known[slot] + (size - tally.counted[slot]) * space.diameter
    return tally.known[slot]

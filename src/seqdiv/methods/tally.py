"""Each candidate's gain after a growing prefix, worked out only when asked for.

The objectives are defined here: `gain` is the sum of distances to the prefix, the number of categories
that it lacks, or the distance to its nearest item.
"""

from typing import NamedTuple

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner
from seqdiv.intrinsics import boxed
from seqdiv.items.resultant import Resultant, add_point, distance_sums, new_resultant
from seqdiv.items.space import COSINE, NEARLY_PARALLEL, TABLE, Space, distance, distances
from seqdiv.methods.task import COVERAGE, NOVELTY, SUM
from seqdiv.scratch import Flag, flags, floats, ints

WAVE = 128
"""How many gains `refresh` takes at once."""


class Tally(NamedTuple):
    objective: int
    by_resultant: bool
    prefix: Ints
    """The points of the prefix. Callers keep its size."""
    known: Floats
    """For each slot, its gain after the first `counted[slot]` items of the prefix."""
    counted: Ints
    totals: Floats
    """Under `sum`, where a table is not much wider than the list: the gain of every point. Else empty."""
    covered: Flag
    resultant: Resultant
    slots: Ints
    points: Ints
    sums: Floats
    """These three are the arguments and scratch space of `refresh`."""


@allocating
def new_tally(space: Space, objective: int, slots: int) -> Tally:
    initial = 0.0 if objective == SUM else space.diameter if objective == NOVELTY else space.label_count
    by_resultant = objective == SUM and space.kind == COSINE
    by_rows = objective == SUM and space.kind == TABLE and len(space.table) <= 4 * slots
    tally = Tally(
        objective,
        by_resultant,
        prefix=ints(slots, 0),
        known=floats(slots, initial),
        counted=ints(slots, 0),
        totals=floats(len(space.table) if by_rows else 0, 0.0),
        covered=flags(space.label_count if objective == COVERAGE else 0),
        resultant=new_resultant(space.vectors.shape[1] if by_resultant else 0),
        slots=ints(WAVE, 0),
        points=ints(WAVE, 0),
        sums=floats(WAVE, 0.0),
    )
    return boxed(tally)


@inner
def append(space: Space, tally: Tally, point: int, size: int) -> None:
    """Add `point` to a prefix of `size` items."""
    tally.prefix[size] = point
    if tally.by_resultant:
        add_point(space, tally.resultant, point, size + 1)
    elif len(tally.totals):
        totals, row = tally.totals, space.table[point]
        for other in range(len(totals)):
            totals[other] += row[other]
    elif tally.objective == COVERAGE:
        for i in range(space.label_starts[point], space.label_starts[point + 1]):
            tally.covered[space.labels[i]] = 1


@inner
def refresh(space: Space, tally: Tally, count: int, size: int) -> None:
    """Work out together the gains of the first `count` of `tally.slots` and `tally.points`.

    Needs a resultant, or distances to a prefix of one item.
    """
    if tally.by_resultant:
        distance_sums(space, tally.resultant, tally.points[:count], size, tally.sums)
    else:
        distances(space, tally.prefix[0], tally.points[:count], tally.sums)
    for i in range(count):
        if tally.sums[i] > NEARLY_PARALLEL * size:  # else `gain` goes by the distances themselves
            tally.known[tally.slots[i]], tally.counted[tally.slots[i]] = tally.sums[i], size


@inner
def gain(space: Space, tally: Tally, slot: int, point: int, size: int, enough: float) -> float:
    """The gain of `point` after `size` items. Under `novelty`, gives up once it is at most `enough`.

    Under `novelty` an empty prefix gives the diameter, which callers count as 0.
    """
    if len(tally.totals):
        return tally.totals[point]
    if tally.by_resultant and tally.counted[slot] < size:
        tally.slots[0], tally.points[0] = slot, point
        refresh(space, tally, 1, size)
    value, counted = tally.known[slot], tally.counted[slot]
    if tally.objective == COVERAGE:
        value, counted = 0.0, size
        for i in range(space.label_starts[point], space.label_starts[point + 1]):
            value += tally.covered[space.labels[i]] == 0
    while counted < size and (tally.objective == SUM or value > enough):
        apart = distance(space, point, tally.prefix[counted])
        value = value + apart if tally.objective == SUM else apart if apart < value else value
        counted += 1
    tally.known[slot], tally.counted[slot] = value, counted
    return value

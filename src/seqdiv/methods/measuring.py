"""What an order is worth: its reach, its gains, and the metrics that need neither gain nor search."""

import math

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, entry
from seqdiv.intrinsics import boxed, is_set
from seqdiv.items.space import Space, distance
from seqdiv.methods.tally import append, gain, new_tally
from seqdiv.methods.task import COVERAGE, Task
from seqdiv.scratch import Flag


@allocating
def measure(result: Task, order: Ints, first_row: int, rows: Ints, reaches: Floats, gains: Floats) -> float:
    """The value of `order[start:stop]`, after the seen items. `reaches` and `gains` may be empty."""
    space, n = result.space, len(order)
    tally, reach, value = new_tally(space, result.objective, n), 1.0, 0.0
    most = (space.diameter + space.label_count) * n * n
    for t in range(result.stop):
        if is_set(result.cancelled):
            break
        candidate, out = result.candidates[order[t]], t - result.start
        reach *= candidate.stated if out >= 0 else 1.0
        # Once false, the terms left cannot change a double, and would be needed only to be shown.
        counts = len(gains) > 0 or reach * most > value * 1e-18
        if out >= 0:
            gained = 0.0
            if counts and (t > 0 or result.objective == COVERAGE):
                gained = gain(space, tally, candidate.slot, candidate.point, t, 0.0)
            value += reach * gained
            rows[out] = first_row + candidate.row
            if len(gains):
                reaches[out], gains[out] = reach, gained
        if counts:
            append(space, tally, candidate.point, t)
    return value


@entry
def measure_walks(
    space: Space,
    ps: Floats,
    points: Ints,
    offsets: Ints,
    history: Ints,
    history_offsets: Ints,
    known: Flag,
    results: Floats,
) -> None:
    """For lists in their given order: the path value, expected length, ExpDCG and ExpSerendipity.

    `history` holds points. `known` has a zero for each label, before and after.
    """
    shared, starts, labels = boxed(space), space.label_starts, space.labels
    for g in range(len(results)):
        own = points[offsets[g] : offsets[g + 1]]
        past = history[history_offsets[g] : history_offsets[g + 1]]
        for point in past:
            for i in range(starts[point], starts[point + 1]):
                known[labels[i]] = 1
        reach, length, path, accepted, dcg, serendipity = 1.0, 0.0, 0.0, 0.0, 0.0, 0.0
        for t in range(len(own)):
            p, point = ps[offsets[g] + t], own[t]
            reach *= p
            if reach == 0:
                break
            length += distance(shared, own[t - 1], point) if t else 0.0
            surprising = False
            if len(known):
                for i in range(starts[point], starts[point + 1]):
                    surprising |= known[labels[i]] == 0
            path += reach * length
            accepted += reach
            dcg += reach * p / math.log2(t + 2)
            serendipity += reach * p * surprising
        results[g, 0], results[g, 1], results[g, 2], results[g, 3] = path, accepted, dcg, serendipity
        for point in past:
            for i in range(starts[point], starts[point + 1]):
                known[labels[i]] = 0

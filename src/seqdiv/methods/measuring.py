"""What an order is worth: its reach, its gains, and the metrics that need neither gain nor search."""

import math

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import entry
from seqdiv.intrinsics import boxed, is_set
from seqdiv.items.space import Space, distance
from seqdiv.methods.tally import append, gain, new_tally
from seqdiv.methods.task import COVERAGE, Records
from seqdiv.scratch import Flag


@entry
def measure(
    space: Space,
    candidates: Records,
    layouts: Records,
    objective: int,
    better_first: bool,
    cancelled: Flag,
    orders: Ints,
    rows: Ints,
    reaches: Floats,
    gains: Floats,
    values: Floats,
) -> None:
    """Write each list's result, end to end, and its value. `reaches` and `gains` may be empty.

    With `better_first`, the more relevant of the first two items leads where they can swap at no cost.
    """
    shared, out = boxed(space), 0
    for g in range(len(layouts)):
        at = layouts[g]
        own, order = candidates[at.first : at.last], orders[at.first : at.last]
        if better_first and objective != COVERAGE and at.start == 0 and at.stop > 1 and order[0] > order[1]:
            order[0], order[1] = order[1], order[0]
        tally, reach, value = new_tally(shared, objective, len(own)), 1.0, 0.0
        most = (space.diameter + space.label_count) * len(own) * len(own)
        for t in range(at.stop):
            if is_set(cancelled):
                return
            candidate = own[order[t]]
            reach *= candidate.stated if t >= at.seen else 1.0
            # Once false, the terms left cannot change a double, and would be needed only to be shown.
            counts = len(gains) > 0 or reach * most > value * 1e-18
            if t >= at.seen:
                gained = 0.0
                if counts and (t > 0 or objective == COVERAGE):
                    gained = gain(shared, tally, candidate.slot, candidate.point, t, 0.0)
                value += reach * gained
                rows[out] = candidate.row
                if len(gains):
                    reaches[out], gains[out] = reach, gained
                out += 1
            if counts:
                append(shared, tally, candidate.point, t)
        values[g] = value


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

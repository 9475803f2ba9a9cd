"""Extend an order greedily by an index of `p` and gain. The greedy steps of most methods are this one.

Candidates are visited by falling `p`, one for each point. A ceiling on its gain skips a candidate,
and a ceiling on all gains ends the step, so the picks are those of a full scan.
"""

from typing import NamedTuple

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inlined, inner, is_set
from seqdiv.items.resultant import MEMORY, sum_ceiling, update_bounds
from seqdiv.methods.tally import Tally, append, ceiling, gain, new_tally
from seqdiv.methods.task import COVERAGE, NOVELTY, SUM, TIE, Flag, Records, Task

RUNNERS_UP = 12
"""How many candidates each checkpoint adds to a shortlist."""

_CERTAIN = 1e100  # the odds of p = 1
_TRACE = 1e-300

_ENTRY = np.dtype([("weight", np.float64), ("bonus", np.float64), ("position", np.int32), ("slot", np.int32)])


class Rule(NamedTuple):
    """index = relevance * p + (flat + linear * p + odds * p / (1 - p)) * gain under `objective`."""

    objective: int
    relevance: float
    flat: float
    linear: float
    odds: float


@inlined
def odds(p: float) -> float:
    return p / (1 - p) if p < 1 else _CERTAIN


@inlined
def _enter(entry: Records, candidates: Records, position: int, rule: Rule) -> None:
    p = candidates[position].p
    entry.weight = rule.flat + rule.linear * p + rule.odds * odds(p)
    # Under `sum`, an item that nobody leaves at is worth placing early even while it gains nothing.
    entry.bonus = rule.odds * 1e50 if p == 1 and rule.odds and rule.objective == SUM else rule.relevance * p
    entry.position, entry.slot = position, candidates[position].slot


@inlined
def _index(entry: Records, gain: float, trace: float) -> float:
    """`trace` puts any gain before none, even where `p` is 0."""
    return entry.bonus + entry.weight * gain + (trace if gain > 0 else 0.0)


@inner
def _scan(
    task: Task,
    tally: Tally,
    queue: Records,
    size: int,
    most: float,
    trace: float,
    indices: Floats,
    best: Ints,
) -> float:
    """Put the places in `queue` of the highest indices into `best`, or -1 past its end.

    `most` is a ceiling on all gains. Returns one that is no higher.
    """
    for j in range(len(best)):
        indices[j], best[j] = -1.0, -1
    bar, highest = -1.0, 0.0
    for i in range(len(queue)):
        entry = queue[i]
        if _index(entry, most, trace) <= bar:
            return most
        value = ceiling(task.space, tally, entry.slot, size)
        if _index(entry, value, trace) > bar:
            enough = (
                (bar - entry.bonus) / entry.weight / TIE
                if tally.objective == NOVELTY and bar > _TRACE
                else 0.0
            )
            value = gain(task.space, tally, entry.slot, task.candidates[entry.position].point, size, enough)
            index = _index(entry, value, trace)
            if index > bar:
                j = len(best) - 1
                while j > 0 and index > indices[j - 1] * TIE:
                    indices[j], best[j] = indices[j - 1], best[j - 1]
                    j -= 1
                indices[j], best[j] = index, i
                bar = indices[-1] * TIE
        highest = value if value > highest else highest
    return highest


@inner
def _fill(queue: Records, task: Task, rule: Rule, taken: Flag) -> int:
    """Queue the best candidate left at each point. Returns how many there are."""
    count = 0
    for position in range(task.start, len(task.candidates)):
        candidate = task.candidates[position]
        if not taken[position] and not taken[len(task.candidates) + candidate.slot]:
            taken[len(task.candidates) + candidate.slot] = 1
            _enter(queue[count], task.candidates, position, rule)
            count += 1
    return count


@inner
def _dequeue(queue: Records, place: int, candidates: Records, rule: Rule, taken: Flag) -> int:
    """Replace an entry with its twin. Without one, the queue's first place falls free: then returns 1."""
    twin = candidates[queue[place].position].twin
    while twin >= 0 and taken[twin]:
        twin = candidates[twin].twin
    if twin < 0:
        for i in range(place, 0, -1):
            queue[i] = queue[i - 1]
        return 1
    while place + 1 < len(queue) and queue[place + 1].position < twin:
        queue[place] = queue[place + 1]
        place += 1
    _enter(queue[place], candidates, twin, rule)
    return 0


@allocating
def extend(task: Task, rule: Rule, order: Ints, start: int, stop: int, shortlist: Ints) -> float:
    """Fill `order[start:stop]` by `rule`. Returns the value of the free part of `order[:stop]`.

    If `shortlist` is not empty, it gets the best candidates of the 1st, 2nd, 4th, 8th, ... step,
    `RUNNERS_UP` a step, as far as it has room. Places left over are not written.
    """
    space, candidates, n = task.space, task.candidates, len(task.candidates)
    tally = new_tally(space, rule.objective, n)
    queue, taken = np.empty(n, _ENTRY), np.empty(2 * n, np.uint8)
    indices, best = np.empty(RUNNERS_UP, np.float64), np.empty(RUNNERS_UP, np.int64)
    for i in range(2 * n):
        taken[i] = 0
    for t in range(start):
        taken[order[t]] = 1
    front, back = 0, _fill(queue, task, rule, taken) if start < stop else 0
    trace = _TRACE if rule.objective != SUM and not rule.flat and not rule.relevance else 0.0
    most, reach, value, listed = tally.known[0], 1.0, 0.0, 0

    for t in range(stop):
        if is_set(task.cancelled):
            break
        if t >= start:
            if tally.by_resultant and t > 0:
                update_bounds(tally.resultant, t)
                most = sum_ceiling(tally.resultant, 0.0, MEMORY)
            elif rule.objective == SUM:
                most = t * space.diameter
            step = t - start + 1
            width = RUNNERS_UP if step & (step - 1) == 0 and listed < len(shortlist) else 1
            if t == 0 and rule.objective != COVERAGE:  # nothing is gained yet, so all indices follow p
                for j in range(width):
                    best[j] = j if j < back else -1
            else:
                most = _scan(task, tally, queue[front:back], t, most, trace, indices[:width], best[:width])
            for j in range(width if width > 1 else 0):
                if best[j] >= 0:
                    shortlist[listed + j] = queue[front + best[j]].position
            listed += width if width > 1 else 0
            order[t] = queue[front + best[0]].position
            front += _dequeue(queue[front:back], best[0], candidates, rule, taken)
        candidate = candidates[order[t]]
        if t >= task.start:
            reach *= candidate.p
            if reach > 0 and (t > 0 or rule.objective == COVERAGE):
                value += reach * gain(space, tally, candidate.slot, candidate.point, t, 0.0)
        append(space, tally, candidate.point, t)
    return value

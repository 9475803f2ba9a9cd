"""Extend an order greedily by an index of `p` and gain. The greedy steps of most methods are this one."""

from typing import Any, NamedTuple

import numpy as np

from seqdiv.checks import Ints
from seqdiv.compiling import allocating, inner
from seqdiv.intrinsics import boxed, is_set
from seqdiv.items.space import ACROSS, ALONG, COSINE
from seqdiv.methods.scanning import ENTRY, TRACE, Step, choose
from seqdiv.methods.tally import WAVE, Tally, append, gain, new_tally
from seqdiv.methods.task import COVERAGE, SUM, Records, Task
from seqdiv.scratch import Flag, flags, floats, ints

RUNNERS_UP = 12
"""How many candidates each checkpoint adds to a shortlist."""

_CERTAIN = 1e100  # the odds of p = 1


class Rule(NamedTuple):
    """index = relevance * p + (flat + linear * p + odds * p / (1 - p)) * gain under `objective`."""

    objective: int
    relevance: float
    flat: float
    linear: float
    odds: float


@inner
def odds(p: float) -> float:
    return p / (1 - p) if p < 1 else _CERTAIN


@inner
def _enter(entry: Any, task: Task, position: int, rule: Rule) -> None:
    candidate = task.candidates[position]
    p, point = candidate.p, candidate.point
    entry.weight = rule.flat + rule.linear * p + rule.odds * odds(p)
    # Under `sum`, an item that nobody leaves at is worth placing early even while it gains nothing.
    entry.bonus = rule.odds * 1e50 if p == 1 and rule.odds and rule.objective == SUM else rule.relevance * p
    entry.position, entry.slot, entry.point = position, candidate.slot, point
    if task.space.kind == COSINE:
        entry.along, entry.across = task.space.bearings[point, ALONG], task.space.bearings[point, ACROSS]


@inner
def _fill(queue: Records, task: Task, rule: Rule, taken: Flag) -> int:
    """Queue the best candidate left at each point. Returns how many there are."""
    count = 0
    for position in range(task.start, len(task.candidates)):
        candidate = task.candidates[position]
        if not taken[position] and not taken[len(task.candidates) + candidate.slot]:
            taken[len(task.candidates) + candidate.slot] = 1
            _enter(queue[count], task, position, rule)
            count += 1
    return count


@inner
def _dequeue(queue: Records, place: int, task: Task, rule: Rule, taken: Flag) -> int:
    """Replace an entry with its twin. Without one, the queue's first place falls free: then returns 1."""
    candidates = task.candidates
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
    _enter(queue[place], task, twin, rule)
    return 0


@inner
def _walk(
    task: Task, rule: Rule, tally: Tally, step: Step, order: Ints, start: int, shortlist: Ints
) -> float:
    space, candidates, queue, taken = task.space, task.candidates, step.queue, step.taken
    for t in range(start):
        taken[order[t]] = 1
    front, back = 0, _fill(queue, task, rule, taken) if start < len(order) else 0
    most, reach, value, listed = tally.known[0], 1.0, 0.0, 0
    for t in range(len(order)):
        if is_set(task.cancelled):
            break
        if t >= start:
            checkpoint = (t - start + 1) & (t - start) == 0 and listed < len(shortlist)
            most = choose(space, tally, queue[front:back], step, RUNNERS_UP if checkpoint else 1, t, most)
            for place in step.best[: RUNNERS_UP if checkpoint else 0]:
                shortlist[listed] = queue[front + (place if place > 0 else 0)].position
                listed += 1
            order[t] = queue[front + step.best[0]].position
            front += _dequeue(queue[front:back], step.best[0], task, rule, taken)
        candidate = candidates[order[t]]
        if t >= task.start and reach > TRACE:
            reach *= candidate.p
            if t > 0 or rule.objective == COVERAGE:
                value += reach * gain(space, tally, candidate.slot, candidate.point, t, 0.0)
        append(space, tally, candidate.point, t)
    return value


@allocating
def extend(task: Task, rule: Rule, order: Ints, start: int, stop: int, shortlist: Ints) -> float:
    """Fill `order[start:stop]` by `rule`. Returns the value of the free part of `order[:stop]`.

    `shortlist` gets the best candidates of the 1st, 2nd, 4th, 8th, ... step, `RUNNERS_UP` a step,
    as far as it has room.
    """
    n = len(task.candidates)
    step = Step(
        TRACE if rule.objective != SUM and not rule.flat and not rule.relevance else 0.0,
        task.cancelled,
        np.empty(n, ENTRY),
        flags(2 * n),
        ints(WAVE, 0),
        floats(WAVE, 0.0),
        ints(RUNNERS_UP, 0),
        floats(RUNNERS_UP, 0.0),
    )
    return _walk(
        task, rule, new_tally(task.space, rule.objective, n), boxed(step), order[:stop], start, shortlist
    )

"""Extend an order greedily by an index of `p` and gain. The greedy steps of most methods are this one.

Candidates are visited by falling `p`, one for each point. A ceiling on its gain skips a candidate,
and a ceiling on all gains ends the step, so the picks are those of a full scan.
"""

from typing import Any, NamedTuple

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner
from seqdiv.intrinsics import boxed, is_set
from seqdiv.items.resultant import sum_ceiling, update_bounds
from seqdiv.items.space import ACROSS, ALONG, COSINE, Space, distance_ceiling, expect
from seqdiv.methods.tally import WAVE, Tally, append, gain, new_tally, refresh
from seqdiv.methods.task import COVERAGE, NOVELTY, SUM, TIE, Records, Task
from seqdiv.scratch import Flag, flags, floats, ints

RUNNERS_UP = 12
"""How many candidates each checkpoint adds to a shortlist."""

_CERTAIN = 1e100  # the odds of p = 1
_TRACE = 1e-300

_ENTRY = np.dtype(
    [
        ("weight", np.float64),
        ("bonus", np.float64),
        ("position", np.int32),
        ("slot", np.uint32),
        ("point", np.uint64),
        ("along", np.float32),
        ("across", np.float32),
    ]
)


class Rule(NamedTuple):
    """index = relevance * p + (flat + linear * p + odds * p / (1 - p)) * gain under `objective`."""

    objective: int
    relevance: float
    flat: float
    linear: float
    odds: float


class _Step(NamedTuple):
    trace: float
    """Added for any gain, which so comes before none even where p is 0."""
    queue: Records
    taken: Flag
    """For each position whether it is placed, then for each slot whether it is queued."""
    hopefuls: Ints
    hopes: Floats
    best: Ints
    indices: Floats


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
def _index(entry: Any, gain: float, trace: float) -> float:
    return entry.bonus + entry.weight * gain + (trace if gain > 0 else 0.0)


@inner
def _admit(step: _Step, width: int, place: int, index: float) -> float:
    """Put a place of the queue among the `width` best. Returns the index that the next must beat."""
    indices, best, j = step.indices, step.best, width - 1
    while j > 0 and index > indices[j - 1] * TIE:
        indices[j], best[j] = indices[j - 1], best[j - 1]
        j -= 1
    indices[j], best[j] = index, place
    return indices[width - 1] * TIE


@inner
def _scan_totals(totals: Floats, queue: Records, step: _Step, width: int, most: float) -> None:
    """`_scan`, where every gain is at hand."""
    bar = -1.0
    for first in range(0, len(queue), 32):
        wave = queue[first : first + 32]
        if wave[0].bonus + wave[0].weight * most <= bar:
            return
        for place in range(len(wave)):
            index = wave[place].bonus + wave[place].weight * totals[wave[place].point]
            if index > bar:
                bar = _admit(step, width, first + place, index)


@inner
def _sift(space: Space, tally: Tally, wave: Records, step: _Step, size: int, bar: float) -> tuple[Any, float]:
    """List the places in `wave` whose ceiling beats the bar. Returns their number and the highest ceiling."""
    known, counted, bounds, by_resultant = (
        tally.known,
        tally.counted,
        tally.resultant.bounds,
        tally.by_resultant,
    )
    hopefuls, hopes, trace = step.hopefuls, step.hopes, step.trace
    count, highest, rise = np.uint64(0), 0.0, space.diameter if tally.objective == SUM else 0.0
    for place in range(len(wave)):
        entry = wave[place]
        old, age = known[entry.slot], size - counted[entry.slot]
        ceiling = (
            sum_ceiling(bounds, old, age, entry.along, entry.across) if by_resultant else old + age * rise
        )
        hope = _index(entry, ceiling, trace)
        hopefuls[count], hopes[count] = place, hope
        count += np.uint64(hope > bar)
        highest = ceiling if ceiling > highest else highest
    return np.int64(count), highest


@inner
def _scan(
    space: Space, tally: Tally, queue: Records, step: _Step, width: int, size: int, most: float
) -> float:
    """Admit the `width` highest indices. `most` is a ceiling on all gains; returns one that is no higher."""
    together = tally.by_resultant or (size == 1 and space.kind == COSINE)
    first, length, bar, highest = 0, 4, -1.0, 0.0
    while first < len(queue):
        if _index(queue[first], most, step.trace) <= bar:
            return most
        wave = queue[first : first + length]
        count, ceiling = _sift(space, tally, wave, step, size, bar)
        if together:
            for i in range(count):
                tally.slots[i], tally.points[i] = wave[step.hopefuls[i]].slot, wave[step.hopefuls[i]].point
            refresh(space, tally, count, size)
        for i in range(count):
            entry = wave[step.hopefuls[i]]
            value = tally.known[entry.slot]
            if step.hopes[i] > bar and (tally.counted[entry.slot] < size or size == 0):
                if i + 1 < count:
                    expect(space, np.int64(wave[step.hopefuls[i + 1]].point))
                falls = tally.objective == NOVELTY and bar > _TRACE
                enough = (bar - entry.bonus) / entry.weight / TIE if falls else 0.0
                value = gain(space, tally, np.int64(entry.slot), np.int64(entry.point), size, enough)
            if _index(entry, value, step.trace) > bar and (tally.counted[entry.slot] == size or value == 0):
                bar = _admit(step, width, first + step.hopefuls[i], _index(entry, value, step.trace))
        # Waves start short, because the bar rises most in the first few.
        first, length = first + length, 2 * length if length < WAVE else length
        highest = ceiling if ceiling > highest else highest
    return highest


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
def _choose(
    space: Space, tally: Tally, queue: Records, step: _Step, width: int, size: int, most: float
) -> float:
    """Put the places of the `width` highest indices into `step.best`, or -1 where the queue is too short."""
    opening = size == 0 and tally.objective != COVERAGE  # nothing is gained yet, so the indices follow p
    for j in range(width):
        step.indices[j], step.best[j] = -1.0, j if opening and j < len(queue) else -1
    if opening:
        return most
    if tally.by_resultant:
        most = update_bounds(tally.resultant, size)
    elif tally.objective == SUM:
        most = size * space.diameter
    elif tally.objective == NOVELTY and size == 1:
        for entry in queue:
            tally.known[entry.slot] = distance_ceiling(space, tally.prefix[0], np.int64(entry.point))
    if len(tally.totals):
        _scan_totals(tally.totals, queue, step, width, most)
        return most
    return _scan(space, tally, queue, step, width, size, most)


@inner
def _walk(
    task: Task, rule: Rule, tally: Tally, step: _Step, order: Ints, start: int, shortlist: Ints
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
            most = _choose(space, tally, queue[front:back], step, RUNNERS_UP if checkpoint else 1, t, most)
            for place in step.best[: RUNNERS_UP if checkpoint else 0]:
                shortlist[listed] = queue[front + (place if place > 0 else 0)].position
                listed += 1
            order[t] = queue[front + step.best[0]].position
            front += _dequeue(queue[front:back], step.best[0], task, rule, taken)
        candidate = candidates[order[t]]
        if t >= task.start and reach > _TRACE:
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
    step = _Step(
        _TRACE if rule.objective != SUM and not rule.flat and not rule.relevance else 0.0,
        np.empty(n, _ENTRY),
        flags(2 * n),
        ints(WAVE, 0),
        floats(WAVE, 0.0),
        ints(RUNNERS_UP, 0),
        floats(RUNNERS_UP, 0.0),
    )
    return _walk(
        task, rule, new_tally(task.space, rule.objective, n), boxed(step), order[:stop], start, shortlist
    )

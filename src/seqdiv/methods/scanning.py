"""One greedy step: find the candidates of highest `bonus + weight * gain`.

The queue holds one candidate for each point, by falling weight. A ceiling on its gain skips a candidate,
and a ceiling on all gains ends the step, so the picks are those of a full scan.
"""

from typing import Any, NamedTuple

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import inner
from seqdiv.intrinsics import is_set
from seqdiv.items.resultant import sum_ceiling, update_bounds
from seqdiv.items.space import COSINE, Space, distance_ceiling, expect
from seqdiv.methods.tally import WAVE, Tally, gain, refresh
from seqdiv.methods.task import COVERAGE, NOVELTY, SUM, TIE, Records
from seqdiv.scratch import Flag

TRACE = 1e-300

ENTRY = np.dtype(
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


class Step(NamedTuple):
    trace: float
    """Added for any gain, which so comes before none even where p is 0."""
    cancelled: Flag
    queue: Records
    taken: Flag
    """For each position whether it is placed, then for each slot whether it is queued."""
    hopefuls: Ints
    hopes: Floats
    best: Ints
    indices: Floats


@inner
def _index(entry: Any, gain: float, trace: float) -> float:
    return entry.bonus + entry.weight * gain + (trace if gain > 0 else 0.0)


@inner
def _admit(step: Step, width: int, place: int, index: float) -> float:
    """Put a place of the queue among the `width` best. Returns the index that the next must beat."""
    indices, best, j = step.indices, step.best, width - 1
    while j > 0 and index > indices[j - 1] * TIE:
        indices[j], best[j] = indices[j - 1], best[j - 1]
        j -= 1
    indices[j], best[j] = index, place
    return indices[width - 1] * TIE


@inner
def _scan_totals(totals: Floats, queue: Records, step: Step, width: int, most: float) -> None:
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
def _sift(space: Space, tally: Tally, wave: Records, step: Step, size: int, bar: float) -> tuple[Any, float]:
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
    space: Space, tally: Tally, queue: Records, step: Step, width: int, size: int, most: float
) -> float:
    """Admit the `width` highest indices. `most` is a ceiling on all gains; returns one that is no higher."""
    together = tally.by_resultant or (size == 1 and space.kind == COSINE)
    first, length, bar, highest = 0, 4, -1.0, 0.0
    while first < len(queue):
        if _index(queue[first], most, step.trace) <= bar or (first > 0 and is_set(step.cancelled)):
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
                falls = tally.objective == NOVELTY and bar > TRACE
                enough = (bar - entry.bonus) / entry.weight / TIE if falls else 0.0
                value = gain(space, tally, np.int64(entry.slot), np.int64(entry.point), size, enough)
            if _index(entry, value, step.trace) > bar and (tally.counted[entry.slot] == size or value == 0):
                bar = _admit(step, width, first + step.hopefuls[i], _index(entry, value, step.trace))
        # Waves start short, because the bar rises most in the first few.
        first, length = first + length, 2 * length if length < WAVE else length
        highest = ceiling if ceiling > highest else highest
    return highest


@inner
def choose(
    space: Space, tally: Tally, queue: Records, step: Step, width: int, size: int, most: float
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

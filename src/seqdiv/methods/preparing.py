"""From scores to candidates: continuation probabilities, score order, and who shares a point."""

import math

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, entry, inner
from seqdiv.methods.sorting import sort_falling
from seqdiv.methods.task import CANDIDATE, Records
from seqdiv.scratch import floats, ints

Scale = tuple[float, float, float, float]
"""The lowest and highest p, then the scores that get them, or NaN for each list's own."""

FREE, SEEN = 0, -1
"""A row's role. A pinned row has its turn instead, counted from 1."""

# Log-odds are kept within this, so that a top `p` of 1 can still be stretched from.
_LOG_ODDS_LIMIT = 14.0


@inner
def _probability(score: float, lowest: float, highest: float, low: float, high: float) -> float:
    if score == -math.inf:
        return 0.0
    if not highest > lowest:
        return (low + high) / 2
    span = highest - lowest
    share = (
        (score - lowest) / span if span < math.inf else (score / 2 - lowest / 2) / (highest / 2 - lowest / 2)
    )
    p = low + (high - low) * share if share > 0 else low
    return p if share < 1 and p < high else high


@inner
def map_scores(scores: Floats, scale: Scale, p: Floats) -> None:
    low, high, lowest, highest = scale
    if math.isnan(lowest):
        lowest, highest = math.inf, -math.inf
        for score in scores:
            lowest = score if -math.inf < score < lowest else lowest
            highest = score if score > highest else highest
    for i in range(len(scores)):
        p[i] = _probability(scores[i], lowest, highest, low, high)


@entry
def map_lists(scores: Floats, offsets: Ints, scale: Scale, p: Floats) -> None:
    for g in range(len(offsets) - 1):
        map_scores(scores[offsets[g] : offsets[g + 1]], scale, p[offsets[g] : offsets[g + 1]])


@inner
def _log_odds(p: float) -> float:
    log_odds = math.log(p / (1 - p))
    return log_odds if log_odds < _LOG_ODDS_LIMIT else _LOG_ODDS_LIMIT


@inner
def stretch(free: Records, diversity: float) -> None:
    """Stretch the log-odds below the top item's by (1 - diversity) / diversity."""
    top = _log_odds(free[0].p)
    for candidate in free:
        if diversity == 1 or candidate.p == free[0].stated:
            candidate.p = free[0].stated
        else:
            fall = (top - _log_odds(candidate.p)) * (1 - diversity) / diversity
            p = 1 / (1 + math.exp(fall - top))
            candidate.p = p if p < free[0].stated else free[0].stated


@inner
def _link_twins(candidates: Records, masked: int, latest: Ints) -> None:
    """`latest` has an entry per point. It holds -1 before and after."""
    for i in range(len(candidates)):
        candidate = candidates[i]
        previous = latest[candidate.point]
        if previous >= 0:
            candidate.slot = candidates[previous].slot
            if i < masked:
                candidates[previous].twin = i
        latest[candidate.point] = i
    for candidate in candidates:
        latest[candidate.point] = -1


@allocating
def prepare(
    scores: Floats, ps: Floats, points: Ints, roles: Ints, by_p: bool, latest: Ints
) -> tuple[Records, int, int, int]:
    """One list's candidates: those seen, those pinned, the free ones, the masked ones.

    Free ones go by falling score; with `by_p`, for a p that may not rise with the score, by falling p first.
    `roles` may be empty. `latest` has a -1 for each point if items can share one, and is otherwise empty.
    Also returns where the pinned, the free and the masked ones begin.
    """
    n = len(scores)
    seen, start, masked = 0, 0, n
    for row in range(n):
        role = roles[row] if len(roles) else FREE
        seen += role == SEEN
        start += role != FREE
        masked -= role == FREE and scores[row] == -math.inf

    rows, keys = ints(n, 0), floats(n, 0.0)
    next_seen, next_free, next_masked = 0, start, masked
    for row in range(n):
        role = roles[row] if len(roles) else FREE
        if role == SEEN:
            rows[next_seen] = row
            next_seen += 1
        elif role != FREE:
            rows[seen + role - 1] = row
        elif scores[row] == -math.inf:
            rows[next_masked] = row
            next_masked += 1
        else:
            rows[next_free], keys[next_free] = row, scores[row]
            next_free += 1
    spare_keys, spare_rows, counts = floats(n, 0.0), ints(n, 0), ints(n + 1, 0)
    sort_falling(keys[start:masked], rows[start:masked], spare_keys, spare_rows, counts)
    if by_p:
        for i in range(start, masked):
            keys[i] = ps[rows[i]]
        sort_falling(keys[start:masked], rows[start:masked], spare_keys, spare_rows, counts)

    candidates = np.empty(n, CANDIDATE)
    for i in range(n):
        candidate, row = candidates[i], rows[i]
        candidate.p, candidate.stated, candidate.row, candidate.point = ps[row], ps[row], row, points[row]
        candidate.slot, candidate.twin = i, -1
    if len(latest):
        _link_twins(candidates, masked, latest)
    return candidates, seen, start, masked

"""From scores to candidates: continuation probabilities, score order, and who shares a point."""

import math

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import entry, inner
from seqdiv.methods.sorting import sort_falling
from seqdiv.methods.task import Records
from seqdiv.scratch import floats, ints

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


@entry
def map_linearly(scores: Floats, offsets: Ints, scale: Floats, p: Floats) -> None:
    """`scale` is (low p, high p, lowest score, highest score), the last two NaN for each list's own."""
    for g in range(len(offsets) - 1):
        own, lowest, highest = scores[offsets[g] : offsets[g + 1]], scale[2], scale[3]
        if math.isnan(lowest):
            lowest, highest = math.inf, -math.inf
            for score in own:
                lowest = score if -math.inf < score < lowest else lowest
                highest = score if score > highest else highest
        for i in range(len(own)):
            p[offsets[g] + i] = _probability(own[i], lowest, highest, scale[0], scale[1])


@inner
def _log_odds(p: float) -> float:
    log_odds = math.log(p / (1 - p))
    return log_odds if log_odds < _LOG_ODDS_LIMIT else _LOG_ODDS_LIMIT


@inner
def _stretch(free: Records, diversity: float) -> None:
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
def _link_twins(candidates: Records, start: int, masked: int, latest: Ints) -> None:
    """`latest` has an entry per point. It holds -1 before and after."""
    for i in range(len(candidates)):
        candidate = candidates[i]
        previous = latest[candidate.point]
        if previous >= 0:
            candidate.slot = candidates[previous].slot
            if previous >= start and i < masked:
                candidates[previous].twin = i
        latest[candidate.point] = i
    for candidate in candidates:
        latest[candidate.point] = -1


@entry
def prepare(
    scores: Floats,
    ps: Floats,
    points: Ints,
    roles: Ints,
    offsets: Ints,
    by_p: bool,
    diversity: float,
    k: int,
    shared_points: int,
    candidates: Records,
    layouts: Records,
    orders: Ints,
) -> None:
    """Lay out the lists between `offsets` in `candidates`, `layouts` and `orders`.

    Free rows go by falling score; with `by_p`, for a p that may not rise with the score, by falling p first.
    `roles` may be empty. `shared_points` is the number of points if items can share one, else 0.
    """
    size = len(candidates)
    rows, keys = ints(size, 0), floats(size, 0.0)
    spare_rows, spare_keys = ints(size + 1, 0), floats(size, 0.0)
    counts, latest = ints(size + 1, 0), ints(shared_points, -1)

    for g in range(len(layouts)):
        at, n = layouts[g], offsets[g + 1] - offsets[g]
        at.first, at.last = offsets[g], offsets[g + 1]
        seen, start, masked = 0, 0, n
        for row in range(offsets[g], offsets[g + 1]):
            score, role = scores[row], roles[row] if len(roles) else FREE
            seen += role == SEEN
            start += role != FREE
            masked -= role == FREE and score == -math.inf
        at.seen, at.start, at.masked, at.stop = seen, start, masked, seen + k if k < n - seen else n

        next_seen, next_free, next_masked = 0, start, masked
        for row in range(offsets[g], offsets[g + 1]):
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
        sort_falling(keys[start:masked], rows[start:masked], spare_keys, spare_rows, counts)
        if by_p:
            for i in range(start, masked):
                keys[i] = ps[rows[i]]
            sort_falling(keys[start:masked], rows[start:masked], spare_keys, spare_rows, counts)

        own = candidates[at.first : at.last]
        for i in range(n):
            candidate, row = own[i], rows[i]
            candidate.p, candidate.stated, candidate.row, candidate.point = ps[row], ps[row], row, points[row]
            candidate.slot, candidate.twin = i, -1
            orders[at.first + i] = i
        if shared_points:
            _link_twins(own, start, masked, latest)
        if diversity != 0.5 and start < masked:
            _stretch(own[start:masked], diversity)

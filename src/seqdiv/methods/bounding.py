"""Upper bounds on what a path can still gain. None of them needs the triangle inequality.

Gains against the path itself are fixed numbers, so the odds order collects the most of them. Under `coverage`
and `novelty` gains only fall, and that is the whole bound. Under `sum` the further items also gain from each
other: at most `caps[j]` for j of them, and the highest p left make a long visit most likely.
"""

from typing import NamedTuple

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner
from seqdiv.intrinsics import boxed, is_set
from seqdiv.items.space import TABLE, Space
from seqdiv.methods.board import Board, effect
from seqdiv.methods.extending import odds
from seqdiv.methods.sorting import sort_falling
from seqdiv.methods.task import SUM
from seqdiv.scratch import Flag, floats, ints

# Further picks than this are bounded as if there were no k.
_MOST_COUNTED = 64
_MIXING_STEPS = 400


class Scratch(NamedTuple):
    keys: Floats
    members: Ints
    spare_keys: Floats
    spare_members: Ints
    counts: Ints
    best: Floats


@allocating
def new_scratch(size: int) -> Scratch:
    keys, members = floats(size, 0.0), ints(size, 0)
    spare_keys, spare_members = floats(size, 0.0), ints(size, 0)
    counts, best = ints(size + 1, 0), floats(_MOST_COUNTED + 1, 0.0)
    return boxed(Scratch(keys, members, spare_keys, spare_members, counts, best))


@inner
def fixed_gains_bound(
    p: Floats, gains: Floats, extra: float, used: Flag, picks: int, scratch: Scratch
) -> float:
    """The best value of `picks` unused members, if each gained `gains + extra` wherever it stood."""
    count = 0
    for x in range(len(p)):
        if not used[x]:
            scratch.keys[count], scratch.members[count] = odds(p[x]) * (gains[x] + extra), x
            count += 1
    sort_falling(
        scratch.keys[:count], scratch.members, scratch.spare_keys, scratch.spare_members, scratch.counts
    )
    counted = picks < count and picks <= _MOST_COUNTED
    best, value = scratch.best, 0.0
    for taken in range(len(best)):
        best[taken] = 0.0
    for i in range(count - 1, -1, -1):
        x = scratch.members[i]
        value = p[x] * (gains[x] + extra + value)
        for taken in range(picks if counted else 0, 0, -1):
            with_x = p[x] * (gains[x] + extra + best[taken - 1])
            best[taken] = with_x if with_x > best[taken] else best[taken]
    return best[picks] if counted else value


@inner
def capped_bound(p: Floats, used: Flag, picks: int, caps: Floats, had: float) -> float:
    """The most that `picks` unused members add to `had`, if j of them bring it to `caps[j]` at most."""
    reach, value, taken = 1.0, 0.0, 0
    for x in range(len(p)):
        if taken == picks or reach < 1e-40:
            break
        if not used[x]:
            reach *= p[x]
            taken += 1
            if caps[taken] > had:
                value += reach * (caps[taken] - had)
                had = caps[taken]
    return value


@allocating
def set_caps(space: Space, board: Board, scratch: Scratch, cancelled: Flag) -> Floats:
    """For each m, a rising bound on the sum of distances within any m members.

    Jaccard, Euclidean and cosine distances are of negative type: x'Dx is concave where the entries of x have
    a fixed sum. So it lies under its tangent at m times any mix w of members. With h = Dw, a set has at most
    m * (its sum of h) - m^2 * w'h / 2. Frank-Wolfe steps find a mix that makes this small.
    """
    size, h, own = len(board.p), scratch.keys, 0.0
    concave = board.objective == SUM and (space.kind != TABLE or len(space.masks) > 0)
    for x in range(size):
        h[x] = 0.0
    for step in range(_MIXING_STEPS if concave else 0):
        if is_set(cancelled):
            break
        furthest = scratch.members[:1]
        furthest[0] = 0
        for x in range(size):
            furthest[0] = x if h[x] > h[furthest[0]] else furthest[0]
        row, share = board.effects[effect(space, board, furthest, 0)], 2 / (step + 2)
        own = (1 - share) * ((1 - share) * own + 2 * share * h[furthest[0]])
        for x in range(size):
            h[x] += share * (row[x] - h[x])
    concave &= own > 0
    sort_falling(h, scratch.members, scratch.spare_keys, scratch.spare_members, scratch.counts)
    caps, highest = floats(size + 1, 0.0), 0.0
    for m in range(1, size + 1):
        highest += h[m - 1]
        cap, tangent = space.diameter * m * (m - 1) / 2, (m * highest - m * m * own / 2) * (1 + 1e-4)
        cap = tangent if concave and tangent < cap else cap
        caps[m] = cap if cap > caps[m - 1] else caps[m - 1]
    return caps

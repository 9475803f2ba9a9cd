"""Improve a path of board members by local moves.

The one move takes a member out and puts in the best member at the best place. That covers replacing,
inserting, pulling forward and pushing back. Prefix gains and suffix values price all of them at once:
putting x in before position t is worth

    value before t + reach before t * p[x] * (gain of x at t + the rest's value with x before it).
"""

from typing import NamedTuple

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner
from seqdiv.intrinsics import boxed, is_set
from seqdiv.items.space import Space
from seqdiv.methods.board import Board, after, apply, effect
from seqdiv.methods.extending import odds
from seqdiv.methods.task import SUM
from seqdiv.scratch import Flag, copy, floats, ints, matrix

# The factors by which a move must raise the value to be made, and to have every position tried again.
_PROGRESS, _WORTH_A_ROUND = 1 + 1e-7, 1 + 5e-5

_STEP = np.dtype([("reach", np.float64), ("value", np.float64), ("effect", np.int64)])


class Workspace(NamedTuple):
    gains: Floats
    """Row t holds every member's gain after t steps of the path."""
    steps: np.ndarray
    """The reach and value before each step, and its row of effects."""
    later: Floats
    free_p: Floats
    """Each member's p, or 0 while it is on the path."""
    rest: Ints


@allocating
def new_workspace(board: Board, length: int) -> Workspace:
    size = len(board.p)
    gains, steps = matrix(length + 1, size), np.empty(length + 1, _STEP)
    copy(board.base, gains[0])
    steps[0].reach, steps[0].value = 1.0, 0.0
    work = Workspace(gains, steps, floats(size, 0.0), floats(size, 0.0), ints(length, 0))
    return boxed(work)


@inner
def follow(space: Space, board: Board, work: Workspace, path: Ints, first: int, last: int) -> float:
    """Update the workspace for steps `first` to `last` of the path. Returns the value after them."""
    for t in range(first, last):
        step, following, member = work.steps[t], work.steps[t + 1], path[t]
        step.effect = effect(space, board, path, t)
        following.reach = step.reach * board.p[member]
        following.value = step.value + following.reach * work.gains[t, member] * (1.0 if t else board.opening)
        apply(board.objective, work.gains[t], board.effects[step.effect], work.gains[t + 1])
    return work.steps[last].value


@inner
def _mark_free(board: Board, work: Workspace, path: Ints) -> None:
    copy(board.p, work.free_p)
    for member in path:
        work.free_p[member] = 0.0


@inner
def _best_insertion(board: Board, work: Workspace, rest: Ints, bar: float) -> tuple[int, int]:
    """The place and member that take the value of `rest` furthest above `bar`; -1 if none does."""
    later, free_p, place, choice = work.later, work.free_p, -1, -1
    _mark_free(board, work, rest)
    for x in range(len(later)):
        later[x] = 0.0
    for t in range(len(rest), -1, -1):
        step, gains, counts = work.steps[t], work.gains[t], 1.0 if t else board.opening
        needed, found, objective = (bar - step.value) / step.reach, 0, board.objective
        if t < len(rest):
            p, gain, effects = board.p[rest[t]], gains[rest[t]], board.effects[step.effect]
            for x in range(len(later)):
                later[x] = value = p * (after(objective, gain, effects[x]) + later[x])
                found += free_p[x] * (counts * gains[x] + value) > needed
        else:
            found = 1
        for x in range(len(later) if found else 0):
            value = step.value + step.reach * free_p[x] * (counts * gains[x] + later[x])
            if value > bar and free_p[x] > 0:
                bar, place, choice = value * (1 + 1e-12), t, x
    return place, choice


@inner
def descend(
    space: Space, board: Board, work: Workspace, path: Ints, out: int, cancelled: Flag
) -> tuple[float, int]:
    """Make moves, taking out position `out` first, until none helps. Returns the value and the tries."""
    length = len(path)
    rest, value = work.rest[: length - 1], follow(space, board, work, path, 0, length)
    unchanged, failures, tried = length, 0, 0
    while failures < length and not is_set(cancelled):
        for t in range(length - 1):
            rest[t] = path[t + (t >= out)]
        follow(space, board, work, rest, out if out < unchanged else unchanged, length - 1)
        place, member = _best_insertion(board, work, rest, value * _PROGRESS)
        unchanged, failures, tried = out, failures + 1, tried + 1
        if place >= 0:
            for t in range(length - 1):
                path[t + (t >= place)] = rest[t]
            path[place] = member
            before, value = value, follow(space, board, work, path, place, length)
            unchanged, failures = length, 0 if value > before * _WORTH_A_ROUND else failures
        out = out + 1 if out + 1 < length else 0
    return value, tried


@inner
def rebuild(space: Space, board: Board, work: Workspace, path: Ints, kept: int) -> None:
    """Keep `path[:kept]`, and choose the rest again by the odds index."""
    follow(space, board, work, path, 0, kept)
    weights = work.later
    for x in range(len(weights)):
        weights[x] = odds(board.p[x])
    for t in range(len(path)):
        if t >= kept:
            best, gains = -1.0, work.gains[t]
            for x in range(len(weights)):
                if weights[x] * gains[x] > best and weights[x] >= 0:
                    best, path[t] = weights[x] * gains[x], x
            follow(space, board, work, path, t, t + 1)
        weights[path[t]] = -1.0


@inner
def drop_idle(space: Space, board: Board, work: Workspace, path: Ints) -> int:
    """Where gains only fall, close the path up over members that gain nothing. Returns its new length."""
    if board.objective == SUM:
        return len(path)
    follow(space, board, work, path, 0, len(path))
    length = 0
    for t in range(len(path)):
        if work.gains[t, path[t]] > 0:
            path[length] = path[t]
            length += 1
    return length

"""All gains of a small set of candidates at once, for the methods that search.

Placing a member changes every gain by its *effect*: a row of distances, or under `coverage` a row of
lost categories. `after` applies an effect, so one search serves all three objectives.
"""

from typing import NamedTuple

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner
from seqdiv.intrinsics import boxed
from seqdiv.items.space import Space, distances
from seqdiv.methods.tally import append, gain, new_tally
from seqdiv.methods.task import COVERAGE, NOVELTY, Task
from seqdiv.scratch import Flag, floats, ints, matrix

_CACHED_ENTRIES = 2**24
_FRESH = 2


class Board(NamedTuple):
    objective: int
    opening: float
    """What the first gain counts for: 0 under `novelty` with no earlier item, else 1."""
    p: Floats
    points: Ints
    base: Floats
    """The gains after the earlier items."""
    effects: Floats
    owners: Ints
    """Whose row each row of `effects` is."""
    covered: Flag


@allocating
def new_board(task: Task, positions: Ints) -> Board:
    """A board of the candidates at `positions`. Up to 4,096 members, no effect is worked out twice."""
    size = len(positions)
    tally = new_tally(task.space, task.objective, task.start + size)
    for t in range(task.start):
        append(task.space, tally, task.candidates[t].point, t)
    p, points, base = floats(size, 0.0), ints(size, 0), floats(size, 0.0)
    for x in range(size):
        p[x], points[x] = task.candidates[positions[x]].p, task.candidates[positions[x]].point
        base[x] = gain(task.space, tally, x, points[x], task.start, 0.0)
    owners = ints(size if size * size <= _CACHED_ENTRIES else _CACHED_ENTRIES // size, -1)
    opening = 0.0 if task.objective == NOVELTY and task.start == 0 else 1.0
    effects = matrix(len(owners), size)
    return boxed(Board(task.objective, opening, p, points, base, effects, owners, tally.covered))


@inner
def _lost_categories(space: Space, board: Board, path: Ints, t: int, row: Floats) -> None:
    starts, labels, marks = space.label_starts, space.labels, board.covered
    point = board.points[path[t]]
    for i in range(starts[point], starts[point + 1]):
        marks[labels[i]] = marks[labels[i]] or _FRESH
    for earlier in path[:t]:
        for i in range(starts[board.points[earlier]], starts[board.points[earlier] + 1]):
            marks[labels[i]] &= 1
    for x in range(len(row)):
        lost = 0
        for i in range(starts[board.points[x]], starts[board.points[x] + 1]):
            lost += marks[labels[i]] == _FRESH
        row[x] = -lost
    for i in range(starts[point], starts[point + 1]):
        marks[labels[i]] &= 1


@inner
def _work_out(space: Space, board: Board, path: Ints, t: int, home: int) -> None:
    member, row, points = path[t], board.effects[home], board.points
    if board.objective == COVERAGE:  # depends on the path, so it has no owner
        _lost_categories(space, board, path, t, row)
        return
    distances(space, points[member], points, row)
    board.owners[home] = member


@inner
def effect(space: Space, board: Board, path: Ints, t: int) -> int:
    """The row of `board.effects` with the effect of `path[t]`, placed after `path[:t]`."""
    home = path[t] if path[t] < len(board.owners) else path[t] % len(board.owners)
    if board.owners[home] != path[t]:
        _work_out(space, board, path, t, home)
    return home


@inner
def after(objective: int, gain: float, effect: float) -> float:
    return (effect if effect < gain else gain) if objective == NOVELTY else gain + effect


@inner
def apply(objective: int, gains: Floats, effects: Floats, result: Floats) -> None:
    for x in range(len(gains)):
        result[x] = after(objective, gains[x], effects[x])

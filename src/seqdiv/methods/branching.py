"""Best-first branch and bound over the openings of a list.

Of the best orders, take the one whose positions come first in dictionary order. It has no neighbours that
gain from a swap, it has twins in their own order, and it opens with the better of its first two items where
they swap at no cost. Paths that break one of these rules are not followed.
"""

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import entry, inner
from seqdiv.intrinsics import boxed, is_set
from seqdiv.methods.board import Board, after, effect, new_board
from seqdiv.methods.bounding import Scratch, capped_bound, fixed_gains_bound, new_scratch, set_caps
from seqdiv.methods.local_search import Workspace, follow, new_workspace
from seqdiv.methods.preparing import prepare
from seqdiv.methods.task import COVERAGE, SUM, TIE, Records, Task
from seqdiv.scratch import Flag, flags, ints

_MOST_GAINS = 2**24

NODE = np.dtype(
    [
        ("bound", np.float64),
        ("parent", np.int32),
        ("member", np.int32),
        ("depth", np.int32),
        ("refined", np.int32),
    ]
)


@inner
def _push(heap: Ints, size: int, nodes: Records, node: int) -> None:
    while size > 0 and nodes[heap[(size - 1) // 2]].bound < nodes[node].bound:
        heap[size] = heap[(size - 1) // 2]
        size = (size - 1) // 2
    heap[size] = node


@inner
def _pop(heap: Ints, size: int, nodes: Records) -> int:
    top, last, at = heap[0], heap[size - 1], 0
    while 2 * at + 2 < size:
        child = 2 * at + 1
        child += child + 2 < size and nodes[heap[child + 1]].bound > nodes[heap[child]].bound
        if nodes[heap[child]].bound <= nodes[last].bound:
            break
        heap[at], at = heap[child], child
    heap[at] = last
    return top


@inner
def _move_to(nodes: Records, node: int, path: Ints, depth: int, used: Flag) -> int:
    """Turn `path[:depth]` into the node's path. Returns how many steps the two share."""
    for member in path[:depth]:
        used[member] = 0
    shared = depth if depth < nodes[node].depth else nodes[node].depth
    for t in range(nodes[node].depth - 1, -1, -1):
        shared = t if t < shared and path[t] != nodes[node].member else shared
        path[t] = nodes[node].member
        used[path[t]] = 1
        node = nodes[node].parent
    return shared


@inner
def _further(
    task: Task,
    board: Board,
    gains: Floats,
    extra: float,
    used: Flag,
    picks: int,
    caps: Floats,
    scratch: Scratch,
) -> float:
    value = fixed_gains_bound(board.p, gains, extra if task.objective == SUM else 0.0, used, picks, scratch)
    return value + capped_bound(board.p, used, picks, caps, 0.0) if task.objective == SUM else value


@inner
def _dominated(task: Task, board: Board, work: Workspace, path: Ints, depth: int, x: int, row: int) -> bool:
    """Whether x, placed after the path, should rather come before its last member, whose effect is `row`."""
    if depth == 0:
        return False
    last, gains = path[depth - 1], work.gains[depth - 1]
    if depth == 1 and task.start == 0 and task.objective != COVERAGE:
        return x < last
    both = board.p[last] * board.p[x]
    as_is = board.p[last] * gains[last] + both * work.gains[depth, x]
    swapped = board.p[x] * gains[x] + both * after(task.objective, gains[last], board.effects[row, x])
    return swapped > as_is * TIE


@entry
def lay_out(
    scores: Floats, ps: Floats, points: Ints, roles: Ints, shared_points: int
) -> tuple[Records, int, int, int]:
    """`prepare`, by falling p, for a caller in Python."""
    return prepare(scores, ps, points, roles, True, ints(shared_points, -1))


@entry
def branch(given: Task, nodes: Records, order: Ints, value: float, slack: float) -> tuple[float, int]:
    """Search until no path can be worth more than `slack` times the best value known, or `nodes` is full,
    or until cancelled.

    Values count the free items only. Returns a bound on all of them, and the length of the opening written
    to `order` if one was found that beats `value`, else 0.
    """
    task = boxed(
        Task(boxed(given.space), given.candidates, given.start, given.stop, given.objective, given.cancelled)
    )
    n, picks = len(order) - task.start, task.stop - task.start
    positions, used = ints(n, 0), flags(n)
    for x in range(n):
        positions[x] = task.start + x
    board, scratch = new_board(task, positions), new_scratch(n)
    elder = ints(n, -1)  # the twin that each member must follow
    for x in range(n):
        if task.candidates[task.start + x].twin >= 0:
            elder[task.candidates[task.start + x].twin - task.start] = x
    caps = set_caps(task.space, board, scratch, task.cancelled)
    deepest = picks if picks * n < _MOST_GAINS else _MOST_GAINS // n
    work, path, found = new_workspace(board, deepest), ints(deepest, 0), 0
    heap = np.empty(len(nodes), dtype=np.int64)  # not filled, so only the part in use takes memory
    nodes[0].bound, nodes[0].depth, nodes[0].refined, heap[0] = np.inf, 0, 0, 0
    count, waiting, depth, closed = 1, 1, 0, 0.0  # `closed` bounds every path that was given up

    while waiting and nodes[heap[0]].bound > value * slack:
        if nodes[0].refined and (is_set(task.cancelled) or count + n > len(nodes)):
            break
        at = _pop(heap, waiting, nodes)
        node, waiting = nodes[at], waiting - 1
        shared, depth = _move_to(nodes, at, path, depth, used), node.depth
        so_far, reach = follow(task.space, board, work, path, shared, depth), work.steps[depth].reach
        if so_far > value * TIE:
            value, found = so_far, depth
            for t in range(depth):
                order[task.start + t] = task.start + path[t]
        if depth == picks:
            continue
        gains = work.gains[depth]
        if not node.refined:
            further = _further(task, board, gains, 0.0, used, picks - depth, caps, scratch)
            further *= board.opening if picks == 1 else 1.0
            if (
                task.objective == SUM and task.start == 0
            ):  # the caps also hold for the path and the rest together
                had = 0.0
                for t in range(depth):
                    had += work.gains[t, path[t]]
                whole = capped_bound(board.p, used, picks - depth, caps[depth:], had)
                further = whole if whole < further else further
            node.bound = so_far + reach * further if so_far + reach * further < node.bound else node.bound
            node.refined = 1
            if node.bound > value * slack and depth < deepest:
                _push(heap, waiting, nodes, at)
                waiting += 1
            elif node.bound > closed:
                closed = node.bound
            continue
        # One bound for what follows any child: it adds at most the diameter to each gain.
        after_any = _further(task, board, gains, task.space.diameter, used, picks - depth - 1, caps, scratch)
        row = effect(task.space, board, path, depth - 1) if depth else 0
        for x in range(n):
            if (
                used[x]
                or (elder[x] >= 0 and not used[elder[x]])
                or _dominated(task, board, work, path, depth, x, row)
            ):
                continue
            bound = so_far + reach * board.p[x] * (gains[x] * (1.0 if depth else board.opening) + after_any)
            bound = bound if bound < node.bound else node.bound
            if bound > value * slack:
                child = nodes[count]
                child.bound, child.parent, child.member, child.depth, child.refined = (
                    bound,
                    at,
                    x,
                    depth + 1,
                    0,
                )
                _push(heap, waiting, nodes, count)
                count, waiting = count + 1, waiting + 1
            elif bound > closed:
                closed = bound

    bound = nodes[heap[0]].bound if waiting and nodes[heap[0]].bound > closed else closed
    return bound if bound > value else value, found

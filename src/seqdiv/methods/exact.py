"""The best order, by dynamic programming over subsets.

What can still be gained depends only on the set A placed so far:
V(A) = max over j of p[j] * (gain(j | A) + V(A + j)). Only sets smaller than k are needed. A set of rising
members a[0], a[1], ... is stored at its rank among those of its size: the sum of C(a[i], i + 1).
"""

import math
from typing import NamedTuple

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner
from seqdiv.errors import InputError
from seqdiv.intrinsics import is_set
from seqdiv.items.space import Space
from seqdiv.methods.board import Board, apply, effect, new_board
from seqdiv.methods.driver import for_each_list
from seqdiv.methods.task import OBJECTIVES, SUM, TIE, Method, Task
from seqdiv.scratch import copy, floats, ints, matrix

_MOST_ITEMS = 22
_MOST_STEPS = _MOST_ITEMS * 2**_MOST_ITEMS
_LONGEST_LIST = 4096


class _Table(NamedTuple):
    binomials: Ints
    firsts: Ints
    """Where the sets of each size begin in `values`."""
    values: Floats
    path: Ints
    """The current set, from its highest member down."""
    gains: Floats
    """Row t holds the gains after `path[:t]`."""


@inner
def _best_next(space: Space, board: Board, table: _Table, size: int, unchanged: int) -> tuple[float, int]:
    """V of the set in `path[:size]`, and the member to place next. `gains` is right up to row `unchanged`."""
    binomials, firsts, values, path, gains = table
    for t in range(unchanged, size):
        apply(board.objective, gains[t], board.effects[effect(space, board, path, t)], gains[t + 1])
    rank = 0  # of A + j, without the term of j itself
    for t in range(size):
        rank += binomials[path[t], size - t + 1]
    best, choice, below, useful = -1.0, -1, 0, False
    for j in range(len(board.p)):
        if below < size and path[size - 1 - below] == j:
            below += 1
            rank += binomials[j, below] - binomials[j, below + 1]
            continue
        gain = gains[size, j]
        later = values[firsts[size + 1] + rank + binomials[j, below + 1]] if size + 1 < len(path) else 0.0
        value = board.p[j] * ((gain if size else gain * board.opening) + later)
        # Where gains only fall, an item that gains nothing is never needed before one that does.
        helps = gain > 0 or board.objective == SUM
        if helps > useful or (helps == useful and value > best * TIE):
            best, choice, useful = value, j, helps
    return best, choice


@inner
def _next_set(path: Ints, size: int) -> int:
    """Step to the set of the next rank. Returns how many members at the front of `path` stay."""
    t = size - 1
    while t > 0 and path[t] + 1 == path[t - 1]:
        path[t] = size - 1 - t
        t -= 1
    path[t] += 1
    return t


@allocating
def exact(task: Task, settings: Floats, order: Ints) -> None:
    board = new_board(task, order[task.start :])
    n, k = len(board.p), task.stop - task.start
    binomials, firsts = np.empty((n + 1, k + 2), np.int64), ints(k + 1, 0)
    for a in range(n + 1):
        for b in range(k + 2):
            binomials[a, b] = binomials[a - 1, b - 1] + binomials[a - 1, b] if a and b else b == 0
    for size in range(k):
        firsts[size + 1] = firsts[size] + binomials[n, size]
    path, gains = ints(k, 0), matrix(k, n)
    table = _Table(binomials, firsts, floats(firsts[k], 0.0), path, gains)
    copy(board.base, gains[0])

    for size in range(k - 1, 0, -1):
        for t in range(size):
            path[t] = size - 1 - t
        unchanged = 0
        for at in range(firsts[size], firsts[size + 1]):
            if is_set(task.cancelled):
                return
            table.values[at] = _best_next(task.space, board, table, size, unchanged)[0]
            unchanged = _next_set(path, size)

    for size in range(k):
        choice, t = _best_next(task.space, board, table, size, 0)[1], size
        order[task.start + size] = task.start + choice
        while t > 0 and path[t - 1] < choice:
            path[t] = path[t - 1]
            t -= 1
        path[t] = choice


def _work(n: int, k: int, space: Space) -> float:
    steps = n * sum(math.comb(n, size) for size in range(min(k, _MOST_ITEMS + 1)))
    if steps > _MOST_STEPS or n > _LONGEST_LIST:
        raise InputError(
            f"exact cannot order {k:,} of {n:,} items: its limit is {_MOST_ITEMS} items, or as much work "
            f'with a small k on up to {_LONGEST_LIST:,}. Use method="auto"; certify proves how close that is.'
        )
    return steps


EXACT = Method("exact", for_each_list(exact), objectives=OBJECTIVES, stretches=True, work=_work, optimal=True)

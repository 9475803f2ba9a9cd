"""Greedy inference for a determinantal point process (Chen, Zhang and Zhou, 2018).

Takes the highest (1 - diversity) * p + diversity * log(det S[R + i] / det S[R]), where S = 1 - d and R holds
the earlier items. The ratio of determinants is the residual of an incremental Cholesky factorisation.
Residuals only fall, so a row is brought up to date only as far as it might still win.
Once no residual is left, the rest follow by score.
"""

import math
from typing import NamedTuple

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inlined, reduction
from seqdiv.errors import InputError
from seqdiv.intrinsics import is_set
from seqdiv.items.space import COSINE, SCALE, Space, distance
from seqdiv.methods.remainder import fill_by_score
from seqdiv.methods.task import Method, Task, for_each_list

_MOST_ENTRIES = 500_000_000

_ROW = np.dtype(
    [
        ("merit", np.float64),  # the index, from the residual as last known
        ("relevance", np.float64),
        ("residual", np.float64),
        ("point", np.int64),
        ("position", np.int32),
        ("counted", np.int32),
    ]
)


class _Cholesky(NamedTuple):
    rows: np.ndarray
    factor: Floats
    basis: Ints
    """The rows that the columns of `factor` belong to."""


@reduction
def _inner_product(x: Floats, y: Floats, length: int) -> float:
    total = 0.0
    for j in range(length):
        total += x[j] * y[j]
    return total


@inlined
def _catch_up(space: Space, cholesky: _Cholesky, i: int, rank: int, enough: float) -> None:
    """Bring row `i` up to `rank` columns, or until its residual is at most `enough`."""
    row, own = cholesky.rows[i], cholesky.factor[i]
    while row.counted < rank and row.residual > enough:
        j = row.counted
        other = cholesky.factor[cholesky.basis[j]]
        similarity = 1 - distance(space, row.point, cholesky.rows[cholesky.basis[j]].point)
        own[j] = (similarity - _inner_product(own, other, j)) / other[j]
        row.residual -= own[j] * own[j]
        row.counted += 1


@allocating
def dpp(task: Task, settings: Floats, order: Ints) -> None:
    space, diversity, used_up = task.space, settings[0], 10 * task.space.rounding
    rows, count, zero_vector = np.empty(len(order), _ROW), 0, False
    for position in range(len(order)):
        candidate = task.candidates[position]
        if candidate.slot == position:  # a twin cannot win before its leader, and has no residual after it
            row = rows[count]
            row.merit = row.relevance = (1 - diversity) * candidate.p
            row.residual, row.point, row.position, row.counted = 1.0, candidate.point, position, 0
            count += 1
            zero_vector |= space.kind == COSINE and space.bearings[candidate.point, SCALE] == 0
    depth = task.stop if task.stop < count else count
    if space.kind == COSINE and depth > space.vectors.shape[1]:
        depth = space.vectors.shape[1] + zero_vector
    cholesky = _Cholesky(rows, np.empty((count, depth), np.float64), np.empty(depth, np.int64))

    rank, placed = 0, task.start
    while rank < depth and placed < task.stop and not is_set(task.cancelled):
        best, bar = -1, -math.inf
        for i in range(count):
            row = rows[i]
            earlier = row.position < task.start
            if row.relevance <= bar:  # no residual is above 1, and p only falls from here
                break
            if row.merit > bar:
                enough = math.exp((bar - row.relevance) / diversity)
                _catch_up(space, cholesky, i, rank, enough if enough > used_up else used_up)
                alive = row.residual > used_up
                row.merit = row.relevance + diversity * math.log(row.residual) if alive else -math.inf
                if row.merit > bar and row.counted == rank:
                    best, bar = i, row.merit + 1e-12
                    if earlier:
                        break
        if best < 0:
            break
        row = rows[best]
        cholesky.factor[best, rank], cholesky.basis[rank] = math.sqrt(row.residual), best
        row.merit = -math.inf
        rank += 1
        if row.position >= task.start:
            order[placed] = row.position
            placed += 1
    if placed < task.stop:
        fill_by_score(order, placed)


def _work(n: int, k: int, space: Space) -> float:
    rows = min(n, len(space.masks) or n)
    depth = min(k, rows, space.vectors.shape[1] + 1 if space.kind == COSINE else k)
    if rows * depth > _MOST_ENTRIES:
        raise InputError(
            f"dpp would keep {rows:,} by {depth:,} numbers, past its limit of {_MOST_ENTRIES:,}. "
            'Lower k, or use method="mmr" or "auto".'
        )
    return rows * depth * (1 + depth / 64)


DPP = Method("dpp", for_each_list(dpp), weighs=True, work=_work)

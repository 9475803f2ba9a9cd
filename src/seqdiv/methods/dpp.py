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
from seqdiv.compiling import allocating, inner, reduction
from seqdiv.errors import InputError
from seqdiv.intrinsics import boxed, is_set, prefetch
from seqdiv.items.space import COSINE, SCALE, Space, distance, expect
from seqdiv.methods.driver import for_each_list
from seqdiv.methods.remainder import fill_by_score
from seqdiv.methods.task import Method, Task
from seqdiv.scratch import floats, ints, matrix

_MOST_ENTRIES = 500_000_000

_ROW = np.dtype(
    [
        ("relevance", np.float64),
        ("residual", np.float64),
        ("point", np.int64),
        ("position", np.int32),
        ("counted", np.int32),
    ]
)


class _Cholesky(NamedTuple):
    rows: np.ndarray
    merits: Floats
    """Each row's index, from its residual as last known."""
    factor: Floats
    basis: Ints
    """The rows that the columns of `factor` belong to."""


@reduction
def _inner_product(x: Floats, y: Floats, length: int) -> float:
    total = 0.0
    for j in range(length):
        total += x[j] * y[j]
    return total


@inner
def _catch_up(space: Space, cholesky: _Cholesky, i: int, rank: int, enough: float) -> None:
    """Bring row `i` up to `rank` columns, or until its residual is at most `enough`."""
    row, factor, basis = cholesky.rows[i], cholesky.factor, cholesky.basis
    own, j, residual = factor[i], np.int64(row.counted), row.residual
    while j < rank and residual > enough:
        other = factor[basis[j]]
        similarity = 1 - distance(space, row.point, cholesky.rows[basis[j]].point)
        own[j] = (similarity - _inner_product(own, other, j)) / other[j]
        residual -= own[j] * own[j]
        j += 1
    row.counted, row.residual = j, residual


@inner
def _next_hopeful(merits: Floats, i: int, bar: float) -> int:
    while i < len(merits) and merits[np.uint64(i)] <= bar:
        i += 1
    return i


@inner
def _best_row(task: Task, cholesky: _Cholesky, rank: int, diversity: float) -> int:
    """The row to join the basis: an earlier item if one has a residual left. -1 if no row has."""
    space, rows, merits, used_up = task.space, cholesky.rows, cholesky.merits, 10 * task.space.rounding
    best, bar = -1, -math.inf
    i = _next_hopeful(merits, 0, bar)
    while i < len(rows) and not is_set(task.cancelled):
        row, following = rows[i], _next_hopeful(merits, i + 1, bar)
        if following < len(rows) and rank:
            expect(space, rows[following].point)
            prefetch(cholesky.factor[following], 0)
        if merits[i] > bar:
            enough = math.exp((bar - row.relevance) / diversity) if rank - row.counted > 1 else 0.0
            _catch_up(space, cholesky, i, rank, enough if enough > used_up else used_up)
            merits[i] = (
                row.relevance + diversity * math.log(row.residual) if row.residual > used_up else -math.inf
            )
            if merits[i] > bar and row.counted == rank:
                best, bar = i, merits[i] + 1e-12
                if row.position < task.start:
                    break
        i = following
    return best


@allocating
def dpp(task: Task, settings: Floats, order: Ints) -> None:
    space, diversity = task.space, settings[0]
    rows, merits, count, zero_vector = np.empty(len(order), _ROW), floats(len(order), 0.0), 0, False
    for position in range(len(order)):
        candidate = task.candidates[position]
        if candidate.slot == position:  # a twin cannot win before its leader, and has no residual after it
            row = rows[count]
            merits[count] = row.relevance = (1 - diversity) * candidate.p
            row.residual, row.point, row.position, row.counted = 1.0, candidate.point, position, 0
            count += 1
            zero_vector |= space.kind == COSINE and space.bearings[candidate.point, SCALE] == 0
    depth = task.stop if task.stop < count else count
    if space.kind == COSINE and depth > space.vectors.shape[1]:
        depth = space.vectors.shape[1] + zero_vector
    cholesky = boxed(_Cholesky(rows[:count], merits[:count], matrix(count, depth), ints(depth, 0)))

    placed = task.start
    for rank in range(depth):
        best = (
            -1
            if placed == task.stop or is_set(task.cancelled)
            else _best_row(task, cholesky, rank, diversity)
        )
        if best < 0:
            break
        cholesky.factor[best, rank], cholesky.basis[rank] = math.sqrt(rows[best].residual), best
        merits[best] = -math.inf
        if rows[best].position >= task.start:
            order[placed] = rows[best].position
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

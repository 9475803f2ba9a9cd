"""Sums of cosine distances to a growing set, at one dot product each.

With S the sum of the set's t unit vectors, the sum of 1 - cos from a unit vector u is t - u.S.
A zero vector counts as a unit vector along one further axis, which gives it the promised distances.

An old result also bounds the new one. Split S into `slope * S_old + rest`, with `rest` at right angles
to S_old. Then u.S >= slope * u.S_old - |rest|, and u.S_old is known from the old result.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inlined, inner
from seqdiv.intrinsics import boxed
from seqdiv.items.space import Space, dot, four_dots

MEMORY = 32
"""Results older than this many additions are bounded by t + |S| alone."""

# Covers single-precision rounding in the bounds.
_MARGIN = 1e-5


class Resultant(NamedTuple):
    total: NDArray[np.float64]
    """S, the further axis last."""
    past: NDArray[np.float32]
    """Row `t % MEMORY` is S as it was after t additions."""
    bounds: NDArray[np.float64]
    """Row `age` is (slope, offset) for a result that old. Row MEMORY holds for any vector."""
    squares: NDArray[np.float64]
    """The squared lengths of `past`."""


@allocating
def new_resultant(dimensions: int) -> Resultant:
    width = dimensions + 1
    total = np.empty(width, np.float64)
    for j in range(width):
        total[j] = 0.0
    past = np.empty((MEMORY, width), np.float32)
    return boxed(Resultant(total, past, np.empty((MEMORY + 1, 2), np.float64), np.empty(MEMORY, np.float64)))


@inner
def add_point(space: Space, resultant: Resultant, point: int, size: int) -> None:
    """Add `point`, which brings the set to `size` members."""
    vector, scale = space.vectors[point], space.inverse_norms[point]
    total, now = resultant.total, resultant.past[size % MEMORY]
    for j in range(len(vector)):
        total[j] += vector[j] * scale
        now[j] = total[j]
    total[-1] += scale == 0
    now[-1] = total[-1]
    resultant.squares[size % MEMORY] = dot(now, now)


@inner
def update_bounds(resultant: Resultant, size: int) -> None:
    now, square = resultant.past[size % MEMORY], resultant.squares[size % MEMORY]
    for age in range(MEMORY + 1):
        then, slope, rest = size - age, 0.0, square
        if age < MEMORY and then > 0 and resultant.squares[then % MEMORY] > 0.01:
            overlap = dot(now, resultant.past[then % MEMORY])
            slope = overlap / resultant.squares[then % MEMORY]
            rest = abs(square - slope * overlap)
        resultant.bounds[age, 0] = slope
        resultant.bounds[age, 1] = size - slope * then + math.sqrt(rest + _MARGIN * (square + 1))


@inner
def distance_sums(space: Space, resultant: Resultant, points: Ints, size: int, out: Floats) -> None:
    for first in range(0, len(points), 4):
        four_dots(space.vectors, points, first, resultant.past[size % MEMORY], out)
    for i in range(len(points)):
        scale = space.inverse_norms[points[i]]
        out[i] = size - (out[i] * scale if scale else resultant.total[-1])


@inlined
def sum_ceiling(bounds: Floats, old_sum: float, age: int) -> float:
    """The most that a distance sum can be now, if it was `old_sum` that many additions ago."""
    row = age if age < MEMORY else MEMORY
    return bounds[row, 0] * old_sum + bounds[row, 1]

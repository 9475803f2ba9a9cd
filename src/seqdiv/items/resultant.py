"""Sums of cosine distances to a growing set, at one dot product each.

With S the sum of the set's t unit vectors, the sum of 1 - cos from a unit vector u is t - u.S.
A zero vector counts as a unit vector along one further axis, which gives it the promised distances.

An old result also bounds the new one. S has moved by some D since, and of u.D only the part across the
space's axis is unknown: u.D >= along(u) * along(D) - across(u) * across(D).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner
from seqdiv.intrinsics import boxed
from seqdiv.items.space import ALONG, MARGIN, SCALE, Space, four_dots, squared_distance
from seqdiv.scratch import floats, matrix

MEMORY = 16
"""Results older than this many additions are not used for bounds."""


class Resultant(NamedTuple):
    total: Floats
    """S, the further axis last."""
    past: NDArray[np.float32]
    """Row `t % MEMORY` is S as it was after t additions. Row MEMORY is zero."""
    alongs: Floats
    """The parts of `past` along the axis."""
    bounds: Floats
    """For each age: the weights of the old result, of 1, of along(u) and of across(u)."""


@allocating
def new_resultant(dimensions: int) -> Resultant:
    past = np.empty((MEMORY + 1, dimensions + 1), np.float32)
    for j in range(dimensions + 1):
        past[0, j] = past[MEMORY, j] = 0.0
    return boxed(Resultant(floats(dimensions + 1, 0.0), past, floats(MEMORY + 1, 0.0), matrix(MEMORY + 1, 4)))


@inner
def add_point(space: Space, resultant: Resultant, point: int, size: int) -> None:
    """Add `point`, which brings the set to `size` members."""
    vector, scale = space.vectors[point], space.bearings[point, SCALE]
    total, now = resultant.total, resultant.past[size % MEMORY]
    for j in range(len(vector)):
        total[j] += vector[j] * scale
        now[j] = total[j]
    total[-1] += scale == 0
    now[-1] = total[-1]
    resultant.alongs[size % MEMORY] = resultant.alongs[(size - 1) % MEMORY] + space.bearings[point, ALONG]


@inner
def update_bounds(resultant: Resultant, size: int) -> float:
    """Prepare `sum_ceiling` for a set of `size` members. Returns a ceiling for any vector."""
    now, square = size % MEMORY, 0.0
    for age in range(MEMORY + 1):
        if age <= size or age == MEMORY:
            recent = age < MEMORY
            then, row = (size - age) % MEMORY if recent else MEMORY, resultant.bounds[age]
            square = squared_distance(resultant.past[now], resultant.past[then])
            along = resultant.alongs[now] - resultant.alongs[then]
            row[0], row[1], row[2] = recent, (age if recent else size) + MARGIN * size, -along
            row[3] = math.sqrt(abs(square - along * along) + MARGIN * square)
    return size * (1 + MARGIN) + math.sqrt(square)


@inner
def distance_sums(space: Space, resultant: Resultant, points: Ints, size: int, out: Floats) -> None:
    four_dots(space.vectors, points, resultant.past[size % MEMORY], out)
    for i in range(len(points)):
        scale = space.bearings[points[i], SCALE]
        out[i] = size - (out[i] * scale if scale else resultant.total[-1])


@inner
def sum_ceiling(bounds: Floats, old_sum: float, age: int, along: float, across: float) -> float:
    """The most that a vector's distance sum can be now, if it was `old_sum` that many additions ago."""
    row = np.uint64(age if age < MEMORY else MEMORY)
    return bounds[row, 0] * old_sum + bounds[row, 1] + bounds[row, 2] * along + bounds[row, 3] * across

"""The distance interface: a `Space` of points, with `distance`, `distances` and `distance_ceiling`.

Every kind of item is the same Numba type, so a method is written once and compiled once.
Items with the same categories, or the same vector, share a point.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import inner, reduction
from seqdiv.intrinsics import popcount, prefetch

COSINE, EUCLIDEAN, JACCARD, TABLE = range(4)
SCALE, ALONG, ACROSS = range(3)

MARGIN = 1e-5
"""Covers single-precision rounding in bounds."""

# Under this, 1 - cos in single precision would keep too few digits.
NEARLY_PARALLEL = 0.01


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """A read-only view. To Numba a writable array is another type, which would compile again."""
    view = array.view()
    view.setflags(write=False)
    return view


class Space(NamedTuple):
    kind: int
    diameter: float
    """No distance is larger."""
    rounding: float = 1e-12
    """A bound on the relative rounding error of sums of distances."""
    unit: float = 1.0
    """Euclidean: the length that 1 in `vectors` stands for."""
    label_count: int = 0
    shared_points: int = 0
    """The number of points, if some items share one; else 0."""
    vectors: NDArray[np.float32] = frozen(np.empty((0, 0), np.float32))
    bearings: NDArray[np.float64] = frozen(np.empty((0, 3)))
    """Cosine: for each vector, 1 / its length (0 for a zero vector), and its unit vector's parts along and
    across one axis. Embeddings share a direction, and with that as the axis these parts give close bounds."""
    table: NDArray[np.float64] = frozen(np.empty((0, 0)))
    masks: NDArray[np.uint64] = frozen(np.empty(0, np.uint64))
    """Bit `label % 64` is set for each label of a point."""
    label_starts: NDArray[np.int64] = frozen(np.empty(0, np.int64))
    labels: NDArray[np.int64] = frozen(np.empty(0, np.int64))
    """Point `a` has `labels[label_starts[a] : label_starts[a + 1]]`, in rising order."""


@reduction
def dot(x: NDArray[np.float32], y: NDArray[np.float32]) -> float:
    total = np.float32(0)
    for j in range(len(x)):
        total += x[j] * y[j]
    return np.float64(total)


@reduction
def four_dots(vectors: NDArray[np.float32], points: Ints, y: NDArray[np.float32], out: Floats) -> None:
    """`out[i] = vectors[points[i]] . y`, where `y` may have further entries.

    Four rows at once keep the memory busy: scattered rows then cost no more than consecutive ones.
    """
    last = len(points) - 1
    for first in range(0, len(points), 4):
        second, third = first + (first < last), first + 2 if first + 2 < last else last
        fourth = third + (third < last)
        a, b = vectors[points[first]], vectors[points[second]]
        c, d = vectors[points[third]], vectors[points[fourth]]
        with_a = with_b = with_c = with_d = np.float32(0)
        for j in range(len(a)):
            with_a += a[j] * y[j]
            with_b += b[j] * y[j]
            with_c += c[j] * y[j]
            with_d += d[j] * y[j]
        out[first], out[second], out[third], out[fourth] = with_a, with_b, with_c, with_d


@reduction
def _squared_gap(x: NDArray[np.float32], x_scale: float, y: NDArray[np.float32], y_scale: float) -> float:
    total = 0.0
    for j in range(len(x)):
        gap = x[j] * x_scale - y[j] * y_scale
        total += gap * gap
    return total


@reduction
def squared_distance(x: NDArray[np.float32], y: NDArray[np.float32]) -> float:
    total = np.float32(0)
    for j in range(len(x)):
        total += (x[j] - y[j]) * (x[j] - y[j])
    return np.float64(total)


@inner
def _shared_labels(labels: NDArray[np.int64], a: int, a_end: int, b: int, b_end: int) -> int:
    shared = 0
    while a < a_end and b < b_end:
        x, y = labels[a], labels[b]
        shared += x == y
        a += x <= y
        b += x >= y
    return shared


@inner
def _jaccard(space: Space, a: int, b: int) -> float:
    starts = space.label_starts
    shared = popcount(space.masks[a] & space.masks[b])
    if shared and space.label_count > 64:
        shared = _shared_labels(space.labels, starts[a], starts[a + 1], starts[b], starts[b + 1])
    either = starts[a + 1] - starts[a] + starts[b + 1] - starts[b] - shared
    return (either - shared) / either if either else 0.0


@inner
def _cosine(space: Space, a: int, b: int, product: float) -> float:
    a_scale, b_scale = space.bearings[a, SCALE], space.bearings[b, SCALE]
    if a_scale + b_scale == 0:
        return 0.0
    apart = 1 - product * (a_scale * b_scale)
    if apart < NEARLY_PARALLEL:
        apart = _squared_gap(space.vectors[a], a_scale, space.vectors[b], b_scale) / 2
        return apart if apart > 1e-13 else 0.0  # multiples of one vector, but for rounding
    return apart if apart < 2 else 2.0


@inner
def distance(space: Space, a: int, b: int) -> float:
    """The distance between points `a` and `b`."""
    if space.kind == TABLE:
        return space.table[a, b]
    if space.kind == JACCARD:
        return _jaccard(space, a, b)
    if space.kind == EUCLIDEAN:
        return math.sqrt(squared_distance(space.vectors[a], space.vectors[b])) * space.unit
    return _cosine(space, a, b, dot(space.vectors[a], space.vectors[b]))


@inner
def distances(space: Space, a: int, points: Ints, out: Floats) -> None:
    """`distance` from `a` to each of `points`, but faster."""
    if space.kind == COSINE:
        four_dots(space.vectors, points, space.vectors[a], out)
        for i in range(len(points)):
            out[i] = _cosine(space, a, points[i], out[i])
    elif space.kind == TABLE:
        row = space.table[a]
        for i in range(len(points)):
            out[i] = row[points[i]]
    else:
        for i in range(len(points)):
            out[i] = distance(space, a, points[i])


@inner
def distance_ceiling(space: Space, a: int, b: int) -> float:
    """No less than `distance`, and much cheaper."""
    if space.kind != COSINE:
        return space.diameter
    x, y = space.bearings[a], space.bearings[b]
    return 1 + MARGIN - x[ALONG] * y[ALONG] + x[ACROSS] * y[ACROSS]


@inner
def expect(space: Space, point: int) -> None:
    """A hint that a distance to `point` will be asked for soon."""
    if space.kind <= EUCLIDEAN:
        vector = space.vectors[point]
        for j in range(0, len(vector), 16):
            prefetch(vector, j)

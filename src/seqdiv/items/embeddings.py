"""Items as vectors."""

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seqdiv.checks import Floats, choice, real_array, require_finite
from seqdiv.compiling import entry, reduction
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.items.space import ACROSS, ALONG, COSINE, EUCLIDEAN, MARGIN, SCALE, Space, dot, frozen

# Squared lengths in this span are safe from overflow and underflow in single precision.
_SHORTEST, _LONGEST = 1e-20, 1e20
_ROUNDING = 1e-6

# The axis is the mean direction of about this many vectors. Any axis is right; a good one is fast.
_SAMPLE = 32


class Embeddings(Items):
    """Items described by one vector each, kept in single precision.

    Args:
        vectors: A real 2-D array or nested list, one row per item.
        metric: `"cosine"` is 1 - cos, from 0 to 2; a zero vector is at 0 from another and at 1 from
            the rest. `"euclidean"` is the straight-line distance.
    """

    __slots__ = ()

    def __init__(self, vectors: ArrayLike, metric: Literal["cosine", "euclidean"] = "cosine") -> None:
        choice(metric, "metric", ("cosine", "euclidean"))
        array = _checked_shape(vectors, "vectors")
        space = _cosine(array, "vectors", copy=True) if metric == "cosine" else _euclidean(array)
        self._hold(space, np.arange(len(array), dtype=np.int64), metric == "euclidean")


def as_items(items: Any) -> Items:
    """A bare array stands for cosine embeddings. It is borrowed for the one call, not copied."""
    if isinstance(items, Items):
        return items
    try:
        array = _checked_shape(items, "items")
    except InputError as error:
        raise InputError(f"{error} For labels, pass seqdiv.Categories(labels).") from None
    space = _cosine(array, "items", copy=False)
    return Embeddings.__new__(Embeddings)._hold(space, np.arange(len(array), dtype=np.int64), False)


def _checked_shape(vectors: Any, name: str) -> NDArray[Any]:
    array = real_array(vectors, name, 2)
    if len(array) and not array.shape[1]:
        raise InputError(f"{name} has no columns; give each item a vector of one number or more.")
    return array


def _single(array: NDArray[Any], copy: bool) -> NDArray[np.float32]:
    if not copy and array.dtype == np.float32 and array.flags.c_contiguous and array.flags.aligned:
        return frozen(array)
    with np.errstate(over="ignore", under="ignore"):
        return frozen(np.array(array, dtype=np.float32, order="C"))


@reduction
def _squares_and_products(vectors: NDArray[np.float32], axis: NDArray[np.float32], out: Floats) -> None:
    """Each vector's dot product with itself and with the axis, two vectors at a time."""
    for i in range(0, len(vectors), 2):
        other = i + (i + 1 < len(vectors))
        x, y = vectors[i], vectors[other]
        x_square = x_product = y_square = y_product = np.float32(0)
        for j in range(len(axis)):
            x_square += x[j] * x[j]
            y_square += y[j] * y[j]
            x_product += x[j] * axis[j]
            y_product += y[j] * axis[j]
        out[i, SCALE], out[i, ALONG] = x_square, x_product
        out[other, SCALE], out[other, ALONG] = y_square, y_product


@entry
def _take_bearings(vectors: NDArray[np.float32], axis: NDArray[np.float32], bearings: Floats) -> int:
    """The one pass over the vectors. Returns how many are zero, extreme or not finite: they count as zero."""
    axis_square, unusual = 0.0, 0
    for i in range(0, len(vectors), len(vectors) // _SAMPLE + 1):
        vector = vectors[i]
        square = dot(vector, vector)
        scale = np.float32(1 / math.sqrt(square))
        for j in range(len(axis) if _SHORTEST < square < _LONGEST else 0):
            axis[j] += vector[j] * scale
    for j in range(len(axis)):
        axis_square += np.float64(axis[j]) * axis[j]
    axis_scale = 1 / math.sqrt(axis_square) if axis_square > 1 else 0.0
    _squares_and_products(vectors, axis, bearings)
    for i in range(len(vectors)):
        usual = _SHORTEST < bearings[i, SCALE] < _LONGEST
        inverse = 1 / math.sqrt(bearings[i, SCALE]) if usual else 0.0
        along = bearings[i, ALONG] * inverse * axis_scale if usual else 0.0
        bearings[i, SCALE], bearings[i, ALONG] = inverse, along
        bearings[i, ACROSS] = math.sqrt(1 + MARGIN - along * along)
        unusual += not usual
    return unusual


def _cosine(array: NDArray[Any], name: str, copy: bool) -> Space:
    vectors, axis, bearings = (
        _single(array, copy),
        np.zeros(array.shape[1], np.float32),
        np.empty((len(array), 3)),
    )
    if _take_bearings(vectors, axis, bearings):
        rows = np.flatnonzero(bearings[:, SCALE] == 0)
        largest = np.abs(array[rows].astype(np.float64)).max(axis=1, keepdims=True)
        if not np.isfinite(largest).all():
            require_finite(array, name)
        if largest.any():  # a row's length does not matter, so bring extreme ones near 1
            rescaled = vectors.copy()
            rescaled[rows] = np.ldexp(array[rows].astype(np.float64), -np.frexp(largest)[1])
            vectors = frozen(rescaled)
            _take_bearings(vectors, axis, bearings)
    return Space(COSINE, 2.0, _ROUNDING, vectors=vectors, bearings=frozen(bearings))


def _euclidean(array: NDArray[Any]) -> Space:
    if not array.size:
        return Space(EUCLIDEAN, 0.0)
    low, high = array.min(axis=0).astype(np.float64), array.max(axis=0).astype(np.float64)
    size = float(np.maximum(np.abs(low), np.abs(high)).max())
    if not size < 1e100:
        require_finite(array, "vectors")
        raise InputError(f"vectors holds a value of size {size:g}; scale them to under 1e100.")
    spread, unit = float((high - low).max()), 1.0
    if spread and not (size < 16 * spread and 1e-6 < spread < 1e12):
        # Single precision would lose the differences, so move the points to the origin and a usual scale.
        unit = math.ldexp(1.0, math.frexp(spread)[1])
        array = (array - low) / unit
    vectors = _single(array if spread else np.zeros(array.shape), copy=True)
    middle = (vectors.min(axis=0) + vectors.max(axis=0)) / 2
    blocks = np.array_split(vectors, 1 + vectors.size // 2**22)
    radius = max(float(np.linalg.norm(block - middle, axis=1).max(initial=0)) for block in blocks)
    return Space(EUCLIDEAN, 2.001 * radius * unit, _ROUNDING, unit, vectors=vectors)

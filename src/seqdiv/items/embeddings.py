"""Items as vectors."""

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seqdiv.checks import Ints, choice, real_array, require_finite
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.items.space import COSINE, EUCLIDEAN, SCALE, Space, frozen
from seqdiv.items.surveying import survey

_ROUNDING = 1e-6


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
        space, points = _cosine(array, "vectors", copy=True) if metric == "cosine" else _euclidean(array)
        self._hold(space, points, metric == "euclidean")


def as_items(items: Any) -> Items:
    """A bare array stands for cosine embeddings. It is borrowed for the one call, not copied."""
    if isinstance(items, Items):
        return items
    try:
        array = _checked_shape(items, "items")
    except InputError as error:
        if hasattr(items, "detach"):  # a tensor, whose own error says what to do
            raise
        raise InputError(f"{error} For labels, pass seqdiv.Categories(labels).") from None
    space, points = _cosine(array, "items", copy=False)
    return Embeddings.__new__(Embeddings)._hold(space, points, False)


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


def _cosine(array: NDArray[Any], name: str, copy: bool) -> tuple[Space, Ints]:
    vectors, bearings, points = (
        _single(array, copy),
        np.empty((len(array), 3)),
        np.empty(len(array), np.int64),
    )
    unusual, copies = survey(vectors, bearings, points)
    if unusual:
        rows = np.flatnonzero(bearings[:, SCALE] == 0)
        largest = np.abs(array[rows].astype(np.float64)).max(axis=1, keepdims=True)
        if not np.isfinite(largest).all():
            require_finite(array, name)
        if largest.any():  # a row's length does not matter, so bring extreme ones near 1
            rescaled = vectors.copy()
            rescaled[rows] = np.ldexp(array[rows].astype(np.float64), -np.frexp(largest)[1])
            vectors = frozen(rescaled)
            copies = survey(vectors, bearings, points)[1]
    shared = len(points) if copies else 0
    return Space(
        COSINE, 2.0, _ROUNDING, shared_points=shared, vectors=vectors, bearings=frozen(bearings)
    ), points


def _euclidean(array: NDArray[Any]) -> tuple[Space, Ints]:
    points = np.empty(len(array), np.int64)
    if not array.size:
        return Space(EUCLIDEAN, 0.0), points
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
    shared = len(points) if survey(vectors, np.empty((len(array), 3)), points)[1] else 0
    return Space(
        EUCLIDEAN, 2.001 * radius * unit, _ROUNDING, unit, shared_points=shared, vectors=vectors
    ), points

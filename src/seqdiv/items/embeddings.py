"""Items as vectors."""

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seqdiv import _engine
from seqdiv.checks import Ints, choice, real_array, require_finite, vector_rows, without_batch
from seqdiv.errors import InputError, warn
from seqdiv.items.base import Items, NoItems
from seqdiv.items.bits import looks_packed, packed_rows
from seqdiv.spelling import for_python, option

METRICS = ("cosine", "euclidean", "hamming")


class Embeddings(Items):
    """Items described by one vector each, kept in single precision.

    Args:
        vectors: A real 2-D array or nested list, one row per item.
        metric: `"cosine"` is 1 - cos, from 0 to 2; a zero vector is at 0 from another and at 1 from
            the rest. `"euclidean"` is the straight-line distance. `"hamming"` is the share of differing
            bits, in rows as `np.packbits` makes them, or in rows of True and False.
    """

    __slots__ = ()

    def __init__(
        self, vectors: ArrayLike, metric: Literal["cosine", "euclidean", "hamming"] = "cosine"
    ) -> None:
        choice(metric, "metric", METRICS)
        array = _checked_shape(vectors, "vectors", metric)
        if metric == "hamming":
            self._hold(metric, *packed_rows(array), is_metric=True)
        elif metric == "euclidean":
            _warn_if_packed(array)
            self._hold(metric, *_euclidean(array), is_metric=True)
        else:
            self._hold_cosine(array, "vectors", copy=True)

    def _hold_cosine(self, array: NDArray[Any], name: str, copy: bool) -> "Embeddings":
        _warn_if_packed(array)
        vectors, built = cosine_rows(array, name, copy)
        return self._hold("cosine", vectors, 2.0, built=built)

    def _are_zero(self, members: Ints) -> NDArray[np.bool_]:
        return ~self._parts[1][members].any(axis=1)

    @staticmethod
    def _build(*parts: Any) -> _engine.Items:
        return getattr(_engine, parts[0])(*parts[1:])


def as_items(items: Any, size: int = 0) -> Items:
    """What a caller passed as items. None is `size` items, and a bare array is cosine embeddings."""
    if isinstance(items, Items):
        return items
    return NoItems(size) if items is None else _borrowed(items)


def _borrowed(items: Any) -> Embeddings:
    """A bare array as cosine embeddings. It is borrowed for the one call, not copied."""
    try:
        array = _checked_shape(items, "items")
    except InputError as error:
        if isinstance(items, list) and any(vector is None for vector in items):
            missing = [vector is None for vector in items].index(True)
            raise InputError(
                f"items[{missing}] is None. Ask the store to return the vectors with its hits."
            ) from None
        raise InputError(
            f"{error} For labels, pass seqdiv.Categories(labels); for passages, seqdiv.Texts(strings)."
        ) from None
    return Embeddings.__new__(Embeddings)._hold_cosine(array, "items", copy=False)


def cosine_rows(
    array: NDArray[Any], name: str, copy: bool, diameter: float = 2.0
) -> tuple[NDArray[np.float32], _engine.Items]:
    """The rows in single precision, and the engine's items for them."""
    vectors = _single(array, copy)
    built = _engine.cosine(vectors, diameter)
    if not built.unusual:
        return vectors, built
    largest = np.maximum(
        np.abs(array.min(axis=1).astype(np.float64)), np.abs(array.max(axis=1).astype(np.float64))
    )
    if not np.isfinite(largest).all():
        require_finite(array, name)
    extreme = np.flatnonzero((largest > 0) & ((largest < 1e-6) | (largest > 1e6)))
    if not len(extreme):
        return vectors, built
    vectors = vectors.copy()  # a row's length does not matter, so bring extreme ones near 1
    vectors[extreme] = np.ldexp(array[extreme].astype(np.float64), -np.frexp(largest[extreme])[1][:, None])
    return vectors, _engine.cosine(vectors, diameter)


def _checked_shape(vectors: Any, name: str, metric: str = "cosine") -> NDArray[Any]:
    vectors = without_batch(vectors, 2)
    array = vector_rows(vectors, name) if metric == "cosine" else real_array(vectors, name, 2)
    if len(array) and not array.shape[1]:
        raise InputError(f"{name} has no columns; give each item a vector of one number or more.")
    return array


def _warn_if_packed(array: NDArray[Any]) -> None:
    if looks_packed(array):
        warn(
            "These vectors look like packed bits, whose bytes mean nothing as coordinates. If they are, set "
            + option("metric", "hamming")
            + for_python(', as in seqdiv.Embeddings(bits, metric="hamming")')
            + ". If not, give them as floats."
        )


def _single(array: NDArray[Any], copy: bool) -> NDArray[np.float32]:
    if not copy and array.dtype == np.float32 and array.flags.c_contiguous and array.flags.aligned:
        return array
    with np.errstate(over="ignore", under="ignore"):
        return np.array(array, dtype=np.float32, order="C")


def _euclidean(array: NDArray[Any]) -> tuple[NDArray[np.float32], float, float]:
    """The rows in single precision, the length that 1 in them stands for, and a bound on their distances."""
    if not array.size:
        return _single(array, copy=True), 1.0, 0.0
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
    return vectors, unit, 2.001 * radius * unit

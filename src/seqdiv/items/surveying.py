"""The one pass over a set of vectors: their lengths, their bearings and their copies."""

import math

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, entry, reduction
from seqdiv.items.space import ACROSS, ALONG, MARGIN, SCALE, dot
from seqdiv.scratch import ints

# Squared lengths in this span are safe from overflow and underflow in single precision.
_SHORTEST, _LONGEST = 1e-20, 1e20

# The axis is the mean direction of about this many vectors. Any axis is right; a good one is fast.
_SAMPLE = 32
_PROBES = 32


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


@allocating
def _find_copies(vectors: NDArray[np.float32], products: Floats, points: Ints) -> int:
    """Point each row to its first copy, and count the copies. The products serve as the hash."""
    size, copies = 2 * len(vectors) + 1, 0
    table = ints(size + _PROBES, -1)
    for i in range(len(vectors)):
        square, product, points[i] = products[i, SCALE], products[i, ALONG], i
        key = np.float64(square + math.pi * product).view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        home = np.int64((key >> np.uint64(32)) * np.uint64(size) >> np.uint64(32))
        for place in range(home, home + _PROBES):
            other = table[place]
            if other < 0:
                table[place] = i
                break
            if products[other, SCALE] == square and products[other, ALONG] == product:
                differences = 0
                for j in range(vectors.shape[1]):
                    differences += vectors[i, j] != vectors[other, j]
                if not differences:
                    points[i], copies = other, copies + 1
                    break
    return copies


@entry
def survey(vectors: NDArray[np.float32], bearings: Floats, points: Ints) -> tuple[int, int]:
    """Fill in `bearings` and `points`. Returns how many are unusual, and how many repeat an earlier one.

    Unusual ones are zero, extreme or not finite, and get the bearings of a zero vector.
    """
    axis, axis_square, unusual = np.empty(vectors.shape[1], np.float32), 0.0, 0
    for j in range(len(axis)):
        axis[j] = 0.01 * math.sin(j + 1.0)  # so that sparse vectors get products of their own too
    for i in range(0, len(vectors), len(vectors) // _SAMPLE + 1):
        vector = vectors[i]
        square = dot(vector, vector)
        scale = np.float32(1 / math.sqrt(square))
        for j in range(len(axis) if _SHORTEST < square < _LONGEST else 0):
            axis[j] += vector[j] * scale
    for j in range(len(axis)):
        axis_square += np.float64(axis[j]) * axis[j]
    axis_scale = 1 / math.sqrt(axis_square) if axis_square > 1e-6 else 0.0
    _squares_and_products(vectors, axis, bearings)
    copies = _find_copies(vectors, bearings, points)
    for i in range(len(vectors)):
        usual = _SHORTEST < bearings[i, SCALE] < _LONGEST
        inverse = 1 / math.sqrt(bearings[i, SCALE]) if usual else 0.0
        along = bearings[i, ALONG] * inverse * axis_scale if usual else 0.0
        bearings[i, SCALE], bearings[i, ALONG] = inverse, along
        bearings[i, ACROSS] = math.sqrt(1 + MARGIN - along * along)
        unusual += not usual
    return unusual, copies

"""Arrays for kernels. Each use of `np.empty` or `np.full` is slow to compile, so kernels share these."""

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner

Flag = NDArray[np.uint8]


@allocating
def floats(size: int, value: float) -> Floats:
    array = np.empty(size, np.float64)
    for i in range(size):
        array[i] = value
    return array


@allocating
def ints(size: int, value: int) -> Ints:
    array = np.empty(size, np.int64)
    for i in range(size):
        array[i] = value
    return array


@allocating
def flags(size: int) -> Flag:
    array = np.empty(size, np.uint8)
    for i in range(size):
        array[i] = 0
    return array


@allocating
def matrix(rows: int, columns: int) -> Floats:
    """Not filled, so rows that are never used take no memory."""
    return np.empty((rows, columns), np.float64)


@inner
def copy(source: np.ndarray, target: np.ndarray) -> None:
    """In place of slice assignment, which takes a second to compile."""
    for i in range(len(source)):
        target[i] = source[i]

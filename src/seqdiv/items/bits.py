"""Binary embeddings, eight bits to a byte."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import first_place
from seqdiv.errors import InputError

_SAMPLE_ROWS = 64


def packed_rows(array: NDArray[Any]) -> tuple[NDArray[np.uint8], int]:
    """The rows as bytes, and how many bits each has. Signed and unsigned bytes serve alike."""
    if array.dtype == np.bool_:
        return np.ascontiguousarray(np.packbits(array, axis=1)), array.shape[1]
    if array.dtype.itemsize > 1 and array.size:
        low, high = (-128, 127) if (array < 0).any() else (0, 255)
        wrong = ~((array >= low) & (array <= high) & (array == np.floor(array)))
        if wrong.any():
            raise InputError(
                f'{first_place("vectors", wrong)} is {array[wrong][0]}, but the metric "hamming" takes '
                "bytes. Pass np.packbits(vectors > 0, axis=1)."
            )
        array = array.astype(np.int16)
    return np.array(array, order="C").astype(np.uint8), 8 * array.shape[1]


def looks_packed(array: NDArray[Any]) -> bool:
    """Whether bytes spread over their whole range, as packed bits do.

    Vectors that were rounded to bytes gather in one part of it instead, with few in its far quarters.
    """
    if array.dtype.itemsize > 1 or array.dtype.kind not in "iu" or array.size < 16:
        return False
    sample = array[:_SAMPLE_ROWS].astype(np.int16) - np.iinfo(array.dtype).min
    quarters = np.bincount(sample.ravel() // 64, minlength=4) / sample.size
    return bool(quarters.min() > 0.05 and quarters[0] + quarters[3] > 0.3)

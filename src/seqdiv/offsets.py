"""Lists that lie end to end: list g is rows `offsets[g]` to `offsets[g + 1]`."""

import numpy as np
from numpy.typing import ArrayLike

from seqdiv.checks import Ints


def offsets_of(sizes: ArrayLike) -> Ints:
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(sizes, dtype=np.int64)])


def owners_of(offsets: Ints) -> Ints:
    """Each row's list."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int64), np.diff(offsets))


def places(offsets: Ints) -> Ints:
    """Each row's position in its own list."""
    return np.arange(offsets[-1], dtype=np.int64) - np.repeat(offsets[:-1], np.diff(offsets))

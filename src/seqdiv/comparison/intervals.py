"""How sure a difference between two methods is, given that both ranked the same lists."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

CONFIDENCE = 0.95


class Difference(NamedTuple):
    """`margin` is half the width of the interval. One list alone gives none."""

    mean: float
    margin: float | None

    @property
    def is_clear(self) -> bool:
        return self.margin is not None and abs(self.mean) > self.margin


def paired_difference(first: np.ndarray, second: np.ndarray) -> Difference:
    """The mean of `first - second` over the lists, with Student's t interval."""
    differences = first - second
    count = len(differences)
    if count < 2:
        return Difference(float(differences.mean()), None)
    quantile = stdtrit(count - 1, (1 + CONFIDENCE) / 2)
    return Difference(float(differences.mean()), float(quantile * differences.std(ddof=1) / np.sqrt(count)))

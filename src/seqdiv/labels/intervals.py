"""How sure a difference between two methods is, given that both ranked the same lists."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

CONFIDENCE = 0.95
NOISE = 1e-6
"""Distances are in single precision, so a difference below this share of a figure is rounding."""


class Difference(NamedTuple):
    """`margin` is half the width of the interval. One list alone gives none."""

    mean: float
    margin: float | None

    @property
    def is_clear(self) -> bool:
        return self.margin is not None and abs(self.mean) > self.margin

    @property
    def is_gain(self) -> bool:
        return self.is_clear and self.mean > 0


def real_differences(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """`first - second`, with 0 where they differ only by rounding."""
    return np.where(np.abs(first - second) > NOISE * np.abs(second), first - second, 0.0)


def spread(values: np.ndarray) -> float:
    """The standard deviation, or 0 where the values differ only by rounding."""
    deviation = float(values.std())
    return deviation if deviation > NOISE * abs(values.mean()) else 0.0


def paired_difference(first: np.ndarray, second: np.ndarray) -> Difference:
    """The mean of `first - second` over the lists, with Student's t interval."""
    differences = real_differences(first, second)
    count, mean = len(differences), float(differences.mean())
    if abs(mean) <= NOISE * abs(second.mean()):
        mean = 0.0
    if count < 2:
        return Difference(mean, None)
    quantile = stdtrit(count - 1, (1 + CONFIDENCE) / 2)
    return Difference(mean, float(quantile * differences.std(ddof=1) / np.sqrt(count)))

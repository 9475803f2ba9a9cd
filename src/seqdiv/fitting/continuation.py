"""Learn from a log how a score turns into the chance that the reader goes on.

The curve is a logistic regression whose log-odds are a rising broken line in the score, with its
bends at quantiles. A ranking turns on the slope among the top scores, which the steps of an
isotonic regression would flatten. The rows are counted in bins first, so the fit itself is small.
"""

import os
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seqdiv.checks import Floats, Ints, first_place, real_array
from seqdiv.errors import InputError
from seqdiv.model_files import ModelFormat
from seqdiv.spelling import option

_FILE = ModelFormat("seqdiv-continuation", 1, "a continuation model", "seqdiv fit")
# Below this, the difference of two scores cannot overflow.
MAX_SCORE = 1e300
_BINS = 100
# A log in which the score does not matter shows so steep a fall about once in 700 times.
_FALLING_STANDARD_ERRORS = 3.0


@dataclass(frozen=True, init=False)
class ContinuationModel:
    """A rising curve from score to continuation probability, to pass as `continuation=`.

    It runs straight between the points (`scores[i]`, `probabilities[i]`) and is level beyond them.
    """

    scores: tuple[float, ...]
    probabilities: tuple[float, ...]

    def __init__(self, scores: ArrayLike, probabilities: ArrayLike) -> None:
        knots, heights = _paired(scores, "probabilities", probabilities)
        _require((heights >= 0) & (heights <= 1), "probabilities", heights, "Each must be from 0 to 1.")
        _require(np.diff(knots, prepend=-np.inf) > 0, "scores", knots, "Each must be above the one before.")
        _require(
            np.diff(heights, prepend=0) >= 0, "probabilities", heights, "None may be below the one before."
        )
        object.__setattr__(self, "scores", tuple(knots.tolist()))
        object.__setattr__(self, "probabilities", tuple(heights.tolist()))

    def __call__(self, scores: ArrayLike) -> Floats:
        """Return the probability for each score, in the same shape. The mask, minus infinity, gives 0."""
        values = _numbers("scores", scores, _dimensions(scores))
        _require(values < np.inf, "scores", values, "Give a finite number, or minus infinity as a mask.")
        curve = np.interp(values, self.scores, self.probabilities)
        return np.where(values == -np.inf, 0.0, curve.clip(self.probabilities[0], self.probabilities[-1]))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON, whole or not at all."""
        _FILE.save(path, {"scores": self.scores, "probabilities": self.probabilities})

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a model that `save` or `seqdiv fit` wrote."""
        return _FILE.load(path, lambda saved: cls(saved.get("scores", ()), saved.get("probabilities", ())))


def fit_continuation(scores: ArrayLike, continued: ArrayLike) -> ContinuationModel:
    """Fit the chance that a reader goes on past an item, as a rising function of its score.

    Give one entry for each item that a reader examined: its score, and whether the reader then
    went on (1 or True) or left (0 or False). Leave out the items below the place where they left.
    The fitted probabilities are never exactly 0 or 1, since no finite log shows certainty.
    """
    values, outcomes = _paired(scores, "continued", continued)
    _require((outcomes == 0) | (outcomes == 1), "continued", outcomes, "Each must be 0, 1, True or False.")
    if outcomes.min() == outcomes.max():
        raise InputError(
            f"The reader {'went on' if outcomes[0] else 'left'} at every item, so there is no curve to "
            "learn. The log needs both the items that readers accepted and those at which they left."
        )

    order = np.argsort(values)
    values, outcomes = values[order], outcomes[order]
    edges = _bin_edges(values)
    sizes, went_on = np.diff(edges), np.add.reduceat(outcomes, edges[:-1])
    _refuse_a_falling_curve(sizes, went_on)
    medians = values[(edges[:-1] + edges[1:]) // 2]
    return ContinuationModel(medians, _rising_rates(medians, sizes, went_on))


def _bin_edges(sorted_scores: Floats) -> Ints:
    """Where each bin starts, and the last one ends. Equal scores share a bin."""
    edges = np.flatnonzero(np.diff(sorted_scores, prepend=-np.inf, append=np.inf))
    if len(edges) - 1 <= _BINS:
        return edges
    middles = (edges[:-1] + edges[1:]) // 2
    return edges[np.flatnonzero(np.diff(middles * _BINS // len(sorted_scores), prepend=-1, append=_BINS))]


def _rising_rates(scores: Floats, sizes: Ints, went_on: Floats) -> Floats:
    """The most likely rate for each bin, among the rising broken lines in log-odds."""
    # SciPy is slow to import, and loading a model does not need it.
    from scipy.optimize import minimize
    from scipy.special import expit

    rows = sizes.sum()
    # The fifth root balances noise against the error of a straight piece on a smooth curve.
    pieces = round(rows**0.2)
    bends = np.unique(np.quantile(scores, np.linspace(0, 1, pieces + 1), method="nearest"))
    # Each ramp climbs from 0 to 1 along one piece, so weights of 0 or more make the sum rise.
    ramps = [(scores.clip(low, high) - low) / (high - low) for low, high in pairwise(bends)]
    design = np.column_stack([np.ones(len(scores)), *ramps])
    # One imagined row for each piece, at the overall rate, keeps the weights finite.
    imagined = pieces / len(scores)
    trials, successes = sizes + imagined, went_on + imagined * went_on.sum() / rows

    def loss_and_gradient(weights: Floats) -> tuple[float, Floats]:
        log_odds = design @ weights
        loss = trials @ np.logaddexp(0, log_odds) - successes @ log_odds
        return loss / rows, (trials * expit(log_odds) - successes) @ design / rows

    best = minimize(
        loss_and_gradient,
        np.zeros(design.shape[1]),
        jac=True,
        method="L-BFGS-B",
        bounds=[(None, None)] + [(0, None)] * len(ramps),
        options={"ftol": 1e-13, "gtol": 1e-9},
    )
    # Rounding could make a level stretch dip.
    rates = np.maximum.accumulate(expit(design @ best.x))
    return rates.clip(0.5 / rows, 1 - 0.5 / rows)


def _refuse_a_falling_curve(sizes: Ints, went_on: Floats) -> None:
    """Test for a trend over the bins: a rising fit to distances would be flat, and hide the mistake."""
    overall = went_on.sum() / sizes.sum()
    places = np.cumsum(sizes) - sizes / 2 - sizes.sum() / 2
    standard_error = np.sqrt(overall * (1 - overall) * (sizes @ places**2))
    if went_on @ places < -_FALLING_STANDARD_ERRORS * standard_error:
        raise InputError(
            "In this log, readers go on less often as the score rises. That is usual in search, where "
            "readers leave sooner at a good result because they are satisfied. This model does not fit such "
            "readers: it takes a better item to keep them longer. Rank without one, with "
            f"{option('objective', 'distinct')}. Also check that 1 marks going on, not leaving."
        )


def _paired(scores: ArrayLike, name: str, others: ArrayLike) -> tuple[Floats, Floats]:
    """Check finite scores, and one further number for each."""
    first, second = _numbers("scores", scores, 1), _numbers(name, others, 1)
    if len(first) != len(second):
        raise InputError(f"There are {len(first)} scores and {len(second)} of {name}. Give the same number.")
    if not first.size:
        raise InputError(f"scores and {name} are empty. Give at least one of each.")
    _require(np.abs(first) <= MAX_SCORE, "scores", first, f"Each must be a number within ±{MAX_SCORE:g}.")
    return first, second


def _dimensions(values: ArrayLike) -> int:
    """Like `np.ndim`, but uneven nesting is left for `real_array` to name."""
    return (values if isinstance(values, np.ndarray) else np.asarray(values, dtype=object)).ndim


def _numbers(name: str, values: ArrayLike, ndim: int) -> Floats:
    return real_array(values, name, ndim).astype(np.float64)


def _require(holds: NDArray[np.bool_], name: str, values: Floats, remedy: str) -> None:
    if not holds.all():
        raise InputError(f"{first_place(name, ~holds)} is {values[~holds][0]:g}. {remedy}")

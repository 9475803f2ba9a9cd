"""Learn from a log how a score turns into the chance that the reader goes on.

The rows are sorted by score and cut into bins of about equal size. Isotonic regression pools the
neighbouring bins whose rates fall. Each pool gives one point, its median score and its rate, and
the curve joins the points with straight lines, so that it keeps rising where steps would tie.
"""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seqdiv.atomic import atomic_path
from seqdiv.errors import InputError

_FORMAT = "seqdiv-continuation"
_VERSION = 1
_MAX_FILE_BYTES = 16 * 2**20
# Below this, the difference of two scores cannot overflow.
MAX_SCORE = 1e300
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

    def __call__(self, scores: ArrayLike) -> NDArray[np.float64]:
        """Return the probability for each score, in the same shape. The mask, minus infinity, gives 0."""
        values = _numbers("scores", scores)
        _require(values < np.inf, "scores", values, "Give a finite number, or minus infinity as a mask.")
        curve = np.interp(values, self.scores, self.probabilities)
        return np.where(values == -np.inf, 0.0, curve.clip(self.probabilities[0], self.probabilities[-1]))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON, whole or not at all."""
        content = {
            "format": _FORMAT,
            "version": _VERSION,
            "scores": self.scores,
            "probabilities": self.probabilities,
        }
        with atomic_path(path) as temporary:
            temporary.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a model that `save` or `seqdiv fit` wrote."""
        content = _read_json(Path(path))
        if not isinstance(content, dict) or content.get("format") != _FORMAT:
            raise InputError(f"{path} is not a continuation model. Make one with `seqdiv fit`.")
        version = content.get("version")
        if type(version) is not int or version != _VERSION:
            raise InputError(
                f"{path} has version {version!r:.40}, and this seqdiv reads version {_VERSION}. "
                "Upgrade seqdiv, or fit the model again."
            )
        try:
            return cls(content.get("scores", ()), content.get("probabilities", ()))
        except InputError as error:
            raise InputError(f"{path} is damaged: {error} Mend it, or fit the model again.") from None


def fit_continuation(scores: ArrayLike, continued: ArrayLike) -> ContinuationModel:
    """Fit the chance that a reader goes on past an item, as a rising function of its score.

    Give one entry for each item that a reader examined: its score, and whether the reader then
    went on (1 or True) or left (0 or False). Leave out the items below the place where they left.
    The fitted probabilities are never exactly 0 or 1, since no finite log shows certainty.
    """
    # SciPy's optimisers are slow to import, and loading a model does not need them.
    from scipy.optimize import isotonic_regression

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
    overall = float(outcomes.mean())
    _refuse_a_falling_curve(sizes, went_on, overall)

    # One imagined row at the overall rate keeps each bin away from 0 and 1.
    fit = isotonic_regression((went_on + overall) / (sizes + 1), weights=sizes + 1)
    pools = edges[fit.blocks]
    return ContinuationModel(values[(pools[:-1] + pools[1:]) // 2], fit.x[fit.blocks[:-1]])


def _bin_edges(sorted_scores: NDArray[np.float64]) -> NDArray[np.intp]:
    """Where each bin starts, and the last one ends. Equal scores share a bin."""
    rows = len(sorted_scores)
    # The cube root balances a bin's noise against its width, as in a histogram.
    bins = round(rows ** (1 / 3)) + 1
    edges = np.flatnonzero(np.diff(sorted_scores, prepend=-np.inf, append=np.inf))
    if len(edges) - 1 <= bins:
        return edges
    middles = (edges[:-1] + edges[1:]) // 2
    return edges[np.flatnonzero(np.diff(middles * bins // rows, prepend=-1, append=bins))]


def _refuse_a_falling_curve(sizes: NDArray[np.intp], went_on: NDArray[np.float64], overall: float) -> None:
    """Test for a trend over the bins: a rising fit to distances would be flat, and hide the mistake."""
    places = np.cumsum(sizes) - sizes / 2 - sizes.sum() / 2
    standard_error = np.sqrt(overall * (1 - overall) * (sizes @ places**2))
    if went_on @ places < -_FALLING_STANDARD_ERRORS * standard_error:
        raise InputError(
            "In this log, readers go on less often as the score rises. If lower scores are better, negate "
            "them, here and when you rank. Also check that 1 marks going on, not leaving."
        )


def _paired(
    scores: ArrayLike, name: str, others: ArrayLike
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Check finite scores, and one further number for each."""
    first, second = _numbers("scores", scores), _numbers(name, others)
    if first.ndim != 1 or first.shape != second.shape:
        raise InputError(
            f"scores has shape {first.shape} and {name} has shape {second.shape}. "
            "Give two flat lists of the same length."
        )
    if not first.size:
        raise InputError(f"scores and {name} are empty. Give at least one of each.")
    _require(np.abs(first) <= MAX_SCORE, "scores", first, f"Each must be a number within ±{MAX_SCORE:g}.")
    return first, second


def _numbers(name: str, values: ArrayLike) -> NDArray[np.float64]:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biufO":
            return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be an array of real numbers. Remove any text, gaps or uneven nesting.")


def _require(holds: NDArray[np.bool_], name: str, values: NDArray[np.float64], remedy: str) -> None:
    if not holds.all():
        place = np.unravel_index(holds.argmin(), holds.shape)
        raise InputError(f"{name}{''.join(f'[{index}]' for index in place)} is {values[place]:g}. {remedy}")


def _read_json(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read the model {path}: {error.strerror}. Check the path.") from error
    if len(data) > _MAX_FILE_BYTES:
        raise InputError(f"{path} is over {_MAX_FILE_BYTES >> 20} MB, too large for a model. Check the path.")
    try:
        return json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON ({error}). Make a model with `seqdiv fit`.") from None

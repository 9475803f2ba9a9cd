"""Logistic regression with a penalty on squared weights. An example counts `positive` times as a success
and `negative` times as a failure.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import expit

from seqdiv.checks import Floats

# Only enough to keep the intercept finite where all examples are of one kind.
_INTERCEPT_PENALTY = 0.01
_LEAST_DEVIATION = 0.01
_MOST_STEPS, _MOST_WIDE_STEPS = 50, 8


def fit_logistic(features: NDArray[Any], positive: Floats, negative: Floats, penalty: float) -> Floats:
    """A weight for each feature and then the intercept, by Newton's method.

    The penalty is on the weights of the standardised features.
    """
    means, deviations = features.mean(axis=0, dtype=np.float64), features.std(axis=0, dtype=np.float64)
    deviations = np.maximum(deviations, _LEAST_DEVIATION)
    design = np.column_stack([(features - means) / deviations, np.ones(len(features))])
    penalties = np.append(np.full(len(means), penalty), _INTERCEPT_PENALTY)
    counts = positive + negative

    def loss(weights: Floats) -> float:
        return _log_loss(design @ weights, positive, counts) + float(penalties @ weights**2) / 2

    weights = np.zeros(len(penalties))
    weights[-1] = np.log((positive.sum() + 1) / (negative.sum() + 1))
    least = loss(weights)
    for _ in range(_MOST_STEPS):
        chances = expit(design @ weights)
        gradient = (counts * chances - positive) @ design + penalties * weights
        scaled = design * np.sqrt(counts * chances * (1 - chances))[:, None]
        step = np.linalg.solve(scaled.T @ scaled + np.diag(penalties), gradient)
        while np.abs(step).max() > 1e-3 and (reached := loss(weights - step)) > least:
            step /= 2
        weights -= step
        if np.abs(step).max() <= 1e-3:
            break
        least = reached
    slopes = weights[:-1] / deviations
    return np.append(slopes, weights[-1] - means @ slopes)


def fit_wide_logistic(
    features: NDArray[np.float32], offsets: Floats, positive: Floats, negative: Floats, penalty: float
) -> Floats:
    """Weights for hundreds of features, which add to the log-odds in `offsets`.

    A step of Newton's method would grow with the square of the features, so this takes a few of L-BFGS.
    """
    counts = positive + negative

    def loss_and_gradient(weights: Floats) -> tuple[float, Floats]:
        log_odds = offsets + features @ weights.astype(np.float32)
        errors = (counts * expit(log_odds) - positive).astype(np.float32)
        loss = _log_loss(log_odds, positive, counts) + penalty * float(weights @ weights) / 2
        return loss, errors @ features + penalty * weights

    start, options = np.zeros(features.shape[1]), {"maxiter": _MOST_WIDE_STEPS}
    return np.asarray(minimize(loss_and_gradient, start, jac=True, method="L-BFGS-B", options=options).x)


def _log_loss(log_odds: Floats, positive: Floats, counts: Floats) -> float:
    return float(counts @ np.logaddexp(0, log_odds) - positive @ log_odds)

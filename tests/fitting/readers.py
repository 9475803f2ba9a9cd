"""Simulated readers, whose true continuation curve is known."""

import numpy as np

CURVES = {
    "straight": lambda scores: 0.1 + 0.8 * scores,
    "s-shaped": lambda scores: 0.2 + 0.7 / (1 + np.exp(-12 * (scores - 0.5))),
    "patient": lambda scores: 0.95 - 0.45 * (1 - scores) ** 4,
    "impatient": lambda scores: 0.05 + 0.4 * scores**3,
}


def read_lists(curve, sessions, rng, length=10):
    """Return the scores shown, and which items were accepted and reached: a row for each session."""
    scores = rng.random((sessions, length))
    accepted = np.logical_and.accumulate(rng.random(scores.shape) < curve(scores), axis=1)
    reached = np.column_stack([np.ones(sessions, dtype=bool), accepted[:, :-1]])
    return scores, accepted, reached


def curve_error(model, curve):
    """The mean absolute difference over scores from 0 to 1."""
    grid = np.linspace(0, 1, 201)
    return np.abs(model(grid) - curve(grid)).mean()

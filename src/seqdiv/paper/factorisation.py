"""Complete a rating matrix by biased matrix factorisation (Koren, Bell and Volinsky, 2009).

    rating(u, i) = mean + bias[u] + bias[i] + factors[u] . factors[i]

Alternating least squares minimises the squared error plus a penalty on the squared parameters.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from seqdiv.errors import InputError
from seqdiv.paper.datasets.ratings import SCALE, Ratings

HELD_OUT_SHARE = 0.2
_PENALTIES = (64.0, 32.0, 16.0, 8.0, 4.0, 2.0)
_BIAS_PENALTY = 5.0  # a bias counts in half once it rests on five ratings
_SWEEPS = 10
_PAIRS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Model:
    """Column 0 of `users` and `items` is the bias; the rest are the factors."""

    mean: float
    users: np.ndarray
    items: np.ndarray

    def predict(self, users: np.ndarray) -> np.ndarray:
        """These users' ratings of every item, one row each."""
        own = self.users[users]
        return np.clip(self.mean + own[:, :1] + self.items[:, 0] + own[:, 1:] @ self.items[:, 1:].T, *SCALE)

    def rmse(self, ratings: Ratings, chosen: np.ndarray) -> float:
        squared = 0.0
        for start in range(0, len(chosen), _PAIRS_AT_ONCE):
            part = chosen[start : start + _PAIRS_AT_ONCE]
            user, item = self.users[ratings.raters[part]], self.items[ratings.rated[part]]
            predicted = self.mean + user[:, 0] + item[:, 0] + (user[:, 1:] * item[:, 1:]).sum(axis=1)
            squared += np.square(np.clip(predicted, *SCALE) - ratings.values[part]).sum()
        return float(np.sqrt(squared / len(chosen)))


@dataclass(frozen=True)
class Factorisation:
    """A model, and its error beside that of each item's mean, on ratings that neither has seen."""

    model: Model
    rmse: float
    item_mean_rmse: float


def factorise(ratings: Ratings, factors: int, seed: int) -> Factorisation:
    """Fit on 80% of each user's ratings. The penalty is chosen on a split of that 80% alone."""
    random = np.random.default_rng(seed)
    training, held_out = _split(ratings, np.arange(len(ratings.values)), random)
    fitting, validation = _split(ratings, training, random)
    if not len(validation):
        raise InputError(
            "There are too few ratings to fit a model and test it: some user must have six or more. "
            "Use the whole data set, or give predictions."
        )
    penalty = min(
        _PENALTIES, key=lambda p: _fit(ratings, fitting, factors, p, seed).rmse(ratings, validation)
    )
    model = _fit(ratings, training, factors, penalty, seed)
    return Factorisation(model, model.rmse(ratings, held_out), _item_mean_rmse(ratings, training, held_out))


def _split(
    ratings: Ratings, chosen: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Set aside a random fifth, rounded down, of each user's `chosen` ratings."""
    shuffled = chosen[np.lexsort((random.random(len(chosen)), ratings.raters[chosen]))]
    users = ratings.raters[shuffled]
    place = np.arange(len(users)) - np.searchsorted(users, users)
    aside = place < np.floor(np.bincount(users)[users] * HELD_OUT_SHARE)
    return shuffled[~aside], shuffled[aside]


def _fit(ratings: Ratings, chosen: np.ndarray, factors: int, penalty: float, seed: int) -> Model:
    cells = (ratings.raters[chosen], ratings.rated[chosen])
    mean = float(ratings.values[chosen].mean())
    counts = sparse.csr_array((np.ones(len(chosen)), cells), shape=ratings.shape)
    totals = sparse.csr_array((ratings.values[chosen] - mean, cells), shape=ratings.shape)
    ridge = np.diag([_BIAS_PENALTY] + [penalty] * factors)
    items = np.random.default_rng(seed).normal(scale=0.1, size=(ratings.shape[1], 1 + factors))
    for _ in range(_SWEEPS):
        users = _solve(counts, totals, items, ridge)
        items = _solve(counts.T, totals.T, users, ridge)
    return Model(mean, users, items)


def _solve(
    counts: sparse.sparray, totals: sparse.sparray, fixed: np.ndarray, ridge: np.ndarray
) -> np.ndarray:
    """One ridge regression for each row of the matrix, with the columns' parameters held fixed."""
    width = fixed.shape[1]
    features = np.column_stack([np.ones(len(fixed)), fixed[:, 1:]])
    products = (features[:, :, None] * features[:, None, :]).reshape(len(fixed), -1)
    grams = (counts @ products).reshape(-1, width, width)
    targets = totals @ features - counts @ (features * fixed[:, :1])
    return np.linalg.solve(grams + ridge, targets[:, :, None])[:, :, 0]


def _item_mean_rmse(ratings: Ratings, training: np.ndarray, held_out: np.ndarray) -> float:
    rated, values = ratings.rated[training], ratings.values[training]
    counts = np.bincount(rated, minlength=len(ratings.items))
    totals = np.bincount(rated, values, minlength=len(ratings.items))
    means = np.where(counts > 0, totals / np.maximum(counts, 1), values.mean())
    return float(np.sqrt(np.square(means[ratings.rated[held_out]] - ratings.values[held_out]).mean()))

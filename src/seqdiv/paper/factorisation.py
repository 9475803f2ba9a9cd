"""Complete a rating matrix by matrix factorisation: as the paper's authors did, or by a better model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from seqdiv.errors import InputError
from seqdiv.paper.datasets.ratings import SCALE, Ratings

HELD_OUT_SHARE = 0.2
MOST_EPOCHS = 100

_PATIENCE = 5  # epochs without a lower held-out error
_MOST_RESTARTS = 9
_STRAY_SHARE = 0.05
_LEARNING_RATE = 0.01
_MEAN_DECAY, _SQUARE_DECAY, _EPSILON = 0.9, 0.999, 1e-8  # Adam's usual settings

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

    def rmse(self, ratings: Ratings, chosen: np.ndarray, clip: tuple[float, float] = SCALE) -> float:
        squared = 0.0
        for start in range(0, len(chosen), _PAIRS_AT_ONCE):
            part = chosen[start : start + _PAIRS_AT_ONCE]
            user, item = self.users[ratings.raters[part]], self.items[ratings.rated[part]]
            predicted = self.mean + user[:, 0] + item[:, 0] + (user[:, 1:] * item[:, 1:]).sum(axis=1)
            squared += np.square(np.clip(predicted, *clip) - ratings.values[part]).sum()
        return float(np.sqrt(squared / len(chosen)))


@dataclass(frozen=True)
class Factorisation:
    """A model, and its error beside that of each item's mean, on the held-out ratings."""

    model: Model
    rmse: float
    item_mean_rmse: float
    restarts: int = 0
    """How many fits were stuck, and begun again from another draw."""


def fit_as_in_paper(
    ratings: Ratings,
    factors: int,
    batch_size: int,
    seed: int,
    advance: Callable[[int], object] = lambda epochs: None,
) -> Factorisation:
    """rating(u, i) = factors[u] . factors[i], with no biases and no penalty, as in the authors' code.

    The factors start from N(0, 1), and rarely rated items keep much of that start. So many predictions leave
    the scale and are clipped, and the paper's figures rest on those. The held-out ratings decide when to
    stop, and the last model is kept, not the best.
    """
    random = np.random.default_rng(seed)
    everything = np.arange(len(ratings.values))
    training, held_out = _split(ratings, everything, _stratified_counts(ratings, random), random)
    random.shuffle(training)
    batches = [
        _Batch.of(ratings, training[at : at + batch_size]) for at in range(0, len(training), batch_size)
    ]
    restarts = 0
    while True:
        start = random.standard_normal((sum(ratings.shape), factors), np.float32)
        model = _descend(start, batches, ratings, held_out, advance)
        if restarts == _MOST_RESTARTS or not _has_opposite_signs(model):
            break
        restarts += 1
    baseline = _item_mean_rmse(ratings, training, held_out)
    return Factorisation(model, model.rmse(ratings, held_out), baseline, restarts)


def _descend(
    start: np.ndarray,
    batches: list["_Batch"],
    ratings: Ratings,
    held_out: np.ndarray,
    advance: Callable[[int], object],
) -> Model:
    adam, errors = _LazyAdam(start), []
    for epoch in range(MOST_EPOCHS):
        for batch in batches:
            adam.step(batch.rows, batch.gradient(adam.parameters))
        with_zero_biases = np.insert(adam.parameters.astype(np.float64), 0, 0, axis=1)
        model = Model(0.0, *np.split(with_zero_biases, [ratings.shape[0]]))
        errors.append(model.rmse(ratings, held_out, clip=(-np.inf, np.inf)))
        advance(1)
        if epoch - np.argmin(errors) >= _PATIENCE:
            break
    return model


def _has_opposite_signs(model: Model) -> bool:
    """Whether a model of one factor is stuck with two groups of users on opposite sides of 0.

    Each group then gets negative ratings for the other's items. That happens to about three starts in ten on
    Coat, and the authors' published predictions are not of that kind. With more factors, groups can turn.
    """
    factors = model.users[:, 1:]
    return factors.shape[1] == 1 and min((factors > 0).mean(), (factors < 0).mean()) > _STRAY_SHARE


class _Batch(NamedTuple):
    """Some ratings. The users' and the items' factors are rows of one matrix, with the users first."""

    pairs: np.ndarray
    """The row of each rating's user, and below it the row of its item."""
    values: np.ndarray
    rows: np.ndarray
    """The distinct rows among `pairs`."""
    sum_by_row: sparse.csr_array

    @classmethod
    def of(cls, ratings: Ratings, chosen: np.ndarray) -> "_Batch":
        pairs = np.stack([ratings.raters[chosen], ratings.rated[chosen] + ratings.shape[0]])
        rows, places = np.unique(pairs.ravel(), return_inverse=True)
        sum_by_row = sparse.csr_array((np.ones(pairs.size, np.float32), (places, np.arange(pairs.size))))
        return cls(pairs, ratings.values[chosen].astype(np.float32), rows, sum_by_row)

    def gradient(self, parameters: np.ndarray) -> np.ndarray:
        """Of the batch's mean squared error, for each of `rows`."""
        user, item = parameters.take(self.pairs, axis=0)
        slopes = (np.einsum("ij,ij->i", user, item) - self.values) * (2 / len(self.values))
        return self.sum_by_row @ np.concatenate([item * slopes[:, None], user * slopes[:, None]])


class _LazyAdam:
    """Adam (Kingma and Ba, 2015), in which a step touches only its own rows, as in PyTorch's SparseAdam."""

    def __init__(self, parameters: np.ndarray) -> None:
        self.parameters = parameters
        self._means, self._squares = np.zeros_like(parameters), np.zeros_like(parameters)
        self._steps = 0

    def step(self, rows: np.ndarray, gradient: np.ndarray) -> None:
        self._steps += 1
        means = _MEAN_DECAY * self._means.take(rows, axis=0) + (1 - _MEAN_DECAY) * gradient
        squares = _SQUARE_DECAY * self._squares.take(rows, axis=0) + (1 - _SQUARE_DECAY) * gradient**2
        self._means[rows], self._squares[rows] = means, squares
        rate = _LEARNING_RATE * (1 - _SQUARE_DECAY**self._steps) ** 0.5 / (1 - _MEAN_DECAY**self._steps)
        self.parameters[rows] = self.parameters.take(rows, axis=0) - rate * means / (
            np.sqrt(squares) + _EPSILON
        )


def fit_als(ratings: Ratings, factors: int, seed: int) -> Factorisation:
    """rating(u, i) = mean + bias[u] + bias[i] + factors[u] . factors[i] (Koren, Bell and Volinsky, 2009).

    Alternating least squares minimises the squared error plus a penalty on the squared parameters. The
    penalty is chosen on a split of the training ratings alone.
    """
    random = np.random.default_rng(seed)
    everything = np.arange(len(ratings.values))
    training, held_out = _split(ratings, everything, _fifths(ratings, everything), random)
    fitting, validation = _split(ratings, training, _fifths(ratings, training), random)
    penalty = min(
        _PENALTIES, key=lambda p: _alternate(ratings, fitting, factors, p, seed).rmse(ratings, validation)
    )
    model = _alternate(ratings, training, factors, penalty, seed)
    return Factorisation(model, model.rmse(ratings, held_out), _item_mean_rmse(ratings, training, held_out))


def _alternate(ratings: Ratings, chosen: np.ndarray, factors: int, penalty: float, seed: int) -> Model:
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


def _fifths(ratings: Ratings, chosen: np.ndarray) -> np.ndarray:
    """A fifth of each user's `chosen` ratings, rounded down."""
    return np.floor(np.bincount(ratings.raters[chosen]) * HELD_OUT_SHARE)


def _stratified_counts(ratings: Ratings, random: np.random.Generator) -> np.ndarray:
    """A fifth of each user's ratings. The largest remainders are rounded up, to make a fifth of all."""
    remainders, counts = np.modf(np.bincount(ratings.raters) * HELD_OUT_SHARE)
    by_remainder = np.lexsort((random.random(len(counts)), -remainders.round(6)))
    counts[by_remainder[: round(remainders.sum())]] += 1
    return counts


def _split(
    ratings: Ratings, chosen: np.ndarray, counts: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The `chosen` ratings that stay, and those set aside: `counts[u]` of user u's, drawn at random."""
    shuffled = chosen[np.lexsort((random.random(len(chosen)), ratings.raters[chosen]))]
    users = ratings.raters[shuffled]
    aside = np.arange(len(users)) - np.searchsorted(users, users) < counts[users]
    if not aside.any():
        raise InputError(
            "There are too few ratings to fit and test a model. Use the whole data set, or give predictions."
        )
    return shuffled[~aside], shuffled[aside]


def _item_mean_rmse(ratings: Ratings, training: np.ndarray, held_out: np.ndarray) -> float:
    rated, values = ratings.rated[training], ratings.values[training]
    counts = np.bincount(rated, minlength=len(ratings.items))
    totals = np.bincount(rated, values, minlength=len(ratings.items))
    means = np.where(counts > 0, totals / np.maximum(counts, 1), values.mean())
    return float(np.sqrt(np.square(means[ratings.rated[held_out]] - ratings.values[held_out]).mean()))

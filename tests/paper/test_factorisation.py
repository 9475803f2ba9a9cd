from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import seqdiv
from seqdiv import InputError
from seqdiv.comparison.workload import Item
from seqdiv.paper import factorisation
from seqdiv.paper.datasets.ratings import Ratings
from seqdiv.paper.datasets.readers import load
from seqdiv.paper.datasets.sources import DATASETS
from seqdiv.paper.factorisation import fit_als, fit_as_in_paper

either_fit = pytest.mark.parametrize("fit", [fit_als, partial(fit_as_in_paper, batch_size=256)])


def observed(matrix):
    raters, rated = matrix.nonzero()
    items = [Item(str(item), ()) for item in range(matrix.shape[1])]
    return Ratings(np.arange(len(matrix)), items, raters, rated, matrix[raters, rated])


@pytest.fixture(scope="module")
def planted():
    random = np.random.default_rng(0)
    truth = np.clip(3 + 0.5 * random.normal(size=(120, 2)) @ random.normal(size=(2, 90)), 1, 5)
    return truth, random.random(truth.shape) < 0.5


def test_als_recovers_ratings_that_it_never_saw(planted):
    truth, shown = planted
    predicted = fit_als(observed(truth * shown), factors=2, seed=0).model.predict(np.arange(len(truth)))
    assert np.sqrt(np.mean((predicted - truth)[~shown] ** 2)) < 0.25 * truth.std()
    assert 1 <= predicted.min() < predicted.max() <= 5


@either_fit
def test_the_seed_decides_the_model_and_blocks_do_not(planted, fit):
    first, again, other = (fit(observed(planted[0] * planted[1]), 2, seed=seed) for seed in (0, 0, 1))
    assert first.rmse == again.rmse != other.rmse
    np.testing.assert_allclose(
        first.model.predict(np.array([7, 3])), again.model.predict(np.arange(8))[[7, 3]]
    )


@either_fit
def test_the_reported_error_is_from_ratings_that_were_held_out(planted, fit):
    ratings = observed(planted[0] * planted[1])
    noise = replace(ratings, values=np.random.default_rng(1).uniform(1, 5, len(ratings.values)))
    assert fit(noise, factors=10, seed=0).rmse > 0.99 * noise.values.std()


@either_fit
def test_too_few_ratings_are_refused(fit):
    with pytest.raises(InputError, match="too few ratings"):
        fit(observed(np.full((2, 1), 4.0)), factors=1, seed=0)


@pytest.mark.parametrize("name", ["coat", "ml-latest-small"])
def test_als_beats_each_items_mean_on_real_ratings(name, data_dir):
    fitted = fit_als(load(DATASETS[name], data_dir), DATASETS[name].factors, seed=0)
    assert fitted.rmse < fitted.item_mean_rmse


def test_batches_follow_lazy_adam_one_number_at_a_time(planted):
    ratings, random = observed(planted[0] * planted[1]), np.random.default_rng(0)
    expected = random.normal(size=(sum(ratings.shape), 2))
    adam = factorisation._LazyAdam(expected.astype(np.float32))
    means, squares = np.zeros_like(expected), np.zeros_like(expected)
    for step in range(1, 30):
        chosen = random.choice(len(ratings.values), 40)
        batch = factorisation._Batch.of(ratings, chosen)
        adam.step(batch.rows, batch.gradient(adam.parameters))
        gradient = np.zeros_like(expected)
        for rating in chosen:
            user, item = ratings.raters[rating], ratings.shape[0] + ratings.rated[rating]
            error = expected[user] @ expected[item] - ratings.values[rating]
            gradient[[user, item]] += 2 * error * expected[[item, user]] / 40
        for row in np.flatnonzero(gradient.any(axis=1)):
            means[row] += 0.1 * (gradient[row] - means[row])
            squares[row] += 0.001 * (gradient[row] ** 2 - squares[row])
            expected[row] -= 0.01 * means[row] / (1 - 0.9**step) / np.sqrt(squares[row] / (1 - 0.999**step))
    np.testing.assert_allclose(adam.parameters, expected, atol=1e-3)


def test_the_papers_fit_holds_out_a_fifth_and_stops_five_epochs_after_its_best(planted, monkeypatch):
    errors, sizes = iter([3, 2, 2.5, 1, 1, 2, 2, 2, 1.5, 0.25]), set()
    monkeypatch.setattr(
        factorisation.Model,
        "rmse",
        lambda _, ratings, chosen, clip=None: sizes.add(len(chosen)) or next(errors),
    )
    ratings, epochs = observed(planted[0] * planted[1]), []
    assert fit_as_in_paper(ratings, 2, 256, 0, epochs.append).rmse == 0.25
    assert (len(epochs), sizes) == (9, {round(len(ratings.values) / 5)})


def test_the_papers_fit_gives_its_figure_on_coat_even_from_a_stuck_start(data_dir):
    ratings = load(DATASETS["coat"], data_dir)
    fitted = fit_as_in_paper(ratings, 1, 16, seed=0)
    predicted, items = fitted.model.predict(np.arange(290)), [item.categories for item in ratings.items]
    ranked = seqdiv.rank_many(
        predicted, seqdiv.Categories(items), method="greedy", continuation="medium", score_range=(1, 5)
    )
    assert fitted.restarts > 0
    assert ranked.values.mean() == pytest.approx(1.289, rel=0.05)

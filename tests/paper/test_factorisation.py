from dataclasses import replace

import numpy as np
import pytest

from seqdiv import InputError
from seqdiv.comparison.workload import Item
from seqdiv.paper.datasets.ratings import Ratings
from seqdiv.paper.datasets.readers import load
from seqdiv.paper.datasets.sources import DATASETS
from seqdiv.paper.factorisation import factorise


def observed(matrix):
    raters, rated = matrix.nonzero()
    items = [Item(str(item), ()) for item in range(matrix.shape[1])]
    return Ratings(np.arange(len(matrix)), items, raters, rated, matrix[raters, rated])


@pytest.fixture(scope="module")
def planted():
    random = np.random.default_rng(0)
    truth = np.clip(3 + 0.5 * random.normal(size=(120, 2)) @ random.normal(size=(2, 90)), 1, 5)
    return truth, random.random(truth.shape) < 0.5


def test_it_recovers_ratings_that_it_never_saw(planted):
    truth, shown = planted
    predicted = factorise(observed(truth * shown), factors=2, seed=0).model.predict(np.arange(len(truth)))
    assert np.sqrt(np.mean((predicted - truth)[~shown] ** 2)) < 0.25 * truth.std()
    assert 1 <= predicted.min() < predicted.max() <= 5


def test_the_seed_decides_the_model_and_blocks_do_not(planted):
    first, again, other = (factorise(observed(planted[0] * planted[1]), 2, seed) for seed in (0, 0, 1))
    assert first.rmse == again.rmse != other.rmse
    np.testing.assert_allclose(
        first.model.predict(np.array([7, 3])), again.model.predict(np.arange(8))[[7, 3]]
    )


def test_the_reported_error_is_from_ratings_that_were_held_out(planted):
    ratings = observed(planted[0] * planted[1])
    noise = replace(ratings, values=np.random.default_rng(1).uniform(1, 5, len(ratings.values)))
    assert factorise(noise, factors=10, seed=0).rmse > 0.99 * noise.values.std()


def test_too_few_ratings_are_refused():
    with pytest.raises(InputError, match="too few ratings"):
        factorise(observed(np.full((3, 5), 4.0)), factors=1, seed=0)


@pytest.mark.parametrize("name", ["coat", "ml-latest-small"])
def test_it_beats_each_items_mean_on_real_ratings(name, data_dir):
    fitted = factorise(load(DATASETS[name], data_dir), DATASETS[name].factors, seed=0)
    assert fitted.rmse < fitted.item_mean_rmse

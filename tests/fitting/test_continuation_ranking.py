"""A fitted model as the continuation of a ranking."""

import io

import numpy as np
import polars as pl
import pytest
from typer.testing import CliRunner

import seqdiv
from seqdiv.cli.app import app
from tests.fitting.readers import CURVES, read_lists


@pytest.mark.parametrize(("readers", "guess"), [("patient", "small"), ("impatient", "large")])
def test_a_fitted_model_beats_a_wrong_guess_and_nears_the_truth(readers, guess):
    rng, curve = np.random.default_rng(0), CURVES[readers]
    shown, accepted, reached = read_lists(curve, 5000, rng)
    model = seqdiv.fit_continuation(shown[reached], accepted[reached])
    lists, items = rng.random((200, 50)), seqdiv.Embeddings(rng.normal(size=(50, 8)))

    def true_values(continuation):
        orders = seqdiv.rank_many(lists, items, k=10, continuation=continuation).indices
        return np.array(
            [
                seqdiv.evaluate(order, scores, items, continuation=curve).sum_diversity
                for order, scores in zip(orders, lists, strict=True)
            ]
        )

    fitted = true_values(model)
    gains = fitted - true_values(guess)
    assert gains.mean() > 4 * gains.std() / np.sqrt(len(gains))
    assert fitted.mean() > 0.98 * true_values(curve).mean()


def test_the_command_ranks_with_a_saved_model(tmp_path):
    model = seqdiv.ContinuationModel([1, 5], [0.2, 0.6])
    model.save(tmp_path / "model.json")
    arguments = ["rank", "-", "--continuation", str(tmp_path / "model.json")]
    result = CliRunner().invoke(app, arguments, input="id,score,categories\na,5,x\nb,3,y\n")
    np.testing.assert_allclose(pl.read_csv(io.StringIO(result.stdout))["reach"], [0.6, 0.6 * 0.4], rtol=1e-5)

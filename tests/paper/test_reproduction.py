"""The paper's Coat rows from its authors' predictions, and an independent implementation's figures."""

import json

import numpy as np
import pytest

import seqdiv
from benchmarks.data import movielens
from seqdiv.comparison.request import Effort
from seqdiv.paper.datasets.sources import DATASETS
from seqdiv.paper.published import RANGES, printed_figures
from seqdiv.paper.reproduction import reproduce

ROUNDING = 0.0005
MATCHING = ["greedy", "b3i-h", "b4i-h", "mmr"]
PRINTED = printed_figures("coat")


@pytest.fixture(scope="module")
def coat(data_dir):
    return reproduce(DATASETS["coat"], data_dir, Effort(), data_dir / "coat" / "paper_predictions.npy")


@pytest.fixture(params=RANGES)
def row(request, coat):
    return coat.comparisons[RANGES.index(request.param)]


@pytest.fixture(scope="module")
def reference(data_dir):
    return json.loads((data_dir.parent / "reference.json").read_text())


def ours_and_theirs(row, method, metric="sum_diversity"):
    return row.outcomes[method].mean(metric), PRINTED[metric, row.name, method]


def test_table_1(coat):
    for name, value in coat.statistics.items():
        assert value == pytest.approx(PRINTED[name, "", ""], abs=0.005)


@pytest.mark.parametrize("method", MATCHING)
def test_the_papers_algorithms_and_mmr_give_its_sum_diversity(row, method):
    ours, theirs = ours_and_theirs(row, method)
    assert ours == pytest.approx(theirs, rel=0.005, abs=ROUNDING)


@pytest.mark.parametrize("method", MATCHING)
def test_they_give_its_expected_dcg(row, method):
    ours, theirs = ours_and_theirs(row, method, "expected_dcg")
    # Our greedy leads with the more relevant of its first pair, which counts most where readers stop early.
    allowed = 0.05 if (method, row.name) == ("greedy", "small") else 0.03
    assert 0.97 <= ours / theirs <= 1 + allowed


@pytest.mark.parametrize("method", ["dum", "msd", "dpp", "explore"])
def test_the_other_baselines_are_no_weaker_than_the_papers(row, method):
    ours, theirs = ours_and_theirs(row, method)
    assert ours >= 0.95 * theirs


def test_random_is_within_sampling_error(row):
    ours, theirs = ours_and_theirs(row, "random")
    draws = row.outcomes["random"].values["sum_diversity"]
    assert abs(ours - theirs) <= 3 * draws.std() / np.sqrt(draws.shape[1]) + ROUNDING


def test_auto_is_highest_in_the_row(row):
    means = {method: outcome.mean("sum_diversity") for method, outcome in row.outcomes.items()}
    assert max(means, key=means.get) == "auto"
    assert means["auto"] + ROUNDING > max(
        PRINTED.get(("sum_diversity", row.name, method), 0) for method in means
    )


def assert_agrees(row, expected):
    means = {method: outcome.mean("sum_diversity") for method, outcome in row.outcomes.items()}
    means |= {"best_known": means["auto"], "finely_tuned_baseline": means[row.best_baseline()]}
    assert {name: means[name] for name in expected} == pytest.approx(expected, rel=0.005)


def test_coat_agrees_with_the_reference(row, reference):
    assert_agrees(row, reference["coat"][row.name])


def test_mq2008_agrees_with_the_reference(data_dir, reference):
    study = reproduce(DATASETS["mq2008"], data_dir, Effort(), ranges=["large"])
    assert_agrees(study.comparisons[0], reference["mq2008"]["large"])
    assert study.statistics["lists"] == 228


@pytest.mark.parametrize("method", ["b3i-h", "b4i-h"])
def test_best_tau_keeps_up_with_greedy_on_clipped_predictions(method, data_dir):
    predicted, genres = movielens(data_dir)
    predicted = predicted[::20]
    predicted[predicted >= np.quantile(predicted, 0.95, axis=1, keepdims=True)] = 5
    options = {"k": 30, "continuation": "medium", "score_range": (1, 5)}
    ours, greedy = (
        seqdiv.rank_many(predicted, seqdiv.Categories(genres), method=name, **options).values.mean()
        for name in (method, "greedy")
    )
    assert ours == pytest.approx(greedy, rel=0.005)

"""The statistics of the recommendation, on figures whose true means are known."""

import numpy as np
import pytest

from seqdiv.comparison.advice.choice import DEFAULT, SCORE_ORDER, best_on_subtopics, most_varied_within


def noisy(means, lists, seed=0, noise=0.1):
    random = np.random.default_rng(seed)
    return random.uniform(0.4, 0.6, (lists, 1)) + means + random.normal(0, noise, (lists, len(means)))


def by_subtopics(quality):
    return best_on_subtopics(dict.fromkeys(["alpha_ndcg", "subtopic_recall", "ndcg"], quality))


def within(max_loss, losses, variety, lists=400, seed=0, noise=0.005):
    ndcg = noisy(-0.5 * np.array(losses), lists, seed, noise)
    return most_varied_within({"ndcg": ndcg, "variety": noisy(variety, lists, 99, 0.01)}, max_loss), ndcg


@pytest.mark.parametrize(
    ("means", "column", "is_proven"),
    [
        ([0, -0.05, 0.02, 0.1], 3, True),
        ([0, 0.05, 0.02, 0.1], 3, True),
        ([0, 0.1, 0.02, 0.09], DEFAULT, True),
        ([0, -0.05, -0.1, -0.03], SCORE_ORDER, False),
    ],
)
def test_a_real_winner_is_found_and_its_gain_estimated(means, column, is_proven):
    choice = by_subtopics(noisy(means, 400))
    assert (choice.column, choice.is_proven) == (column, is_proven)
    assert abs(choice.gains["quality"].mean - max(means)) <= choice.gains["quality"].margin < 0.02


@pytest.mark.parametrize("lists", [12, 100])
def test_luck_is_neither_counted_as_gain_nor_often_claimed(lists):
    tables = [noisy(np.zeros(12), lists, seed) for seed in range(150)]
    choices = [by_subtopics(table) for table in tables]
    flattered = np.mean([table.mean(axis=0).max() - table[:, 0].mean() for table in tables])
    assert abs(np.mean([choice.gains["quality"].mean for choice in choices])) < flattered / 5
    # A rate of 5% gives more than 14 in 150 runs less than once in a hundred tries.
    assert sum(choice.is_proven for choice in choices) <= 14
    assert {choice.column for choice in choices if not choice.is_proven} == {SCORE_ORDER, DEFAULT}


def test_rounding_is_no_gain():
    choice = by_subtopics(noisy([0, 1e-12, 2e-12], 50, noise=0))
    assert (choice.column, choice.is_proven, choice.gains["quality"]) == (SCORE_ORDER, False, (0, 0))


def test_a_few_lists_prove_nothing():
    choice = by_subtopics(noisy([0, 0.1, 0.3], 9, noise=0.01))
    assert (choice.column, choice.is_proven, choice.gains) == (DEFAULT, False, {})


@pytest.mark.parametrize(("max_loss", "column"), [(0, SCORE_ORDER), (0.02, 2), (0.06, DEFAULT), (0.2, 3)])
def test_the_most_variety_within_the_loss_wins(max_loss, column):
    choice, _ = within(max_loss, [0, 0.05, 0.01, 0.1], [0, 0.2, 0.1, 0.3])
    assert (choice.column, choice.is_proven) == (column, column != SCORE_ORDER)
    assert choice.gains["variety"].mean == pytest.approx([0, 0.2, 0.1, 0.3][column], abs=0.003)


def test_a_loss_that_buys_no_variety_is_not_advised():
    assert within(0.02, [0, 0.01, 0.01], [0, 0, -0.1])[0].column == SCORE_ORDER


def test_the_held_out_loss_keeps_to_the_limit_under_noise():
    steps, diversified = np.linspace(0, 1, 10), 0
    for seed in range(40):
        choice, ndcg = within(0.02, 0.08 * steps, steps, lists=60, seed=seed, noise=0.08)
        limit = 0.02 * ndcg[:, SCORE_ORDER].mean()
        assert (ndcg[:, SCORE_ORDER] - ndcg[:, choice.column]).mean() <= limit
        assert not choice.is_proven or -choice.gains["ndcg"].mean <= limit
        diversified += choice.is_proven
    assert diversified > 20

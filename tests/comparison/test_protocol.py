"""The comparison's figures, held against the public functions on one list at a time."""

from contextlib import contextmanager

import numpy as np
import pytest
from scipy import stats

import seqdiv
from seqdiv.comparison.protocol.contenders import Contender, contenders
from seqdiv.comparison.protocol.run import run_protocol
from seqdiv.comparison.report.wording import number, share
from seqdiv.comparison.request import Effort
from seqdiv.comparison.setting import Setting
from seqdiv.comparison.workload import Item
from seqdiv.core.options import Options
from seqdiv.labels.intervals import paired_difference, spread
from seqdiv.paper.datasets.ratings import Ratings
from seqdiv.paper.published import printed_figures
from seqdiv.paper.workloads import UserLists

USERS, ITEMS = 9, 60
RANDOM = np.random.default_rng(0)
SCORES = RANDOM.uniform(1, 5, (USERS, ITEMS))
RATED = RANDOM.random((USERS, ITEMS)) < 0.05
RATED[:, 0] = True
LABELS = [
    tuple(RANDOM.choice(list("abcdefghij"), RANDOM.integers(4), replace=False).tolist()) for _ in range(ITEMS)
]
CATEGORIES = seqdiv.Categories(LABELS)


def workload(scores=SCORES):
    items = [Item(f"item {number}", labels) for number, labels in enumerate(LABELS)]
    ratings = Ratings(np.arange(USERS) + 100, items, *RATED.nonzero(), np.ones(RATED.sum()))
    lists = UserLists(ratings, lambda users: scores[users])
    lists.rows_per_block = 4 * ITEMS
    return lists


def compared(lists=None, effort=None, **options):
    scenarios = {"name": Options.checked(**{"objective": "sum"} | options)}
    [comparison], _ = run_protocol(
        lists or workload(), scenarios, contenders(shortlist=True), effort or Effort()
    )
    return comparison


def one_by_one(metric, method, diversity=None, **options):
    values = []
    for scores, rated in zip(SCORES, RATED, strict=True):
        order = seqdiv.rank(scores, CATEGORIES, method=method, diversity=diversity, **options).indices
        report = seqdiv.evaluate(order, scores, CATEGORIES, np.flatnonzero(rated), **options)
        values.append(getattr(report, metric))
    return np.array(values)


@pytest.fixture(scope="module")
def medium():
    return compared(effort=Effort(curves=True), continuation="medium")


@pytest.mark.parametrize("method", ["relevance", "dum", "greedy", "b4i-h", "matching", "dpp"])
def test_stopping_where_readers_stop_gives_the_figures_of_whole_rankings(medium, method):
    outcome = medium.outcomes[method]
    assert list(outcome.values) == [
        "sum_diversity",
        "expected_dcg",
        "expected_length",
        "expected_serendipity",
    ]
    for metric in outcome.values:
        expected = one_by_one(metric, method, outcome.setting.diversity, continuation="medium")
        np.testing.assert_allclose(outcome.per_list(metric), expected, rtol=1e-5, atol=1e-6)


def test_a_baseline_gets_the_best_setting_of_its_grid(medium):
    means = [
        one_by_one("sum_diversity", "mmr", step / 10, continuation="medium").mean() for step in range(11)
    ]
    assert medium.outcomes["mmr"].mean("sum_diversity") == pytest.approx(max(means), rel=1e-5)
    assert medium.outcomes["mmr-fine"].mean("sum_diversity") >= medium.outcomes["mmr"].mean("sum_diversity")


def test_each_curve_starts_at_score_order(medium):
    plain = medium.outcomes["relevance"]
    assert set(medium.curves) == {"msd", "mmr", "dpp", "greedy", "b3i-h", "b4i-h", "auto"}
    for points in medium.curves.values():
        assert points[0] == pytest.approx((plain.mean("expected_dcg"), plain.mean("sum_diversity")))
        assert points[-1].relevance < points[0].relevance


@pytest.mark.parametrize("objective", ["sum", "coverage", "novelty"])
def test_the_figures_by_position_add_up_to_the_totals(objective):
    comparison = compared(k=7, objective=objective)
    for outcome in comparison.outcomes.values():
        assert outcome.reach.sum() == pytest.approx(outcome.mean("expected_length"))
        assert outcome.met[-1] == pytest.approx(outcome.mean(comparison.metric))
    expected = one_by_one(comparison.metric, "dum", k=7)
    np.testing.assert_allclose(comparison.outcomes["dum"].per_list(comparison.metric), expected)


def test_lists_in_the_same_score_order_draw_apart():
    same = workload(np.tile(np.linspace(5, 1, ITEMS), (USERS, 1)))
    same.rows_per_block = USERS * ITEMS
    values = compared(same, k=5).outcomes["random"].values["expected_dcg"]
    assert len(np.unique(values)) == values.size == 5 * USERS


def test_the_example_is_the_list_with_the_median_gain():
    example = compared(k=5).example
    gains = one_by_one("sum_diversity", "auto", k=5) - one_by_one("sum_diversity", "relevance", k=5)
    user = np.argsort(gains)[USERS // 2]
    assert example.name == f"user {100 + user}"
    assert [entry.old_position for entry in example.before] == [1, 2, 3, 4, 5]
    for entry, index in zip(example.after, seqdiv.rank(SCORES[user], CATEGORIES, k=5).indices, strict=True):
        score = SCORES[user, index]
        assert entry[:3] == ((f"item {index}", LABELS[index]), score, (SCORES[user] >= score).sum())


def test_every_takes_spaced_lists_and_progress_reaches_each_total():
    stages = []

    @contextmanager
    def progress(stage, total):
        steps = []
        yield steps.append
        stages.append((total or 0, sum(steps)))

    outcome = compared(effort=Effort(every=2, progress=progress), k=5).outcomes["greedy"]
    np.testing.assert_allclose(
        outcome.per_list("expected_dcg"), one_by_one("expected_dcg", "greedy", k=5)[::2]
    )
    assert all(total == done for total, done in stages)
    assert sum(total > 0 for total, _ in stages) == 2


def test_a_method_that_refuses_the_lists_is_left_out_with_its_reason():
    entrants = [Contender(name, (Setting(name),)) for name in ("relevance", "exact", "auto")]
    [comparison], [note] = run_protocol(
        workload(), {"full": Options.checked(objective="sum")}, entrants, Effort()
    )
    assert list(comparison.outcomes) == ["relevance", "auto"]
    assert note.startswith("exact is left out: ")


def test_the_mean_distance_is_over_pairs_of_different_items():
    sets = [set(labels) for labels in LABELS]
    distances = [1 - len(a & b) / len(a | b) if a | b else 0 for i, a in enumerate(sets) for b in sets[:i]]
    assert workload().statistics()["mean_distance"] == pytest.approx(np.mean(distances))


def test_the_interval_is_that_of_a_paired_t_test():
    mean, margin = paired_difference(SCORES[0], SCORES[1])
    assert (mean - margin, mean + margin) == pytest.approx(stats.ttest_rel(*SCORES[:2]).confidence_interval())
    assert paired_difference(SCORES[0] + 0.01, SCORES[0]).is_clear
    assert not paired_difference(np.array([2.0]), np.array([1.0])).is_clear


@pytest.mark.parametrize(("name", "shortlist"), [("yahoo", True), ("ltrc", False)])
def test_each_printed_figure_belongs_to_a_method_that_runs(name, shortlist):
    methods = {method for _, _, method in printed_figures(name) if method}
    assert len(methods) == 9
    assert methods < {contender.name for contender in contenders(shortlist)}


def test_rounding_is_neither_clear_nor_printed():
    ones = np.ones(50)
    assert paired_difference(ones + 1e-15, ones) == (0, 0)
    assert (number(spread(ones + 1e-16 * np.arange(50))), share(3e-17, 0.0)) == ("0.000", "+0")

"""Every metric against its definition as an expectation."""

import math
from itertools import combinations, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seqdiv
from tests.core import definitions
from tests.core.cases import KINDS, draw


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=20)
@given(
    st.integers(0, 2**32),
    st.permutations(range(9)),
    st.integers(0, 9),
    st.sets(st.integers(0, 8), max_size=3),
)
def test_metrics_are_expectations(kind, seed, order, length, history):
    case, order = draw(kind, 9, seed), order[:length]
    _, p, items, d, chances = case
    worths = {
        "sum_diversity": lambda met: sum(d[pair] for pair in combinations(met, 2)),
        "novelty": lambda met: sum(d[item, met[:t]].min() for t, item in enumerate(met) if t),
        "path": lambda met: sum(d[pair] * (len(met) - t) for t, pair in enumerate(pairwise(met), 1)),
        "expected_length": len,
        "expected_dcg": lambda met: sum(p[item] / math.log2(t + 2) for t, item in enumerate(met)),
    }
    report = seqdiv.evaluate(order, p, items, history if kind == "categories" else None, continuation="given")
    assert report.distinct == pytest.approx(case.value(order, "distinct"), rel=1e-5)
    assert (report.coverage is None) == (chances is None)
    assert (report.expected_serendipity is None) == (kind != "categories")
    if chances is not None:
        worths["coverage"] = lambda met: (1 - (1 - chances[met]).prod(axis=0)).sum()
    if kind == "categories":
        sets = [set(row.nonzero()[0]) for row in chances]
        known = set().union(*(sets[i] for i in history))
        worths["expected_serendipity"] = lambda met: sum(p[i] for i in met if sets[i] - known)
    for name, worth in worths.items():
        assert getattr(report, name) == pytest.approx(definitions.expectation(worth, order, p), rel=1e-5), (
            name
        )


def test_the_papers_example():
    items, p = seqdiv.Distances([[0, 0.3, 1], [0.3, 0, 1], [1, 1, 0]]), [1, 1, 0]
    values = {(0, 1, 2): 0.3, (1, 0, 2): 0.3, (0, 2, 1): 0, (1, 2, 0): 0, (2, 0, 1): 0, (2, 1, 0): 0}
    for order, value in values.items():
        assert seqdiv.evaluate(order, p, items, continuation="given").sum_diversity == value
    assert seqdiv.rank(p, items, continuation="given").indices.tolist() == [0, 1, 2]


def test_a_short_order_is_scaled_by_the_whole_list():
    case = draw("cosine", 20, 0)
    ranking = seqdiv.rank(case.p, case.items, 4)
    assert seqdiv.evaluate(ranking.indices, case.p, case.items).sum_diversity == pytest.approx(ranking.value)
    cut = seqdiv.evaluate(ranking.indices, case.p, case.items, k=2)
    assert cut == seqdiv.evaluate(ranking.indices[:2], case.p, case.items)


def test_scores_outside_their_range_are_clipped():
    report = seqdiv.evaluate([0, 1, 2], [9, 2, -3], [[1]] * 3, score_range=(1, 5))
    assert report.expected_length == pytest.approx(0.9 + 0.9 * 0.3 + 0.9 * 0.3 * 0.1)


@pytest.mark.parametrize(
    ("order", "history", "message"),
    [
        ([0, 0], None, r"order\[1\] repeats"),
        ([2], None, r"order\[0\] is 2"),
        ([0], [1], "history needs categories"),
    ],
)
def test_bad_input(order, history, message):
    with pytest.raises(seqdiv.InputError, match=message):
        seqdiv.evaluate(order, [1, 2], [[1], [2]], history)

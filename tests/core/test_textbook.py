"""`seqdiv.textbook` itself. test_methods.py holds the engine to it."""

from functools import partial

import numpy as np
import pytest

import seqdiv
from seqdiv import InputError, textbook
from tests.core import definitions
from tests.core.cases import KINDS, OBJECTIVE_KINDS, draw

METHODS = ["best_tau", "dpp", "exact", "explore", "greedy", "matching", "mmr", "msd", "relevance"]


@pytest.mark.parametrize(("objective", "kind"), OBJECTIVE_KINDS)
def test_values_and_the_optimum_follow_the_definitions(objective, kind):
    case = draw(kind, 5, 0)
    matrix, gains = case.matrix(objective), getattr(textbook, f"{objective}_gains")
    for k in None, 3:
        order = textbook.exact(case.p, matrix, k, gains)
        best = definitions.optimum(objective, case.p, matrix, k)
        assert case.value(order, objective) == pytest.approx(best)
        assert textbook.value(order, case.p, matrix, gains) == pytest.approx(best)


def test_dpp_takes_the_highest_ratio_of_determinants():
    _, p, _, d, _ = draw("cosine", 12, 0, dimensions=20)
    order = textbook.dpp(p, d, diversity=0.3)
    for t in range(12):
        volumes = [np.linalg.det((1 - d)[np.ix_(*[[*order[:t], i]] * 2)]) for i in order[t:]]
        assert np.argmax(0.7 * p[order[t:]] + 0.3 * np.log(volumes)) == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", METHODS)
def test_short_lists_and_extreme_chances(name):
    d = draw("euclidean", 5, 0).d
    for n in 0, 1, 2, 5:
        for p in np.zeros(n), np.ones(n), np.linspace(0, 1, n):
            for k in None, 0, 1, 3, 9:
                order = getattr(textbook, name)(p, d[:n, :n], k)
                assert len(order) == len(set(order) & set(range(n))) == len(p[:k])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["greedy", "matching", "mmr", "msd", "relevance"])
def test_a_function_serves_as_the_method(name, kind):
    case = draw(kind, 12, 0)
    own, built_in = (case.rank(5, method=method) for method in (getattr(textbook, name), name))
    assert own.indices.tolist() == built_in.indices.tolist()
    assert own.value == pytest.approx(built_in.value)
    assert own.guarantee is None


def test_a_function_ranks_the_free_items_of_each_list():
    case = draw("cosine", 8, 0)
    scores = np.array([[1, 2, 3, 4, 5, 6, -np.inf, 8], [8, 7, 6, 5, 4, 3, 2, 1]])
    method = partial(textbook.mmr, diversity=0)
    batch = seqdiv.rank_many(scores, case.items, method=method, pinned=[2], seen=[7])
    assert batch.indices.tolist() == [[2, 5, 4, 3, 1, 0, 6], [2, 0, 1, 3, 4, 5, 6]]


@pytest.mark.parametrize(
    "result", [None, [0], [0, 1, 2], [1, 1], [0, 4], [0, -1], [0.5, 1], [[0, 1], [2, 3]]]
)
def test_a_wrong_result_of_a_function_is_refused(result):
    with pytest.raises(InputError, match="returned a wrong result"):
        draw("cosine", 4, 0).rank(2, method=lambda p, d, k: result)

"""`seqdiv.textbook` itself. test_methods.py holds the engine to it."""

import numpy as np
import pytest

from seqdiv import textbook
from tests.core import definitions
from tests.core.cases import OBJECTIVE_KINDS, draw

METHODS = ["best_tau", "dpp", "exact", "explore", "greedy", "matching", "mmr", "msd", "relevance"]


@pytest.mark.parametrize(("objective", "kind"), OBJECTIVE_KINDS)
def test_values_and_the_optimum_follow_the_definitions(objective, kind):
    case = draw(kind, 5, 0)
    matrix, gains = case.textbook_terms(objective)
    for k in None, 3:
        order = textbook.exact(case.p, matrix, k, gains)
        best = definitions.optimum(objective, case.p, case.d, case.sets, k)
        assert definitions.value(objective, order, case.p, case.d, case.sets) == pytest.approx(best)
        assert textbook.value(order, case.p, matrix, gains) == pytest.approx(best)


def test_dpp_takes_the_highest_ratio_of_determinants():
    p, _, d, _ = draw("cosine", 12, 0, dimensions=20)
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

"""The benchmark's long search, on which the published quality figures rest."""

import numpy as np
import pytest

from benchmarks import long_search
from tests.core import definitions
from tests.core.cases import draw


def test_moves_are_priced_rightly():
    _, p, _, d, _ = draw("distances", 7, 0)
    order, gains = np.arange(7), long_search.move_values(p, d, head=5)
    for kind, i, j in np.ndindex(gains.shape):
        moved = long_search.moved(order, kind, i, j) if i < j else order
        values = [definitions.value("sum", list(each), p, d) for each in (moved, order)]
        assert gains[kind, i, j] == pytest.approx(values[0] - values[1], abs=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_it_finds_the_optimum_of_short_lists(seed):
    case = draw("euclidean", 14, seed)
    found = long_search.best_value(case.p, case.d.__getitem__, shakes=40)
    assert found == pytest.approx(case.rank(method="exact").value, rel=1e-5)

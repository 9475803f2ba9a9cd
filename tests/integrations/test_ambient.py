"""The adapters' defaults against pyversity's, on subtopic labels that neither sees."""

import numpy as np
import pytest

from benchmarks import ambient
from tests.integrations.adapters import ADAPTERS


@pytest.fixture(scope="module")
def topics(data_dir):
    return ambient.load_topics(data_dir)


def test_the_engines_order_has_its_known_figures(topics):
    table = ambient.measure(topics, ambient.RANKERS[ambient.ENGINE])
    assert table.shape == (22, 2)
    np.testing.assert_allclose(table.mean(axis=0), [0.572, 0.534], atol=0.0005)


@pytest.mark.parametrize("adapter", ADAPTERS.values(), ids=ADAPTERS)
def test_the_defaults_keep_up_with_pyversitys(topics, adapter):
    ours = ambient.measure(topics, lambda scores, vectors: adapter(scores.tolist(), vectors.tolist(), k=10))
    loss = (ambient.measure(topics, ambient.by_pyversity) - ours).mean(axis=0)
    assert (loss <= ambient.ALLOWED_LOSS).all(), loss
    np.testing.assert_array_equal(ours, ambient.measure(topics, ambient.by_adapters))

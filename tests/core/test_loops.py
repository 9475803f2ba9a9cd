"""The vector loops against NumPy, at every length of their last, partial register.

CI repeats these with each kind of loops: see SEQDIV_SIMD in docs/install.md.
"""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import seqdiv
from seqdiv import textbook

WIDTHS = [*range(2, 35), 63, 64, 100]


@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
def test_distances_at_every_width(metric):
    rng = np.random.default_rng(0)
    for width in WIDTHS:
        vectors = rng.standard_normal((7, width), np.float32)
        ranking = seqdiv.rank(rng.random(7), seqdiv.Embeddings(vectors, metric))
        ordered = vectors[ranking.indices]
        expected = np.tril(cdist(ordered, ordered, metric), -1).sum(axis=1)
        assert ranking.gains == pytest.approx(expected, rel=1e-5, abs=1e-6), width


@pytest.mark.parametrize("width", [5, 37, 64, 131])
@pytest.mark.parametrize("sign", [1, -1])
def test_bounds_from_quantised_vectors_lose_no_winner(width, sign):
    """Close scores in a long list make the engine quantise. The largest entry may stand in any lane."""
    rng = np.random.default_rng(width)
    vectors = rng.standard_normal((500, width), np.float32)
    vectors[np.arange(500), np.arange(500) % width] = sign * 5
    p = rng.uniform(0.5, 0.501, 500)
    ranking = seqdiv.rank(p, vectors, 30, method="msd", continuation="given")
    assert ranking.indices.tolist() == list(textbook.msd(p, cdist(vectors, vectors, "cosine"), 30, 0.5))


@pytest.mark.parametrize("count", range(2, 19))
def test_the_last_point_can_win(count):
    """With categories, the gains of all points are scanned a register at a time."""
    labels = [{"a", "b", point} for point in range(count - 1)] + [{"z"}]
    scores = np.linspace(0.51, 0.5, count)
    ranking = seqdiv.rank(scores, seqdiv.Categories(labels), 2, method="mmr", continuation="given")
    assert ranking.indices.tolist() == [0, count - 1]

"""Results on real data, against the paper and an independent implementation."""

import json
import platform

import numpy as np
import pytest

import seqdiv
from benchmarks import data
from benchmarks.timing import extra_megabytes
from tests.core import definitions

GRID = np.linspace(0, 1, 11)


@pytest.fixture(scope="module")
def reference(data_dir):
    return json.loads((data_dir.parent / "reference.json").read_text())


@pytest.fixture(scope="module")
def coat_mean(data_dir):
    scores, features = data.coat(data_dir)
    items = seqdiv.Categories(features)
    return lambda regime, **options: seqdiv.rank_many(
        scores, items, continuation=regime, score_range=(1, 5), **options
    ).values.mean()


@pytest.mark.parametrize(
    ("regime", "b2i", "b3i", "mmr"),
    [
        ("small", 0.109, 0.106, 0.105),
        ("medium", 1.289, 1.184, 1.282),
        ("large", 23.03, 22.839, 24.151),
        ("full", 9.075, 9.119, 9.661),
    ],
)
def test_coat_gives_the_papers_means(coat_mean, reference, regime, b2i, b3i, mmr):
    def best(method, diversities):
        return max(coat_mean(regime, method=method, diversity=diversity) for diversity in diversities)

    assert coat_mean(regime, method="greedy") == pytest.approx(b2i, rel=0.004)
    assert coat_mean(regime, method="b3i-h") == pytest.approx(b3i, rel=0.004)
    assert best("mmr", 1 - GRID) == pytest.approx(mmr, rel=0.004)
    assert best("msd", GRID / (1 + GRID)) == pytest.approx(reference["coat"][regime]["msd"], rel=0.005)
    assert best("dpp", 1 - GRID) == pytest.approx(reference["coat"][regime]["dpp"], rel=0.005)


@pytest.mark.parametrize("name", ["coat", "mq2008", "ml-latest-small"])
def test_auto_reaches_the_best_known(data_dir, reference, name):
    lists = data.reference_lists(name, data_dir)
    for regime, figures in reference[name].items():
        auto, greedy = (
            np.array(
                [seqdiv.rank(s, i, continuation=regime, score_range=r, method=m).value for s, i, r in lists]
            )
            for m in ("auto", "greedy")
        )
        assert auto.mean() >= 0.999 * figures["best_known"], regime
        assert auto.mean() > figures["finely_tuned_baseline"], regime
        assert (auto >= greedy * (1 - 1e-6)).all(), regime


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="measures memory as Linux with glibc shows it")
def test_all_films_are_ranked_without_a_matrix(data_dir):
    scores, genres = data.movielens(data_dir)
    seqdiv.rank(scores[1, :2], seqdiv.Categories(genres[:2]))
    bound = 9724**2 / 4 / 1e6  # a quarter of a byte for each pair
    assert extra_megabytes(lambda: seqdiv.rank(scores[1], seqdiv.Categories(genres))) < bound
    assert extra_megabytes(lambda: np.ones((9724, 9724 // 2), np.uint8)) > bound


def test_the_tail_that_no_reader_reaches_has_an_order(data_dir):
    scores, genres = data.movielens(data_dir)
    ranking = seqdiv.rank(scores[1], seqdiv.Categories(genres), continuation="medium", score_range=(1, 5))
    assert sorted(ranking.indices) == list(range(9724))

    p = 0.4 + 0.2 * (scores[1].astype(float) - 1) / 4
    kinds, kind_of = np.unique(genres, axis=0, return_inverse=True)
    apart = definitions.jaccard([set(np.flatnonzero(row)) for row in kinds])
    for t in 2000, 5000, 9000:
        assert ranking.reach[t] < 1e-320
        left, gains = ranking.indices[t:], apart[:, kind_of.ravel()[ranking.indices[:t]]].sum(axis=1)
        index = p[left] / (1 - p[left]) * gains[kind_of.ravel()[left]]
        assert index[0] == pytest.approx(index.max(), rel=1e-9)


@pytest.mark.parametrize("method", ["auto", "greedy", "b3i", "mmr", "msd", "dpp"])
def test_diversity_trades_relevance_for_distance(data_dir, method):
    topics, relevance, spread = data.ambient(data_dir), [], []
    for diversity in 0, 0.25, 0.5, 0.75, 1:
        tops = [(s, v, seqdiv.rank(s, v, 10, method=method, diversity=diversity).indices) for s, v in topics]
        relevance.append(np.mean([scores[top] for scores, _, top in tops]))
        spread.append(np.mean([definitions.cosine(vectors[top]) for _, vectors, top in tops]))
    assert (np.diff(relevance) < 0).all()
    assert (np.diff(spread) > 0).all()

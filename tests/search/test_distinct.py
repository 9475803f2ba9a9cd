"""What `distinct` promises: relevance decides, except between hits that say the same."""

from itertools import permutations

import numpy as np
import pytest

import seqdiv
from seqdiv import textbook
from tests.core.cases import draw
from tests.search import plain_wording


def order(scores, items, k=None, **options):
    return seqdiv.rank(scores, items, k, objective="distinct", **options).indices.tolist()


def related(count, cosine):
    """Unit vectors with one cosine between any two, and a last dimension that none of them uses."""
    shared, own = np.full((count, 1), cosine**0.5), np.eye(count, 40) * (1 - cosine) ** 0.5
    return np.column_stack([shared, own, np.zeros(count)])


UNRELATED = np.eye(42)[-1]


def copies_and_two_others(cosine):
    """Nine vectors with cosines of 0.98, then two with the given cosine to all the rest."""
    cosines = np.full((11, 11), cosine)
    cosines[:9, :9] = 0.98
    np.fill_diagonal(cosines, 1)
    return np.linalg.cholesky(cosines)


@pytest.mark.parametrize("cosine", [0.3, 0.6, 0.8, 0.9])
def test_an_off_topic_hit_earns_nothing_for_being_far(cosine):
    assert order([9, 8, 7, -11], [*related(3, cosine), UNRELATED], k=2) == [0, 1]


@pytest.mark.parametrize("cosine", [0.0, 0.5, 0.8, 0.9])
def test_near_copies_come_after_the_lowest_distinct_hit(cosine):
    assert order([0.9] * 9 + [0.8] * 2, copies_and_two_others(cosine), k=4) == [0, 9, 10, 1]


@pytest.mark.parametrize(
    "describe",
    [
        lambda vectors: seqdiv.Embeddings(1000 * vectors, metric="euclidean"),
        lambda vectors: seqdiv.Distances(7 * (1 - np.eye(11)) * (1 - vectors @ vectors.T)),
        lambda vectors: seqdiv.Embeddings(
            np.packbits(vectors @ np.random.default_rng(0).normal(size=(11, 1024)) > 0, axis=1),
            metric="hamming",
        ),
    ],
    ids=["euclidean", "distances", "hamming"],
)
def test_near_copies_are_known_under_every_metric(describe):
    assert order([0.9] * 9 + [0.8] * 2, describe(copies_and_two_others(0.3)), k=3) == [0, 9, 10]


@pytest.mark.parametrize("cosine", [0.0, 0.4, 0.85, 0.98, 1.0])
def test_hits_that_are_all_equally_alike_stay_in_score_order(cosine):
    scores = np.random.default_rng(0).random(30)
    assert order(scores, related(30, cosine)) == np.argsort(-scores).tolist()


def test_unrelated_hits_stay_in_score_order_and_each_counts_once():
    rng = np.random.default_rng(1)
    scores = rng.random(200)
    ranking = seqdiv.rank(scores, rng.normal(size=(200, 384)), objective="distinct")
    assert ranking.indices.tolist() == np.argsort(-scores).tolist()
    assert (ranking.gains == 1).all()


def test_a_pool_of_near_copies_counts_as_one_thing():
    rng = np.random.default_rng(2)
    scores, vectors = rng.random(30), rng.normal(size=384) + 0.12 * rng.normal(size=(30, 384))
    ranking = seqdiv.rank(scores, vectors, objective="distinct")
    assert ranking.indices.tolist() == np.argsort(-scores).tolist()
    assert ranking.gains.tolist() == [1] + [0.01] * 29


@pytest.mark.parametrize("diversity", [1e-4, 1e-9, 1e-300])
def test_towards_no_diversity_only_identical_items_leave_score_order(diversity):
    rng = np.random.default_rng(3)
    vectors = rng.normal(size=(3, 64))[rng.integers(3, size=300)] + 0.01 * rng.normal(size=(300, 64))
    vectors[5] = 3 * vectors[2]
    assert order(-np.arange(300), vectors, diversity=diversity) == [*range(5), *range(6, 300), 5]


def test_a_zero_vector_earns_nothing_and_leaves_the_scale_alone():
    vectors, scores = related(4, 0.85), [5, 4, 3, 2, 1]
    vectors[1] += vectors[0]
    without = seqdiv.rank(scores[:4], vectors, objective="distinct", score_range=(1, 5))
    ranking = seqdiv.rank(scores, [*vectors, np.zeros(42)], objective="distinct")
    assert ranking.indices.tolist() == [*without.indices, 4]
    np.testing.assert_allclose(ranking.gains, [*without.gains, 0])


def test_a_zero_vector_on_the_top_hit_does_not_hide_the_copies():
    vectors = [np.zeros(11), *copies_and_two_others(0.8)]
    assert order([1.0] + [0.9] * 9 + [0.8] * 2, vectors, k=4) == [0, 1, 10, 11]


def test_a_copy_of_a_seen_hit_goes_last():
    assert order([4, 3, 2, 1], np.eye(3)[[0, 0, 1, 2]], seen=[0]) == [2, 3, 1]


@pytest.mark.parametrize("seed", range(30))
def test_the_engine_follows_the_textbook(seed):
    case = draw("cosine", 7 if seed % 3 == 0 else 60, seed, dimensions=2 + seed % 5)
    top = int(case.p.argmax())
    overlap, gains = textbook.overlaps(case.d, top), textbook.distinct_gains
    by_odds = textbook.extend([top], case.p, 5, lambda order: case.p / (1 - case.p) * gains(overlap, order))
    assert case.order(5, objective="distinct") == by_odds
    ranking = case.rank(5, objective="distinct", method="greedy")
    assert ranking.indices.tolist() == textbook.greedy(case.p, overlap, 5, gains)
    assert ranking.value == pytest.approx(textbook.value(ranking.indices, case.p, overlap, gains), rel=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_exact_equals_brute_force_on_texts(seed):
    rng = np.random.default_rng(seed)
    texts = [" ".join(rng.choice(["night", "train", "coast", "bread"], size=3)) for _ in range(6)]
    p, items = rng.uniform(0.2, 0.9, 6), seqdiv.Texts(texts)
    top = int(p.argmax())
    overlap = plain_wording.overlaps(texts, textbook.overlaps(items._distances(np.arange(6)) / 2, top))
    orders = ([top, *rest] for rest in permutations(set(range(6)) - {top}, 3))
    best = max(textbook.value(order, p, overlap, textbook.distinct_gains) for order in orders)
    assert seqdiv.rank(p, items, 4, continuation="given", method="exact").value == pytest.approx(best)

"""How `Aspects` reads scores, and what it then covers."""

import numpy as np
import pytest

import seqdiv
from seqdiv import Aspects

NOT = -np.inf
# Three hits for the first aspect, two for the second and one for the third.
COSINES = np.array(
    [[0.9, 0.2, 0.1], [0.85, 0.25, 0.1], [0.8, 0.2, 0.2], [0.2, 0.8, 0.1], [0.3, 0.7, 0.1], [0.1, 0.2, 0.7]]
)
SCORES = np.linspace(1, 0, 6)


def order(aspects, k=3, scores=SCORES):
    return seqdiv.rank(scores, aspects, k).indices.tolist()


@pytest.mark.parametrize(
    "matrix",
    [
        COSINES,
        40 * COSINES - 25,
        COSINES * 1e-200,
        COSINES * 1e300,
        COSINES * [30, 1, 0.01],
        np.where(COSINES > 0.5, COSINES, NOT),
        np.where(COSINES > 0.5, 1.0, NOT),
        np.column_stack([COSINES, np.full(6, NOT)]),
    ],
    ids=["cosines", "logits", "tiny", "huge", "three scales", "retrieved", "all equal", "empty aspect"],
)
def test_every_aspect_is_served_before_any_is_served_twice(matrix):
    assert sorted(order(Aspects(matrix))) == [0, 3, 5]


def test_a_hit_that_serves_two_aspects_beats_hits_that_serve_one():
    assert order(Aspects([[0.9, 0.1], [0.1, 0.9], [0.9, 0.9]]), 1, [1, 1, 1]) == [2]


def test_weights_say_which_aspects_matter():
    assert order(Aspects(COSINES, weights=[1, 1, 20]), 1) == [5]
    assert set(order(Aspects(COSINES, weights=[1, 0, 0]))) == {0, 1, 2}


def test_a_hit_that_no_aspect_retrieved_gains_nothing():
    ranking = seqdiv.rank([3, 2, 1], Aspects([[NOT, NOT], [1, NOT], [NOT, 1]]))
    assert ranking.indices.tolist() == [1, 2, 0]
    assert ranking.gains[2] == 0
    assert order(Aspects(np.full((6, 2), NOT))) == [0, 1, 2]


@pytest.mark.parametrize("seed", range(10))
def test_chances_of_0_and_1_are_the_coverage_of_categories(seed):
    rng = np.random.default_rng(seed)
    scores, labels = rng.random(25), rng.random((25, 12)) < 0.2
    ours = seqdiv.rank(scores, Aspects(labels, given=True), 6)
    theirs = seqdiv.rank(scores, seqdiv.Categories(labels), 6, objective="coverage")
    assert ours.indices.tolist() == theirs.indices.tolist()
    assert ours.value == pytest.approx(theirs.value)

"""Scores that are not what they seem: stand-ins for a mask, lone scores, and distances."""

import numpy as np
import pytest

import seqdiv
from seqdiv import InputWarning

pytestmark = pytest.mark.filterwarnings("error")

SCORES = [0.95, 0.94, 0.93, 0.5, 0.7]
VECTORS = np.random.default_rng(0).normal(size=(7, 4)).astype(np.float32)
LOWEST = float(np.finfo(np.float32).min)


def ranked(scores, **options):
    ranking = seqdiv.rank(np.array(scores), VECTORS[: len(scores)], **options)
    return ranking.indices.tolist(), ranking.value


@pytest.mark.parametrize(
    "masks", [[-1e9], [LOWEST], [-1.7e308], [-65504], [-1e9 + 0.3, -1e9], [-1e9, LOWEST]]
)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_stand_in_is_a_mask(masks, sign):
    options = {"lower_is_better": sign < 0}
    with pytest.warns(InputWarning, match=r"scores\[5\] .* counts as a mask"):
        result = ranked(sign * np.array(SCORES + masks), **options)
    assert result == ranked(sign * np.array(SCORES + [-np.inf] * len(masks)), **options)


def test_a_stand_in_is_a_mask_in_its_own_list_only():
    scores = np.array([[*SCORES, -1e9], [-1e9, -3e9, -2e9, -4e9, -6e9, -5e9]])
    with pytest.warns(InputWarning, match=r"scores\[0, 5\]"):
        batch = seqdiv.rank_many(scores, VECTORS[:6], method="relevance")
    assert batch.indices.tolist() == [[0, 1, 2, 4, 3, 5], [0, 2, 1, 3, 5, 4]]


@pytest.mark.parametrize(
    ("scores", "options"),
    [([-5e8, -2e8, 1, 2, -9e8, 3], {}), ([-5e8, 3, 1, 2], {"score_range": (-1e9, 10)})],
)
def test_huge_scores_can_be_real(scores, options):
    ranking = seqdiv.rank(scores, VECTORS[: len(scores)], method="relevance", **options)
    assert ranking.indices.tolist() == np.argsort(scores)[::-1].tolist()
    assert ranking.reach[-1] > 0


@pytest.mark.parametrize(
    "scores", [[*SCORES, 95], [*SCORES, -999], [25, 11, 3, -999], [0.9, 0.8, -1e4], [3, 2, 1, 1e6]]
)
def test_a_lone_score_is_named_unless_the_range_is_given(scores):
    with pytest.warns(InputWarning, match=rf"scores\[{len(scores) - 1}\] .*score_range"):
        ranked(scores)
    ranked(scores, score_range=(0, 30))


@pytest.mark.parametrize(
    "scores",
    [
        [0.99, 1e-3, 5e-4, 2e-4, 1e-4, 1e-5],
        [35, 3.3, 3.2, 3.1, 3.0, 3.05],
        [25, 0.2, 0.21, 0.19],
        [9, 8, 7, -11],
    ],
)
def test_a_long_tail_is_no_cause_for_a_warning(scores):
    assert ranked(scores) == ranked(scores, score_range=(min(scores), max(scores)))


def test_rising_scores_are_probably_distances():
    distances = [0.1, 0.2, 0.2, 0.4, 0.9]
    with pytest.warns(InputWarning, match="lower_is_better"):
        assert ranked(distances) == ranked(distances, lower_is_better=False)
    assert ranked(distances, lower_is_better=True) == ranked(-np.array(distances))


def test_a_padded_result_and_a_nested_one_are_taken_as_they_are():
    expected = ranked(SCORES, k=3, objective="distinct")[0]
    padded = (
        np.float32([[*SCORES, LOWEST]]),
        np.vstack([VECTORS[:5], np.full((1, 4), np.nan, np.float32)])[None],
    )
    with pytest.warns(InputWarning, match="mask"):
        assert seqdiv.rank(*padded, 3, objective="distinct").indices.tolist() == expected
    for vectors in [VECTORS[:5]], [VECTORS[:5].tolist()]:
        assert seqdiv.rank([SCORES], vectors, 3, objective="distinct").indices.tolist() == expected
    with pytest.raises(seqdiv.InputError, match=r"items\[0\] is None"):
        seqdiv.rank(SCORES, [None] * 5)


def test_the_arrays_of_a_search_for_one_query_are_taken_as_they_are():
    distances, ids = np.float32([[0.1, 0.3, 0.6]]), np.array([[4, 0, 2]])
    ranking = seqdiv.rank(distances, VECTORS[ids], lower_is_better=True)
    assert ranking.indices.tolist() == seqdiv.rank(-distances[0], VECTORS[ids[0]]).indices.tolist()

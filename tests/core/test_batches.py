"""The arguments that only `rank_many` has."""

import numpy as np
import pytest

import seqdiv
from tests.core.cases import draw

CASE = draw("cosine", 12, 0)


def test_padding_and_ragged_rows_agree():
    padded = seqdiv.rank_many(
        [[3, 2, 1], [5, np.nan, 0], [0, 0, 0]], CASE.items, candidates=[[4, 5, 6], [7, -1, -1], [-1] * 3]
    )
    ragged = seqdiv.rank_many([[3, 2, 1], [5], []], CASE.items, candidates=[[4, 5, 6], [7], []])
    assert padded.indices.tolist() == ragged.indices.tolist() == [[4, 5, 6], [7, -1, -1], [-1, -1, -1]]


def test_no_readers_and_no_items():
    assert seqdiv.rank_many(np.empty((0, 12)), CASE.items).indices.shape == (0, 0)
    assert seqdiv.rank_many(np.empty((3, 0)), []).values.tolist() == [0, 0, 0]


def test_pinned_and_seen_for_all_or_for_each():
    scores = np.random.default_rng(0).random((3, 12))
    seen = seqdiv.rank_many(scores, CASE.items, 4, pinned=[7]).indices
    pinned = [[i for i in range(12) if i not in row][:count] for count, row in enumerate(seen)]
    batch = seqdiv.rank_many(scores, CASE.items, 4, seen=seen, pinned=pinned)
    assert (seen[:, 0] == 7).all()
    for row, earlier, pins, indices in zip(scores, seen, pinned, batch.indices, strict=True):
        assert (indices == seqdiv.rank(row, CASE.items, 4, seen=earlier, pinned=pins).indices).all()


def test_a_seen_item_counts_even_if_it_is_no_candidate():
    candidates = [np.arange(2, 8), np.arange(5, 12)]
    scores = [CASE.p[row] for row in candidates]
    batch = seqdiv.rank_many(scores, CASE.items, 3, candidates=candidates, seen=[[0, 3], [1]], pinned=[6])
    for own, seen, indices, value in zip(candidates, [[0, 3], [1]], batch.indices, batch.values, strict=True):
        masked = np.where(np.isin(np.arange(12), own), CASE.p, -np.inf)
        single = seqdiv.rank(masked, CASE.items, 3, seen=seen, pinned=[6])
        assert (indices.tolist(), value) == (single.indices.tolist(), pytest.approx(single.value))


def test_large_batches_are_the_same_on_any_number_of_threads():
    case, scores = draw("categories", 60, 0), np.random.default_rng(0).random((1500, 60))
    one, many = (seqdiv.rank_many(scores, case.items, 5, threads=threads) for threads in (1, 5))
    assert (one.indices == many.indices).all()
    assert (one.indices[-1] == seqdiv.rank(scores[-1], case.items, 5).indices).all()


def test_an_error_on_another_thread_names_its_place():
    scores = np.full((5000, 12), 0.5)
    scores[4321, 7] = 2
    with pytest.raises(seqdiv.InputError, match=r"scores\[4321, 7\] is 2"):
        seqdiv.rank_many(scores, CASE.items, continuation="given")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"candidates": None}, "2 columns but items has 12"),
        ({"candidates": [[0, 1]]}, "2 rows but candidates has 1"),
        ({"candidates": [[0, 1], [2]]}, r"candidates\[1\] has 1"),
        ({"candidates": [[0, 1], [2, 12]]}, r"candidates\[1, 1\] is 12"),
        ({"candidates": [[0, 1], [2, 2]]}, r"candidates\[1, 1\] repeats item 2"),
        ({"candidates": [[0, 1], [2, 2.5]]}, "whole-number"),
        ({"scores": [[1, 2], [np.nan, 4]]}, r"scores\[1, 0\] is nan"),
        ({"pinned": [0]}, r"pinned item 0 is not in candidates\[1\]"),
        ({"seen": [[0]]}, "seen has 1 rows"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_input(options, message):
    arguments = {"scores": [[1, 2], [3, 4]], "items": CASE.items, "candidates": [[0, 1], [2, 3]]}
    with pytest.raises(seqdiv.InputError, match=message):
        seqdiv.rank_many(**arguments | options)

"""The three kinds of items: their distances, the forms they take and what they refuse."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

import seqdiv
from seqdiv import Categories, Distances, Embeddings, InputError
from tests.core import definitions


def distances(items, rows=None):
    rows = range(len(items)) if rows is None else rows
    scores = np.zeros(len(items))

    def between(i, j):
        return seqdiv.rank(scores, items, 2, method="relevance", pinned=[i, j]).gains[1] if i != j else 0

    return np.array([[between(i, j) for j in rows] for i in rows])


def test_cosine_is_not_clipped_and_zero_vectors_are_alike():
    expected = [[0, 2, 1, 1], [2, 0, 1, 1], [1, 1, 0, 0], [1, 1, 0, 0]]
    assert distances(Embeddings([[3, 0], [-1, 0], [0, 0], [0, 0]])) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("scale", [1e-200, 1e-25, 1, 1e25, 1e90])
def test_vectors_of_any_size(scale):
    vectors = np.random.default_rng(0).normal(size=(5, 40))
    assert distances(Embeddings(vectors * scale)) == pytest.approx(definitions.cosine(vectors), rel=1e-5)
    assert distances(Embeddings(vectors * scale, "euclidean")) / scale == pytest.approx(
        definitions.euclidean(vectors)
    )


def test_small_differences_keep_their_digits():
    noise = np.random.default_rng(0).normal(size=(5, 40))
    assert distances(Embeddings(noise + 1e9, "euclidean")) == pytest.approx(
        definitions.euclidean(noise), rel=1e-5
    )
    close = (1 + noise / 1000).astype(np.float32)
    assert distances(Embeddings(close)) == pytest.approx(definitions.cosine(close), rel=1e-5)


@pytest.mark.parametrize(("n", "labels"), [(10, 8), (10, 300), (3000, 40), (3000, 300)])
def test_jaccard_at_every_size(n, labels):
    rng = np.random.default_rng(0)
    sets = [set(rng.choice(labels, rng.integers(labels // 2)).tolist()) for _ in range(n - 2)]
    sets = [set(), set(), *sets]
    assert distances(Categories(sets), range(10)) == pytest.approx(definitions.jaccard(sets[:10]))


NAMED = [["a", "b"], ["b"], [], ["c", "a", "a"]]
MATRIX = np.array([[1, 1, 0], [0, 1, 0], [0, 0, 0], [1, 0, 1]])


@pytest.mark.parametrize(
    "labels",
    [
        NAMED,
        [("a", "b"), {"b"}, None, np.array(["a", "c"])],
        [[0, 1], [1], [], [0, 2]],
        pd.Series([["a", "b"], ["b", np.nan], np.nan, ["a", "c"]], index=[9, 3, 5, 1]),
        pl.Series(NAMED),
        pa.array(NAMED),
        MATRIX,
        MATRIX.tolist(),
        MATRIX.astype(bool),
        pd.DataFrame(MATRIX, columns=list("abc")),
        pl.DataFrame(MATRIX),
        scipy.sparse.csc_array(MATRIX),
        scipy.sparse.coo_matrix(MATRIX),
    ],
    ids=lambda labels: type(labels).__name__,
)
def test_forms_of_categories(labels):
    assert distances(Categories(labels)) == pytest.approx(definitions.jaccard([set(row) for row in NAMED]))


def test_a_matrix_may_carry_rounding_and_is_not_rescaled():
    vectors = np.random.default_rng(0).normal(size=(6, 9)).astype(np.float32)
    unit = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    matrix = 70 * (1 - unit @ unit.T) + np.triu(np.full((6, 6), 1e-6))
    assert distances(Distances(matrix)) == pytest.approx(70 * definitions.cosine(vectors), rel=1e-5)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Embeddings([[1, 2], [3, np.nan]]), r"vectors\[1, 1\] is nan"),
        (lambda: Embeddings([[np.inf, 2]], "euclidean"), r"vectors\[0, 0\] is inf"),
        (lambda: Embeddings([[1, 2]], "manhattan"), "Unknown metric 'manhattan'"),
        (lambda: Embeddings([1, 2]), "2-D"),
        (lambda: Embeddings([[1j]]), "real number"),
        (lambda: Embeddings([[], []]), "no columns"),
        (lambda: Distances([[0, np.nan], [1, 0]]), r"matrix\[0, 1\] is nan"),
        (lambda: Distances([[0, 1], [np.inf, 0]]), r"matrix\[1, 0\] is inf"),
        (lambda: Distances([[0, 1], [1.01, 0]]), r"matrix\[0, 1\] is 1 but matrix\[1, 0\] is 1.01"),
        (lambda: Distances([[1, 0.2], [0.2, 1]]), r"matrix\[0, 0\].*similarity"),
        (lambda: Distances([[0, -1], [-1, 0]]), "negative"),
        (lambda: Distances([[0, 1]]), "square"),
        (lambda: Categories([["a"], "drama"]), r"labels\[1\] is 'drama'"),
        (lambda: Categories("drama"), "one collection of labels per item"),
        (lambda: Categories(np.array([1, 2])), r"labels\[0\]"),
        (lambda: Categories([[["a"]]]), "nested"),
        (lambda: Categories(np.array([[0, 2]])), r"labels\[0, 1\] is 2"),
        (lambda: Categories(scipy.sparse.csr_array([[1, 0], [0, 3]])), r"labels\[1, 1\] is 3"),
    ],
)
def test_bad_items(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize("kind", [Embeddings, Categories, Distances])
def test_items_are_immutable(kind):
    source = np.array([[0, 1], [1, 0]], dtype=np.float32)
    items = kind(source)
    source[:] = 0
    assert distances(items)[0, 1] == 1
    with pytest.raises(AttributeError):
        items.size = 3

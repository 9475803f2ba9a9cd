"""Vectors as stores give them, and records that lack what the others are compared by."""

from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse

import seqdiv
from seqdiv import AtLeast, AtMost, Budget, InputError, MinDistance
from seqdiv.records.rerank import rerank

pytestmark = pytest.mark.filterwarnings("error::seqdiv.InputWarning")

rng = np.random.default_rng(1)
SCORES = np.linspace(1, 0, 16)
VECTORS = (rng.random((16, 64)) * (rng.random((16, 64)) < 0.2)).astype(np.float32)
VECTORS[1] = VECTORS[0]


def hits(values, name="vector"):
    return [
        {"id": i, "score": score, name: value}
        for i, (score, value) in enumerate(zip(SCORES, values, strict=False))
    ]


def entries(vector):
    return {index: weight for index, weight in enumerate(vector.tolist()) if weight}


def require_same(page, items):
    ranking = seqdiv.rank(SCORES, items, 8, objective="novelty")
    assert page.indices.tolist() == ranking.indices.tolist()
    np.testing.assert_allclose(page.gains, ranking.gains, atol=1e-5)


FORMS = {
    "pgvector": lambda v: str(v.tolist()).replace(" ", ""),
    "array text": lambda v: "{" + str(v.tolist())[1:-1] + "}",
    "sparsevec": lambda v: str(entries(v)).replace(" ", "") + "/64",
    "float bytes": lambda v: memoryview(v.tobytes()),
    "sparse dict": entries,
    "token weights": lambda v: {f"word{index}": weight for index, weight in entries(v).items()},
    "indices and values": lambda v: {"indices": list(entries(v)), "values": list(entries(v).values())},
    "sparse object": lambda v: SimpleNamespace(indices=list(entries(v)), values=list(entries(v).values())),
    "scipy": lambda v: scipy.sparse.csr_matrix(v),
    "one named": lambda v: {"dense": v.tolist()},
    "several": lambda v: [(v + 1).tolist(), (v - 1).tolist()],
    "tiny": lambda v: (v.astype(float) * 1e-60).tolist(),
    "huge": lambda v: (v.astype(float) * 1e60).tolist(),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_dense_distances(form):
    require_same(rerank(hits(map(FORMS[form], VECTORS)), 8, objective="novelty"), VECTORS)


def test_sparse_vectors_keep_euclidean_distances_too():
    page = rerank(hits(map(entries, VECTORS)), 8, objective="novelty", metric="euclidean")
    require_same(page, seqdiv.Embeddings(VECTORS, "euclidean"))


@pytest.mark.parametrize(
    ("form", "metric"),
    [
        (lambda bits: np.packbits(bits).tobytes(), "cosine"),
        (lambda bits: np.packbits(bits).tobytes(), "hamming"),
        (lambda bits: "".join(map(str, bits.astype(int))), "cosine"),
        (lambda bits: np.packbits(bits).view(np.int8).tolist(), "hamming"),
        (lambda bits: bits.tolist(), "hamming"),
    ],
)
def test_bits_are_compared_bit_by_bit(form, metric):
    bits = np.random.default_rng(2).random((16, 256)) < 0.5
    require_same(
        rerank(hits(map(form, bits)), 8, objective="novelty", metric=metric),
        seqdiv.Embeddings(bits, "hamming"),
    )


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ([1, 2, 3], "hit 1 has 3 dimensions and that of hit 0 has 2"),
        ({1: 0.5}, "hit 1 has sparse entries"),
        ([1, float("inf")], "hit 1 is .*inf"),
        ([1, None], "hit 1 is"),
        (["1", "2"], "hit 1 is"),
        ("[1, oops]", "hit 1 is"),
        (7, "hit 1 is 7"),
        ({"a": [1, 2], "b": [1, 2]}, "several vectors"),
    ],
)
def test_a_bad_vector_is_named(second, cause):
    with pytest.raises(InputError, match=cause):
        rerank(hits([[1.0, 2.0], second]))


KINDS = {
    "vector": (VECTORS + 1).tolist(),
    "text": [f"the night train to {'abcd'[i % 4] * 5}" for i in range(16)],
    "genres": [["drama", "abcd"[i // 4]] for i in range(16)],
}


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize(
    "options", [{}, {"objective": "sum", "diversity": 1}, {"method": "b3i"}, {"window": 3}]
)
def test_an_undescribed_record_keeps_its_place_and_moves_no_other(name, options):
    records = hits(KINDS[name], name)
    records[2][name], records[5][name] = None, type(records[5][name])()
    del records[12][name]
    page = rerank(records, 8, **options)
    assert (page[2]["id"], page[5]["id"], len(page)) == (2, 5, 8)
    assert page.gains[2] == page.gains[5] == 0
    assert page.value == pytest.approx(page.gains @ page.reach)
    assert 12 not in page.indices
    assert rerank(records, **options)[12]["id"] == 12
    if name != "text":  # whose weights depend on how many texts there are
        others = rerank([record for record in records if record.get(name)], 6, **options)
        assert [record for record in page if record[name]] == others


@pytest.mark.parametrize("name", KINDS)
def test_undescribed_records_keep_to_the_rules(name):
    records = hits(KINDS[name], name)
    for row in 1, 2, 3, 15:
        records[row][name] = None

    def ids(*rules, **options):
        page = rerank(records, 5, rules=rules, **options)
        assert page.broken == ()
        return page.indices.tolist()

    assert ids(MinDistance(1e-4))[1:4] == [1, 2, 3]
    capped = ids(AtMost(1, per=lambda hit: hit["id"] // 2))
    assert (capped[1], {1, 3} & set(capped)) == (2, set())
    assert 15 in ids(AtLeast(1, of=lambda hit: hit["id"] == 15))
    assert len(ids(Budget(3, costs=lambda hit: 1))) == 3
    assert ids(pinned=[15], seen=[0, 1])[:3] == [15, 2, 3]


def test_a_long_list_with_many_undescribed_records_is_whole_and_keeps_the_rules():
    records = [{"score": -i, "tags": None if i % 2 else i % 8 // 4, "author": i % 9} for i in range(600)]
    page = rerank(records, rules=[AtMost(1, per="author", window=2)])
    assert sorted(page.indices) == list(range(600))
    assert page.indices[1:100:2].tolist() == list(range(1, 100, 2))
    assert (page.indices[2], page.broken) == (4, ())

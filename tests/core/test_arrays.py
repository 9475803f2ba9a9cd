"""Arrays as host programs hand them over: any byte order, layout and precision, and tensors."""

import ctypes
import pickle

import numpy as np
import pytest

import seqdiv
from seqdiv import AtLeast, AtMost, Budget, MinScore
from seqdiv.checks import vector_rows
from seqdiv.core.threads import deadline

RNG = np.random.default_rng(0)
SCORES, VECTORS = RNG.permutation(12) / 16, RNG.integers(1, 9, (12, 4)) / 8
LABELS = RNG.integers(0, 2, (12, 5))


def unaligned(array):
    moved = np.zeros(array.nbytes + 1, np.uint8)[1:].view(array.dtype).reshape(array.shape)
    moved[...] = array
    return moved


FORMS = {
    "stated little-endian": lambda a: a.astype(a.dtype.newbyteorder(">").newbyteorder("<")),
    "big-endian": lambda a: a.astype(a.dtype.newbyteorder(">")),
    "from ctypes": lambda a: np.asarray(memoryview(np.ctypeslib.as_ctypes(a))),
    "unaligned": unaligned,
    "Fortran": np.asfortranarray,
    "strided": lambda a: np.repeat(a, 2, axis=0)[::2],
    "read-only": lambda a: np.frombuffer(a.tobytes(), a.dtype).reshape(a.shape),
}


def every_call(form, real):
    scores, vectors = form(SCORES.astype(real)), form(VECTORS.astype(real))
    gaps = np.abs(SCORES[:, None] - SCORES).astype(real)
    rules = [
        AtMost(3, per=form(np.arange(12) % 3)),
        Budget(3, costs=scores),
        AtLeast(1, of=form(LABELS[:, 0].copy())),
    ]
    kinds = [
        vectors,
        seqdiv.Embeddings(vectors),
        seqdiv.Embeddings(vectors, "euclidean"),
        seqdiv.Embeddings(form(LABELS * 7), "hamming"),
        seqdiv.Categories(form(LABELS)),
        seqdiv.Aspects(vectors, weights=form(np.ones(4, real)), given=True),
        seqdiv.Distances(form(gaps)),
    ]
    orders = [seqdiv.rank(scores, items, 4).indices for items in kinds]
    orders += [seqdiv.rank(scores, vectors, 4, rules=rules, seen=form(np.arange(2))).indices]
    orders += [seqdiv.rank(scores, vectors, 4, continuation="given").indices]
    orders += [seqdiv.certify(scores, vectors, 3).ranking.indices]
    many, candidates = form(SCORES.astype(real).reshape(2, 6)), form(np.arange(12).reshape(2, 6))
    orders += list(seqdiv.rank_many(many, vectors, 3, candidates=candidates).indices)
    return [order.tolist() for order in orders], seqdiv.evaluate(form(np.arange(3)), scores, vectors)


@pytest.mark.parametrize("real", [np.float32, np.float64])
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_the_form_of_an_array_changes_nothing(form, real):
    assert every_call(form, real) == every_call(np.array, real)


def test_a_ctypes_array_of_floats():
    assert seqdiv.rank((ctypes.c_float * 3)(1, 3, 2), None).indices.tolist() == [1, 2, 0]


@pytest.mark.parametrize("name", ["float64", "float32", "float16", "bfloat16"])
def test_tensors(name):
    torch = pytest.importorskip("torch")

    def tensor(array):
        is_real = array.dtype.kind == "f"
        return torch.tensor(array, dtype=getattr(torch, name) if is_real else None, requires_grad=is_real)

    assert every_call(tensor, np.float64) == every_call(np.array, np.float64)
    for least in np.arange(1, 100) / 100:
        scores = tensor(np.array([1, least, least - 0.01]))
        assert seqdiv.rank(scores, None, rules=[MinScore(least)]).indices.tolist() == [0, 1]


@pytest.mark.parametrize("real", ["f2", "f4", ">f2", ">f4"])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_item_with_the_least_score_stays_in_any_precision(real, sign):
    for least in np.arange(1, 100) / 100:
        scores = (sign * np.array([1, least, least - 0.01])).astype(real)
        options = {"rules": [MinScore(sign * least)], "lower_is_better": sign < 0}
        assert seqdiv.rank(scores, np.ones((3, 2), np.float32), **options).indices.tolist() == [0, 1]
        batch = seqdiv.rank_many([scores], None, candidates=[[0, 1, 2]], seen=[3], **options)
        assert batch.indices.tolist() == [[0, 1]]


@pytest.mark.parametrize(
    "make",
    [
        lambda values: AtMost(1, per=values),
        lambda values: AtMost(1, per=np.eye(2)[values]),
        lambda values: AtMost(1, per=seqdiv.Categories([{int(value)} for value in values])),
        lambda values: AtMost(1, per=[np.array([value, 7]) for value in values]),
        lambda values: AtLeast(1, of=values > 0),
        lambda values: Budget(1, costs=values),
    ],
)
def test_rules_that_hold_arrays_can_be_compared(make):
    one, other = np.array([0, 1, 1]), np.array([0, 1, 0])
    assert make(one) == make(one.copy()) == pickle.loads(pickle.dumps(make(one)))
    assert make(one) != make(other)
    assert make(one) != MinScore(1)
    assert len({make(one), make(one), make(other)}) == 2


@pytest.mark.parametrize(
    "rows",
    [[[0.1, 2], [-3.5, 0]], [[1e300, 1.0], [1.0, 0.0]], [[1e-60, 0.0], [0.0, 1.0]], [[10**30, 1], [True, 0]]],
)
def test_nested_lists_keep_their_values(rows):
    assert vector_rows(rows) == pytest.approx(np.array(rows, float), rel=1e-7, abs=0)


@pytest.mark.parametrize("last", [[1.0], [1.0, None], [1.0, "2"], None, [1.0, float("nan")]])
def test_a_faulty_row_of_a_nested_list_is_named(last):
    with pytest.raises(seqdiv.InputError, match=r"items\[1"):
        seqdiv.rank([2, 1], [[1.0, 0.0], last])


def test_long_work_stops_at_a_deadline():
    vectors = RNG.standard_normal((50_000, 64), np.float32)
    with deadline(0.05), pytest.raises(TimeoutError):
        seqdiv.rank(np.ones(len(vectors)), vectors, 5, method="greedy")

"""What every method promises. A method is tested here as soon as it is in the registry."""

import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
import pytest

import seqdiv
from seqdiv import InputError
from seqdiv.core.methods import METHODS
from tests.core import definitions
from tests.core.cases import KINDS, NAMES, OBJECTIVE_KINDS, described, draw

N = 9
SCORES = np.array([3, 9, 1, 7, 7, 0, 5, 8, 2])
VECTORS = np.random.default_rng(1).integers(-9, 10, (N, 5))
LABELS = np.array(
    [[label in own for label in "abcd"] for own in ["a", "ab", "c", "ab", "", "cd", "b", "a", ""]]
)
PAIRS = [
    (m, kind) for m in NAMES for kind in KINDS if kind == "categories" or not METHODS[m].needs_categories
]


def make(kind, rows=slice(None)):
    return described(kind, VECTORS[rows], LABELS[rows])[0]


def make_part(kind, rows):
    """Some of the items, and an objective that sees them as in the whole. Texts weigh words by all rows."""
    if kind == "texts":
        return seqdiv.Distances(described(kind, VECTORS, LABELS)[1][np.ix_(rows, rows)]), "sum"
    return make(kind, rows), None


def order_of(scores, items, k=None, **options):
    return seqdiv.rank(scores, items, k, **options).indices.tolist()


@pytest.mark.parametrize(("method", "kind"), PAIRS)
class TestEveryMethodOnEveryKind:
    def test_lengths(self, method, kind):
        for n in 0, 1, 2, N:
            for k in None, 0, 1, 3, n, n + 1, 10**30:
                result = seqdiv.rank(SCORES[:n], make(kind, slice(n)), k, method=method)
                size = n if k is None else min(k, n)
                assert len(result.indices) == len(result.reach) == len(result.gains) == size
                assert len(set(result.indices) & set(range(n))) == size
                assert result.value == pytest.approx(result.reach @ result.gains)

    def test_value_is_that_of_the_order(self, method, kind):
        case = draw(kind, N, 0)
        for objective in METHODS[method].objectives:
            if (objective, kind) in OBJECTIVE_KINDS:
                result = case.rank(method=method, objective=objective)
                assert result.value == pytest.approx(case.value(result.indices, objective), rel=1e-5)
                assert result.reach == pytest.approx(np.cumprod(case.p[result.indices]))

    def test_scale_of_scores_does_not_matter(self, method, kind):
        order = partial(order_of, items=make(kind), method=method)
        for scores in (
            SCORES * 100,
            SCORES - 50,
            SCORES / 7,
            (SCORES - 4.5) * 3.9e307,
            SCORES.astype(np.uint8),
        ):
            assert order(scores) == order(SCORES)

    def test_equal_scores_map_to_the_middle(self, method, kind):
        result = seqdiv.rank([-4] * N, make(kind), method=method, continuation=(0.2, 0.6))
        assert result.reach == pytest.approx(0.4 ** np.arange(1, N + 1))

    def test_masked_items_go_last_and_do_not_scale(self, method, kind):
        scores = np.where(np.isin(np.arange(N), [7, 8]), -np.inf, SCORES)
        part, objective = make_part(kind, np.arange(7))
        result = seqdiv.rank(scores, make(kind), method=method, objective=objective)
        alone = seqdiv.rank(scores[:7], part, method=method, objective=objective)
        assert result.indices.tolist() == [*alone.indices, 7, 8]
        assert result.value == pytest.approx(alone.value)
        assert order_of(scores[::-1], make(kind), method=method)[-2:] == [0, 1]
        assert order_of([-np.inf] * N, make(kind), method=method) == list(range(N))

    def test_probabilities_of_zero_and_one(self, method, kind):
        for p in [0] * N, [1] * N, [1, 0, 1, 0, 0.5, 1, 0, 0.5, 1], [0, 0, 0, 1, 0, 0, 0, 0, 0]:
            result = seqdiv.rank(p, make(kind), method=method, continuation="given")
            assert sorted(result.indices) == list(range(N))
            assert result.reach.tolist() == np.cumprod(np.array(p)[result.indices]).tolist()
            assert np.isfinite(result.value)

    def test_identical_items_come_in_score_order(self, method, kind):
        result = seqdiv.rank(SCORES, make(kind, [1] * N), method=method, objective="sum")
        assert result.value == 0
        assert METHODS[method].stochastic or result.indices.tolist() == definitions.by_score(SCORES)

    def test_the_more_relevant_of_the_first_two_leads(self, method, kind):
        for case in (draw(kind, N, seed) for seed in range(10)):
            first, second = case.order(method=method)[:2]
            assert METHODS[method].stochastic or case.p[first] > case.p[second]

    def test_pinned_and_seen(self, method, kind):
        case = draw(kind, N, 2)
        result = case.rank(5, method=method, pinned=[4, 0], seen=[8, 2, 8])
        assert result.indices[:2].tolist() == [4, 0]
        assert len(set(result.indices) - {2, 8}) == 5
        assert result.value == pytest.approx(
            definitions.value("sum", list(result.indices), case.p, case.d, seen=[2, 8])
        )
        assert case.order(1, method=method, pinned=[4, 0]) == [4]

    def test_pages_never_repeat_or_come_short(self, method, kind):
        shown = []
        for size in 4, 4, 1, 0:
            page = order_of(SCORES, make(kind), 4, method=method, seen=shown)
            assert len(page) == size
            shown += page
        assert sorted(shown) == list(range(N))

    def test_a_batch_equals_its_lists(self, method, kind):
        scores, items = np.random.default_rng(3).integers(0, 6, (40, N)), make(kind)
        singles = [seqdiv.rank(row, items, 6, method=method) for row in scores]
        for threads in 1, 3:
            batch = seqdiv.rank_many(scores, items, 6, method=method, threads=threads)
            assert batch.indices.tolist() == [single.indices.tolist() for single in singles]
            assert batch.values == pytest.approx([single.value for single in singles], rel=1e-12)

    def test_candidates_equal_a_list_of_their_own(self, method, kind):
        rng = np.random.default_rng(4)
        candidates, scores = np.array([rng.permutation(N)[:6] for _ in range(5)]), rng.random((5, 6))
        options = {"k": 4, "method": method, "objective": make_part(kind, [0])[1]}
        batch = seqdiv.rank_many(scores, make(kind), candidates=candidates, **options)
        for row, own, indices in zip(scores, candidates, batch.indices, strict=True):
            assert indices.tolist() == own[order_of(row, make_part(kind, own)[0], **options)].tolist()

    def test_threads_and_pickles(self, method, kind):
        items, rows = make(kind), np.random.default_rng(5).random((24, N))
        expected = [order_of(row, items, method=method) for row in rows]
        order = partial(order_of, items=pickle.loads(pickle.dumps(items)), method=method)
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(order, rows)) == expected


def read_only(array):
    array = np.array(array, dtype=np.float32)
    array.flags.writeable = False
    return array


def unaligned(array):
    data = b"x" + array.astype(np.float32).tobytes()
    return np.frombuffer(data, np.float32, offset=1).reshape(array.shape)


FORMS = {
    "list": np.ndarray.tolist,
    "float16": lambda a: a.astype(np.float16),
    "float32": lambda a: a.astype(np.float32),
    "float64": lambda a: a.astype(np.float64),
    "big-endian": lambda a: a.astype(">f4"),
    "objects": lambda a: a.astype(object),
    "strided": lambda a: np.repeat(a.astype(np.float32), 2, axis=0)[::2],
    "by column": lambda a: np.asfortranarray(a, dtype=np.float32),
    "read-only": read_only,
    "unaligned": unaligned,
    "series": lambda a: pd.Series(list(a), index=np.arange(len(a))[::-1] * 3),
}


@pytest.mark.parametrize("method", NAMES)
class TestEveryMethod:
    @pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
    def test_forms_of_input(self, method, form):
        wrap, table = (seqdiv.Categories, (VECTORS > 0) * 1) if method == "dum" else (lambda v: v, VECTORS)
        scores, items = form(SCORES), form(table)
        before = pickle.dumps((scores, items))
        assert order_of(scores, wrap(items), method=method) == order_of(SCORES, wrap(table), method=method)
        assert pickle.dumps((scores, items)) == before

    def test_zero_and_duplicate_vectors(self, method):
        vectors = np.array([[0, 0], [1, 2], [0, 0], [1, 2], [-3, 1], [0, 0], [2, 4]])
        if METHODS[method].needs_categories:
            with pytest.raises(InputError, match="needs categories"):
                seqdiv.rank(SCORES[:7], vectors, method=method)
            return
        result = seqdiv.rank(SCORES[:7] / 10, vectors, method=method, continuation="given")
        expected = definitions.value("sum", list(result.indices), SCORES / 10, definitions.cosine(vectors))
        assert result.value == pytest.approx(expected)

    @pytest.mark.parametrize(
        ("options", "message"),
        [
            ({"k": -1}, "k must be a whole number"),
            ({"k": 2.5}, "k must be a whole number"),
            ({"k": True}, "k must be a whole number"),
            ({"scores": [*SCORES[:8], np.nan]}, r"scores\[8\] is nan"),
            ({"scores": [1, np.inf, *SCORES[2:]]}, r"scores\[1\] is inf"),
            ({"scores": [1, None, *SCORES[2:]]}, r"scores\[1\] is None"),
            ({"scores": [1, 2, "3", *SCORES[3:]]}, r"scores\[2\] is '3'"),
            ({"scores": SCORES[:8]}, "scores has 8 entries but items has 9"),
            ({"items": np.where(VECTORS[0, 0] == VECTORS, np.nan, VECTORS)}, r"items\[0, 0\] is nan"),
            ({"items": [*VECTORS[:8], [1, 2, -np.inf, 4, 5]]}, r"items\[8, 2\] is -inf"),
            ({"items": [*VECTORS[:8], [1]]}, r"items\[8\] has length 1"),
            ({"items": [["a"]] * N}, "seqdiv.Categories"),
            ({"continuation": "given"}, r"scores\[0\] is 3.0, but continuation"),
            ({"continuation": "huge"}, "Unknown continuation"),
            ({"continuation": (0.5, 1.5)}, r"continuation\[1\]"),
            ({"continuation": (0.5, 0.2)}, "lower end first"),
            ({"continuation": lambda scores: scores}, r"turned scores\[0\] into 3.0"),
            ({"continuation": lambda scores: [0.5]}, "returned 1 values"),
            ({"continuation": "given", "score_range": (0, 1)}, "score_range has no use"),
            ({"score_range": (1, 1)}, "score_range"),
            ({"objective": "variety"}, "Unknown objective"),
            ({"diversity": 1.5}, "diversity"),
            ({"pinned": [N]}, r"pinned\[0\] is 9"),
            ({"pinned": [1, 1]}, r"pinned\[1\] repeats"),
            ({"seen": [-1]}, r"seen\[0\] is -1"),
            ({"seen": [True, False]}, "whole-number indices"),
            ({"seen": [3], "pinned": [3]}, "both pinned and seen"),
            ({"seen": [0, 1] + [0] * 7}, "looks like a mask"),
            ({"scores": VECTORS, "items": SCORES}, "scores come first"),
            ({"continuation": "model.json"}, "ContinuationModel.load"),
            ({"seed": -1}, "seed"),
        ],
    )
    def test_bad_input(self, method, options, message):
        with pytest.raises(InputError, match=message):
            seqdiv.rank(**{"scores": SCORES, "items": make("categories"), "method": method} | options)

    def test_options_are_honoured_or_refused(self, method):
        rank = partial(order_of, SCORES, make("categories"), method=method)
        if METHODS[method].stretches or METHODS[method].weighs:
            assert rank(diversity=0) == rank(diversity=0, score_range=(0, 1)) == definitions.by_score(SCORES)
            assert rank(diversity=0.5) == rank()
        else:
            with pytest.raises(InputError, match="takes no diversity"):
                rank(diversity=0.5)
        if "novelty" not in METHODS[method].objectives:
            with pytest.raises(InputError, match="cannot honour objective"):
                rank(objective="novelty")

    @pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
    def test_after_a_fork(self, method):
        if "fork" not in multiprocessing.get_all_start_methods():
            pytest.skip("this system cannot fork")
        scores = np.random.default_rng(6).random((3000, N))
        job = partial(seqdiv.rank_many, scores, make("categories"), 4, method=method, threads=2)
        expected = job().indices
        with multiprocessing.get_context("fork").Pool(1) as pool:
            assert (pool.apply_async(job).get(60).indices == expected).all()


def test_unknown_method():
    with pytest.raises(InputError, match=r"Unknown method 'best'.*auto, greedy"):
        seqdiv.rank(SCORES, VECTORS, method="best")

"""What every retrieval adapter promises."""

import importlib
import sys

import numpy as np
import pytest

import seqdiv
from seqdiv import ContinuationModel, InputError
from seqdiv.errors import MissingExtraError
from seqdiv.integrations.haystack import SeqdivRanker
from seqdiv.integrations.langchain import SeqdivCompressor
from seqdiv.integrations.llamaindex import SeqdivPostprocessor
from tests.integrations.adapters import ADAPTERS

rng = np.random.default_rng(0)
SCORES = rng.random(30).tolist()
VECTORS = (rng.normal(size=(30, 4)) + 0.5).tolist()


@pytest.fixture(params=ADAPTERS)
def adapter(request):
    return ADAPTERS[request.param]


def expected(scores=SCORES, subtract_mean=True, **options):
    units = VECTORS / np.linalg.norm(VECTORS, axis=1, keepdims=True)
    vectors = units - units.mean(axis=0) if subtract_mean else VECTORS
    defaults = {"k": 8, "objective": "novelty", "continuation": "large", "pinned": [int(np.argmax(scores))]}
    return seqdiv.rank(scores, vectors, **defaults | options).indices.tolist()


def test_the_default_is_novelty_with_the_top_hit_pinned(adapter):
    assert adapter(SCORES, VECTORS, k=8) == expected()


@pytest.mark.parametrize(
    "options",
    [
        {"objective": "sum"},
        {"objective": "sum", "method": "mmr"},
        {"diversity": 0.1},
        {"continuation": "small"},
        {"continuation": (0.2, 0.85)},
        {"continuation": ContinuationModel([0.7, 1], [0.01, 0.9])},
        {"score_range": (0, 0.5)},
        {"k": None},
        {"subtract_mean": False},
    ],
    ids=str,
)
def test_each_option_reaches_the_ranking(adapter, options):
    assert adapter(SCORES, VECTORS, **{"k": 8} | options) == expected(**options) != expected()


def test_the_top_hit_can_be_unpinned(adapter):
    scores, vectors = [1.0, 0.99, 0.98], [[1, 0], [1, 1], [1, -1]]
    options = {"k": 2, "continuation": "medium", "score_range": (0, 1), "subtract_mean": False}
    assert adapter(scores, vectors, **options) == [0, 1]
    assert adapter(scores, vectors, pin_top=False, **options) == [1, 2]


@pytest.mark.parametrize(("hits", "k", "kept"), [(0, 3, 0), (1, 3, 1), (2, 3, 2), (4, 0, 0), (4, 1, 1)])
def test_short_lists_and_small_k(adapter, hits, k, kept):
    assert len(set(adapter(SCORES[:hits], VECTORS[:hits], k=k))) == kept


def test_copies_come_after_every_distinct_hit(adapter):
    order = adapter(SCORES[:6] * 2, VECTORS[:6] * 2)
    assert sorted(position % 6 for position in order[:6]) == list(range(6))


@pytest.mark.parametrize("copies", [3, 12])
def test_near_copies_of_the_top_hit_are_left_out(adapter, copies):
    noise = np.random.default_rng(1).normal(size=(20, 64))
    vectors = 1 + noise
    vectors[1:copies] = vectors[0] + 0.2 * noise[1:copies]
    order = adapter(np.linspace(1, 0, 20).tolist(), vectors.tolist(), k=5)
    assert [position for position in order if position < copies] == [0]


@pytest.mark.parametrize("vector", [[0.1, 0.7, 0.3], [0, 0, 0]])
def test_hits_that_are_all_alike_stay_in_score_order(adapter, vector):
    assert adapter(SCORES, [vector] * 30) == np.argsort(SCORES)[::-1].tolist()


@pytest.mark.parametrize("scores", [[None] * 30, [None, *SCORES[1:]], sorted(SCORES)])
def test_unusable_scores_are_refused_unless_the_order_stands_in(adapter, scores):
    with pytest.raises(InputError, match="use_order=True"):
        adapter(scores, VECTORS, k=8)
    assert adapter(scores, VECTORS, k=8, use_order=True) == expected(np.linspace(1, 0, 30))


@pytest.mark.parametrize(
    ("scores", "vectors", "cause"),
    [
        ([2, 1], [[1, 0], None], "has no (vector|embedding)"),
        ([2, 1], [[1, 0], [1, 0, 0]], "hit 1 has 3 dimensions"),
        ([2, 1], [[1, 0], []], r"hit 1 is \[\]"),
        ([2, 1], [[1, 0], [np.nan, 1]], "hit 1 is .*nan"),
        ([2, np.nan], [[1, 0], [0, 1]], r"scores\[1\]"),
    ],
)
def test_a_bad_hit_is_named(adapter, scores, vectors, cause):
    with pytest.raises(InputError, match=cause):
        adapter(scores, vectors)


@pytest.mark.parametrize("kind", [SeqdivCompressor, SeqdivPostprocessor, SeqdivRanker])
def test_bad_options_are_refused_before_any_query(kind):
    for name, value in [("k", -1), ("objective", "variety"), ("continuation", "huge"), ("diversity", 2)]:
        with pytest.raises(InputError, match=name):
            kind(**{name: value})
    with pytest.raises(InputError, match="categories"):
        kind(objective="coverage")
    with pytest.raises((TypeError, ValueError), match="top_n"):
        kind(top_n=3)


@pytest.mark.parametrize(
    ("extra", "package"),
    [("langchain", "langchain_core"), ("llamaindex", "llama_index"), ("haystack", "haystack")],
)
def test_a_missing_framework_names_its_install_command(monkeypatch, extra, package):
    for name in [name for name in sys.modules if name.split(".")[0] == package]:
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.delitem(sys.modules, f"seqdiv.integrations.{extra}")
    with pytest.raises(MissingExtraError, match=rf"pip install .*\[{extra}\]"):
        importlib.import_module(f"seqdiv.integrations.{extra}")

"""What every retrieval adapter promises."""

import importlib
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest

import seqdiv
from benchmarks.pools import POOLS, load_pool
from seqdiv import ContinuationModel, InputError, InputWarning
from seqdiv.errors import MissingExtraError
from tests.integrations.passages import PASSAGES, embed
from tests.records.ranker_sample import fitted

pytestmark = pytest.mark.filterwarnings("error::seqdiv.InputWarning")

rng = np.random.default_rng(0)
SCORES = np.sort(rng.random(30))[::-1].tolist()
VECTORS = (rng.normal(size=(30, 4)) + 0.5).tolist()


def expected(scores=SCORES, subtract_mean=False, metric="cosine", **options):
    units = VECTORS / np.linalg.norm(VECTORS, axis=1, keepdims=True)
    items = seqdiv.Embeddings(units - units.mean(axis=0) if subtract_mean else VECTORS, metric)
    defaults = {"k": 8, "objective": "distinct", "pinned": [int(np.argmax(scores))]}
    return seqdiv.rank(scores, items, **defaults | options).indices.tolist()


def test_the_default_is_distinct(adapter):
    assert adapter(SCORES, VECTORS, k=8) == expected(pinned=[])


def test_on_real_pools_the_defaults_give_the_measured_orders(adapter, data_dir):
    for query in (query for pool in POOLS for query in load_pool(data_dir, pool)[:4]):
        ranking = seqdiv.rank(query.scores, query.vectors(), 10, objective="distinct")
        assert adapter(query.scores.tolist(), query.vectors().tolist(), k=10) == ranking.indices.tolist()


@pytest.mark.parametrize(
    "options",
    [
        {"objective": "sum"},
        {"objective": "sum", "method": "mmr"},
        {"diversity": 0.1},
        {"continuation": "medium"},
        {"continuation": (0.5, 0.55)},
        {"continuation": ContinuationModel([0.7, 1], [0.01, 0.9])},
        {"score_range": (0, 0.5)},
        {"k": None},
        {"objective": "novelty", "window": 3},
        {"subtract_mean": True},
        {"metric": "euclidean"},
        {"objective": "novelty", "continuation": "large", "subtract_mean": True},
    ],
    ids=str,
)
def test_each_option_reaches_the_ranking(adapter, options):
    assert adapter(SCORES, VECTORS, **{"k": 8} | options) == expected(**options) != expected()


def test_the_top_hit_can_be_unpinned(adapter):
    scores, vectors = [1.0, 0.99, 0.98], [[1, 0], [1, 1], [1, -1]]
    options = {"k": 2, "continuation": "medium", "score_range": (0, 1), "objective": "novelty"}
    assert adapter(scores, vectors, **options) == [0, 1]
    assert adapter(scores, vectors, pin_top=False, **options) == [1, 2]


@pytest.mark.parametrize(("hits", "k", "kept"), [(0, 3, 0), (1, 3, 1), (2, 3, 2), (4, 0, 0), (4, 1, 1)])
def test_short_lists_and_small_k(adapter, hits, k, kept):
    assert len(set(adapter(SCORES[:hits], VECTORS[:hits], k=k))) == kept


def test_copies_come_after_every_distinct_hit(adapter):
    order = adapter(SCORES[:6] * 2, VECTORS[:6] * 2, use_order=False)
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
        ([2, 1], [None, []], "has no (vector|embedding)"),
        ([2, 1], [[1, 0], [1, 0, 0]], "hit 1 has 3 dimensions"),
        ([2, 1], [[1, 0], [np.nan, 1]], "hit 1 is .*nan"),
        ([2, np.nan], [[1, 0], [0, 1]], r"scores\[1\]"),
    ],
)
def test_a_bad_hit_is_named(adapter, scores, vectors, cause):
    with pytest.raises(InputError, match=cause):
        adapter(scores, vectors)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"k": -1}, "k"),
        ({"objective": "variety"}, "objective"),
        ({"objective": "coverage"}, "categories"),
        ({"continuation": "huge"}, "continuation"),
        ({"diversity": 2}, "diversity"),
        ({"metric": "dot"}, "metric"),
        ({"metric": "hamming", "subtract_mean": True}, "subtract_mean"),
        ({"use_text": True, "metric": "euclidean"}, "use_text"),
        ({"model": "ranker.json"}, "RankerModel.load"),
        ({"seen": "12"}, "seen"),
        ({"sub_queries": "cat"}, "sub_queries"),
        ({"top_k": 3}, "top_k. Use k="),
        ({"top_n": 3}, "top_n. Use k="),
        ({"lambda_mult": 0.7}, "diversity=.*1 - lambda_mult"),
    ],
    ids=str,
)
def test_bad_options_are_refused_before_any_query(adapter, options, cause):
    with pytest.raises(InputError, match=cause):
        adapter.kind(**options)


def test_none_leaves_an_option_unset(adapter):
    assert (
        adapter(SCORES, VECTORS, k=8, objective=None, rules=None, seen=None, sub_queries=None) == expected()
    )


def test_an_unknown_option_is_refused(adapter):
    with pytest.raises((TypeError, ValueError), match="diversty"):
        adapter.kind(diversty=0.3)


def test_rising_scores_need_a_word_on_their_direction(adapter):
    distances, vectors = [0.1, 0.1, 0.1, 0.4, 0.4], np.eye(5).tolist()
    with pytest.raises(InputError, match="lower_is_better=True"):
        adapter(distances, vectors)
    with pytest.warns(InputWarning, match="lower_is_better=True"):
        adapter(distances[:4], vectors[:4])
    assert adapter(distances, vectors, lower_is_better=True) == [0, 1, 2, 3, 4]
    assert adapter(distances, vectors, lower_is_better=False) == [3, 4, 0, 1, 2]
    assert adapter([0.5] * 5, vectors) == [0, 1, 2, 3, 4]


def test_lower_is_better_turns_round_only_the_hits_own_scores(adapter):
    distances = [1 - score for score in SCORES]
    assert adapter(distances, VECTORS, k=8, lower_is_better=True) == expected()
    by_order = adapter(distances, VECTORS, k=8, lower_is_better=True, use_order=True)
    assert by_order == expected(np.linspace(1, 0, 30))


def test_hits_out_of_score_order_get_a_warning(adapter):
    scores, vectors = [2, 3, 1], np.eye(3).tolist()
    with pytest.warns(InputWarning, match="use_order=True"):
        assert adapter(scores, vectors) == [1, 0, 2]
    assert adapter(scores, vectors, use_order=False) == [1, 0, 2]


def test_a_hit_without_a_vector_keeps_its_place(adapter):
    vectors = [None if row in (2, 20) else vector for row, vector in enumerate(VECTORS)]
    for options in {}, {"subtract_mean": True}:
        order = adapter(SCORES, vectors, **options)
        assert (order[2], order[20]) == (2, 20)
    assert adapter(SCORES, vectors, sub_queries=VECTORS[:2])[2] == 2


def test_a_window_looks_back_into_seen_and_no_further(adapter):
    documents = adapter.documents(SCORES, VECTORS)
    step = adapter.kind(k=8, window=3, seen=[documents[row] for row in (0, 25, 2, 29)])
    ranking = seqdiv.rank(SCORES[:20] + [-np.inf] * 10, VECTORS, 8, window=3, seen=[0, 25, 2, 29])
    assert adapter.order(step, documents[:20]) == ranking.indices.tolist()


def test_diversity_for_one_query(adapter):
    step, documents = adapter.kind(k=8), adapter.documents(SCORES, VECTORS)
    assert adapter.order(step, documents, diversity=0.1) == expected(diversity=0.1)
    assert adapter.order(step, documents) == expected()
    with pytest.raises(InputError, match="diversity"):
        adapter.order(step, documents, diversity=2)


def test_the_wording_checks_the_vectors(adapter):
    texts = [f"Revenue in Q{n} was {n + 4}.{n} million." for n in range(1, 5)] + ["Cats purr.", "It rains."]
    scores, vectors = [9, 8.8, 8.6, 8.4, -5, -6], (np.eye(6) * 0.2 + np.eye(6)[[0, 0, 0, 0, 4, 5]]).tolist()
    assert sorted(adapter(scores, vectors, texts, k=4)) == [0, 1, 2, 3]


def test_a_model_ranks_and_is_saved_with_the_component(adapter):
    model, hits, items = fitted("embedding", "text")
    scores, vectors, texts = ([hit[name] for hit in hits] for name in ("score", "embedding", "text"))
    step, documents = adapter.kind(k=6, model=model), adapter.documents(scores, vectors, texts)
    for each in step, adapter.reloaded(step), pickle.loads(pickle.dumps(step)):
        assert each.model == model
        assert adapter.order(each, documents) == seqdiv.rank(scores, items, 6, model=model).indices.tolist()
    with pytest.raises(InputError, match="sub_queries"):
        adapter.kind(model=model, sub_queries=["cat"])


def test_an_iterator_serves_as_a_list(adapter):
    assert adapter.order(adapter.kind(k=8), iter(adapter.documents(SCORES, VECTORS))) == expected()


@pytest.mark.parametrize("kind", [np.uint8, np.int8])
def test_packed_bits_are_compared_bit_by_bit(adapter, kind):
    bits = np.packbits(VECTORS @ np.random.default_rng(1).normal(size=(4, 64)) > 0, axis=1)
    ranking = seqdiv.rank(SCORES, seqdiv.Embeddings(bits, metric="hamming"), 8, objective="distinct")
    assert adapter(SCORES, bits.view(kind).tolist(), k=8, metric="hamming") == ranking.indices.tolist()
    wide = np.random.default_rng(2).integers(256, size=(30, 48), dtype=np.uint8)
    with pytest.warns(InputWarning, match="packed bits"):
        adapter(SCORES, wide.view(kind).tolist())
    with pytest.raises(InputError, match="packbits"):
        adapter(SCORES, VECTORS, metric="hamming")


@pytest.mark.parametrize("scores", [[6, 5, 4, 3, 2, 1], [None] * 6])
def test_text_stands_in_for_vectors(adapter, scores):
    texts = [PASSAGES[0], PASSAGES[0].upper(), "", *PASSAGES[3:]]
    assert adapter(scores, texts=texts, k=4, use_text=True) == [0, 3, 2, 4]


@pytest.mark.parametrize("lower_is_better", [False, True])
def test_seen_hits_and_their_copies_make_way(adapter, lower_is_better):
    scores = [-score if lower_is_better else score for score in (4, 3, 2, 1)]
    first, *others = adapter.documents(scores, np.eye(3)[[0, 0, 1, 2]].tolist())
    for seen, documents in (
        (["0"], [first, *others]),
        ([0], [first, *others]),
        ([first], [first, *others]),
        ([first], others),
    ):
        step = adapter.kind(seen=seen, lower_is_better=lower_is_better)
        assert adapter.order(step, documents) == [2, 3, 1]


def test_sub_queries_are_covered(adapter):
    scores, vectors = [6, 5, 4, 3, 2, 1], [embed(text) for text in PASSAGES]
    assert sorted(adapter(scores, vectors, k=2, sub_queries=[embed("jet"), embed("bread")])) == [4, 5]
    assert sorted(adapter(scores, texts=PASSAGES, k=2, sub_queries=["jet", "bread"], use_text=True)) == [4, 5]
    with pytest.raises(InputError, match="sub_queries holds text"):
        adapter(scores, vectors, sub_queries=["jet"])


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"k": 5, "continuation": ContinuationModel([0.7, 1], [0.01, 0.9]), "metric": "euclidean"},
        {"continuation": (0.2, 0.7), "score_range": (0, 1), "lower_is_better": True, "seen": ("3", "4")},
        {"k": 4, "sub_queries": np.eye(4)},
    ],
)
def test_settings_survive_saving_and_pickling(adapter, options):
    step, documents = adapter.kind(**options), adapter.documents(SCORES, VECTORS)
    for again in adapter.reloaded(step), pickle.loads(pickle.dumps(step)):
        assert adapter.order(again, documents) == adapter.order(step, documents)
        assert type(again.continuation) is type(step.continuation)


def test_a_released_pickle_loads(adapter):
    stored = pickle.loads((Path(__file__).with_name("saved") / "adapters.pickle").read_bytes())
    [step] = [each for each in stored.values() if type(each) is adapter.kind]
    metadata = [{"source": "a"}, {"source": "b"}, {"source": "a", "fresh": True}, {"source": "c"}]
    documents = adapter.documents([4, 3, 2, 1], texts=["cat", "dog", "emu", "fox"], metadata=metadata)
    assert (step.k, step.diversity, stored["fusion settings"].diversity) == (2, 0.4, 0.4)
    assert adapter.order(step, documents) == adapter.order(adapter.reloaded(step), documents) == [1, 2]


@pytest.mark.parametrize(
    ("extra", "package"),
    [("langchain", "langchain_core"), ("llamaindex", "llama_index"), ("haystack", "haystack")],
)
def test_a_missing_framework_names_its_install_command(monkeypatch, extra, package):
    for name in {package, *(name for name in sys.modules if name.split(".")[0] == package)}:
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.delitem(sys.modules, f"seqdiv.integrations.{extra}", raising=False)
    with pytest.raises(MissingExtraError, match=rf"pip install .*\[{extra}\]"):
        importlib.import_module(f"seqdiv.integrations.{extra}")


@pytest.mark.parametrize("method", ["mmr", "msd", "dpp"])
def test_a_baseline_needs_no_objective(adapter, method):
    order = adapter(SCORES, VECTORS, k=8, method=method, objective="sum")
    step = adapter.reloaded(adapter.kind(k=8, method=method))
    assert adapter.order(step, adapter.documents(SCORES, VECTORS)) == order
    with pytest.raises(InputError, match="distinct"):
        adapter.kind(method=method, objective="distinct")

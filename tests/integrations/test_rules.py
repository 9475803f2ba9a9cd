"""Rules by metadata key, in every retrieval adapter."""

import copy

import numpy as np
import pytest

from seqdiv import AtLeast, AtMost, Budget, InputError, InputWarning, MinDistance, MinScore, Place

SCORES = [0.9, 0.8, 0.7, 0.6, 0.5, 0.4]
VECTORS = np.eye(6).tolist()
METADATA = [
    {"source": "a", "tokens": 900, "tags": ["x"]},
    {"source": "a", "tokens": 100, "tags": ["x", "y"]},
    {"source": "a", "tokens": 100, "tags": ["y"]},
    {"source": "b", "tokens": 100, "tags": []},
    {"source": None, "tokens": 100},
    {"tokens": 100, "fresh": True},
]
CASES = [
    ([AtMost(1, per="source")], [0, 3, 4, 5]),
    ([AtMost(1, per="source", window=2)], [0, 3, 1, 4]),
    ([AtMost(1, per="tags")], [0, 2, 3, 4]),
    ([AtLeast(1, of="fresh", first=2)], [0, 5, 1, 2]),
    ([Place("5", at=2)], [0, 1, 5, 2]),
    ([Place("5", at=0)], [5, 0, 1, 2]),
    ([Place("0", at=1)], [1, 0, 2, 3]),
    ([MinScore(0.75)], [0, 1]),
    ([MinScore(0.95)], []),
    ([Budget(300, costs="tokens"), MinDistance(0.1)], [1, 2, 3]),
]


@pytest.mark.parametrize(("rules", "order"), CASES, ids=str)
def test_each_rule_is_kept_and_survives_saving(adapter, rules, order):
    step, documents = adapter.kind(k=4, rules=rules), adapter.documents(SCORES, VECTORS, metadata=METADATA)
    assert adapter.order(step, documents) == order
    assert adapter.order(adapter.reloaded(step), documents) == order
    assert not any("broken_rules" in metadata for _, metadata in adapter.run(step, documents))


def test_min_score_is_a_greatest_distance_where_lower_is_better(adapter):
    assert adapter(SCORES[::-1], VECTORS, lower_is_better=True, rules=[MinScore(0.55)]) == [0, 1]


def test_broken_rules_are_listed_on_copies(adapter):
    documents = adapter.documents(SCORES, VECTORS, metadata=METADATA)
    before = copy.deepcopy(documents)
    rules = [MinScore(0), AtMost(1, per="source"), Place("absent", at=1)]
    chosen = adapter.run(adapter.kind(rules=rules), documents)
    assert [metadata["broken_rules"] for _, metadata in chosen] == [[1, 2]] * 6
    assert documents == before


def test_seen_hits_need_no_metadata_and_do_not_count(adapter):
    first, *others = adapter.documents(SCORES, VECTORS, metadata=[{"source": "a"}, *METADATA[1:]])
    step = adapter.kind(k=2, seen=[first], rules=[AtMost(1, per="source"), Budget(200, costs="tokens")])
    assert adapter.order(step, others) == [1, 3]


def test_a_wrong_rule_is_named(adapter):
    with pytest.warns(InputWarning, match=r"rules\[0\] names 'sorce'.*'source'"):
        adapter(SCORES, VECTORS, metadata=METADATA, rules=[AtMost(1, per="sorce")])
    with pytest.raises(InputError, match=r"rules\[0\] needs a cost for hit 1"):
        adapter([2, 1], VECTORS[:2], metadata=[{"tokens": 1}, {}], rules=[Budget(5, costs="tokens")])
    with pytest.warns(InputWarning, match="'fresh'"):
        adapter([2, 1], VECTORS[:2], rules=[AtLeast(1, of="fresh")])
    for options, cause in [
        ({"rules": [AtMost(1, per=["a", "b"])]}, "metadata key"),
        ({"rules": [MinScore(0.5)], "use_order": True}, "use_order"),
        ({"rules": [MinDistance(0.1)], "sub_queries": ["cat"]}, "MinDistance"),
        ({"rules": ["source"]}, r"rules\[0\]"),
    ]:
        with pytest.raises(InputError, match=cause):
            adapter.kind(**options)


def test_a_rule_takes_a_path_or_a_function_and_metadata_comes_before_attributes(adapter):
    metadata = [{"file": {"name": name}, "score": name, "type": name} for name in "aaabbc"]
    for key in "file.name", "score", "type":
        assert adapter(SCORES, VECTORS, metadata=metadata, rules=[AtMost(1, per=key, drop=True)]) == [0, 3, 5]
    assert adapter(SCORES, VECTORS, rules=[Budget(5, costs=lambda hit: 2)]) == [0, 1]


def test_a_rules_window_runs_back_into_seen(adapter):
    first, *others = adapter.documents(SCORES, VECTORS, metadata=METADATA)
    step = adapter.kind(k=2, seen=[first], rules=[AtMost(1, per="source", window=2)])
    assert adapter.order(step, others) == [3, 1]


def test_no_hits_is_no_error(adapter):
    assert adapter([], rules=[AtMost(1, per="source")]) == []


@pytest.mark.parametrize("sub_queries", [[], ["cat"]])
def test_min_score_refuses_scores_made_from_the_order(adapter, sub_queries):
    options = {"texts": ["cat", "car", "jet"], "use_text": True, "sub_queries": sub_queries}
    with pytest.raises(InputError, match="MinScore needs scores, but no hit has one"):
        adapter([None] * 3, rules=[MinScore(0.6)], **options)
    assert adapter([0.9, 0.8, 0.1], rules=[MinScore(0.6)], **options) == [0, 1]
    assert adapter([], use_text=True, rules=[MinScore(0.6)]) == []


def test_labels_joined_by_bars_get_a_warning_and_lists_are_capped(adapter):
    genres, options = ["Action|Comedy", "Action|Drama", "Horror"], {"k": 2, "rules": [AtMost(1, per="genre")]}
    with pytest.warns(InputWarning, match=r"'Action\|Comedy' counts as one label"):
        adapter(SCORES[:3], VECTORS[:3], metadata=[{"genre": each} for each in genres], **options)
    split = [{"genre": each.split("|")} for each in genres]
    assert adapter(SCORES[:3], VECTORS[:3], metadata=split, **options) == [0, 2]

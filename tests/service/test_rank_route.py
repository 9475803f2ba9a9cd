"""`POST /v1/rank` gives what `rerank` gives, and refuses what is past a limit."""

import inspect
import json
import pickle
import re
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seqdiv
from seqdiv.cli.serve import CatalogueFlags
from seqdiv.core.options import Options
from seqdiv.records.field_rules import rule_to_json
from seqdiv.service import messages
from seqdiv.service.rank_by_id import rank_by_id
from seqdiv.service.rank_route import rank_answer
from seqdiv.service.settings import Settings
from tests.fuzzing import EFFORT
from tests.service.serving import in_process, wait_for

RANDOM = np.random.default_rng(0)
FEATURES = {
    "categories": [sorted(set(RANDOM.choice(list("abcdefg"), 2).tolist())) for _ in range(60)],
    "embedding": (RANDOM.normal(size=(60, 8)) + 1).round(3).tolist(),
    "text": [" ".join(RANDOM.choice(["red", "green", "cat", "dog", "runs", "sits"], 5)) for _ in range(60)],
}
OPTIONS = [
    {},
    {"k": 7, "diversity": 0.8, "continuation": [0.3, 0.7], "score_range": [0, 1]},
    {"k": 7, "method": "mmr", "lower_is_better": True},
    {"k": 7, "method": "greedy", "objective": "novelty", "pinned": [12]},
    {"k": 7, "method": "random", "seed": 3},
    {"k": 7, "window": 3, "seen": [13, 11], "rules": [seqdiv.AtMost(1, "author", window=2)]},
    {"k": 7, "rules": [seqdiv.AtLeast(2, "is_new"), seqdiv.Budget(20, "cost"), seqdiv.Place(14, 2)]},
    {"k": 7, "rules": [seqdiv.MinScore(0.4), seqdiv.MinDistance(0.01), seqdiv.AtMost(1, "author")]},
]


def table(*roles):
    return [
        {"id": i, "author": "uvwx"[i % 4], "is_new": i % 7 == 0, "cost": i % 5}
        | {role: FEATURES[role][i] for role in roles}
        for i in range(60)
    ]


def scored(records, seed=0):
    scores = np.random.default_rng(seed).random(30).round(2).tolist()
    return [record | {"score": score} for record, score in zip(records[10:40], scores, strict=True)]


def ids_and_scores(records):
    return [{"id": record["id"], "score": record["score"]} for record in records]


def as_json(options):
    return options | {"rules": list(map(rule_to_json, options.get("rules", [])))}


def assert_same(response, page):
    assert response.status_code == 200, response.text
    items = response.json()["items"]
    assert [(item["index"], item["id"]) for item in items] == [
        (index, record["id"]) for index, record in zip(page.indices.tolist(), page, strict=True)
    ]
    assert [item["reach"] for item in items] == pytest.approx(page.reach)
    assert [item["gain"] for item in items] == pytest.approx(page.gains, abs=1e-5)
    assert response.json()["broken"] == list(page.broken)


def with_catalogue(folder, records, **flags):
    (folder / "items.jsonl").write_text("\n".join(map(json.dumps, records)))
    return Settings(catalogue=CatalogueFlags(str(folder / "items.jsonl"), **flags).loaded(Options.checked()))


@pytest.fixture(scope="module")
def plain():
    with in_process(Settings(max_items=6000)) as http:
        yield http


def test_the_request_has_every_option_and_every_argument_of_rerank():
    arguments = set(inspect.signature(seqdiv.rerank).parameters) - {"records"}
    assert set(messages.RankRequest.__struct_fields__) - {"items"} == arguments > set(Options._fields)
    for name in "BestTau", "Explore":
        assert getattr(messages, name).__struct_fields__ == tuple(
            inspect.signature(getattr(seqdiv, name)).parameters
        )


@pytest.mark.parametrize("role", FEATURES)
def test_the_real_process_gives_the_librarys_order(server, role):
    records = scored(table(role))
    for options in OPTIONS:
        response = server.http.post("/v1/rank", json={"items": records} | as_json(options))
        assert_same(response, seqdiv.rerank(records, use_order=False, **options))


@pytest.mark.parametrize("roles", [["categories"], ["embedding"], ["text"], ["embedding", "text"]])
def test_a_catalogue_gives_the_same_order_from_ids_and_scores(tmp_path, roles):
    catalogue = table(*roles)
    records = scored(catalogue)
    with in_process(with_catalogue(tmp_path, catalogue)) as http:
        for options in [*OPTIONS, {"k": 5, "seen": [55, 56]}]:
            response = http.post("/v1/rank", json={"items": ids_and_scores(records)} | as_json(options))
            seen = [catalogue[i] for i in options.get("seen", [])]
            assert_same(response, seqdiv.rerank(records, use_order=False, **options | {"seen": seen}))


@pytest.mark.parametrize("role", ["categories", "embedding"])
def test_ranking_straight_from_the_catalogue_is_rerank(tmp_path, role):
    catalogue = table(role)
    loaded = with_catalogue(tmp_path, catalogue).catalogue
    rules = [
        seqdiv.AtMost(1, "author", window=3),
        seqdiv.AtLeast(1, "is_new", window=4),
        seqdiv.AtMost(2, "author"),
    ]
    for seed in range(45):
        random, records = np.random.default_rng(seed), scored(catalogue, seed)
        options = OPTIONS[seed % 3] | {
            "window": [None, 2, 5][seed // 15],
            "k": 7,
            "rules": rules[: random.integers(4)],
        }
        seen = random.permutation(60)[: random.choice([0, 2, 12])].tolist()
        if options.get("method") == "mmr":
            del options["window"]
        hashable = {name: tuple(value) if type(value) is list else value for name, value in options.items()}
        _, ranked = rank_by_id(loaded, ids_and_scores(records), hashable | {"seen": seen})
        page = seqdiv.rerank(records, use_order=False, seen=[catalogue[i] for i in seen], **options)
        assert ranked.indices.tolist() == page.indices.tolist(), seed
        assert (ranked.value, *ranked.broken) == pytest.approx((page.value, *page.broken), rel=1e-5)


def test_ids_that_the_catalogue_lacks_or_does_not_describe(tmp_path):
    catalogue = table("categories")
    catalogue[11]["categories"] = []
    records = scored(catalogue)
    more = [*records, {"id": "new", "score": 0.7}]
    with in_process(with_catalogue(tmp_path, catalogue)) as http:
        assert_same(
            http.post("/v1/rank", json={"items": ids_and_scores(records)}),
            seqdiv.rerank(records, use_order=False),
        )
        refused = http.post("/v1/rank", json={"items": ids_and_scores(more)})
        assert (refused.status_code, "items[30] has the id 'new'" in refused.text) == (422, True)
    with in_process(with_catalogue(tmp_path, catalogue, missing_items="keep")) as http:
        assert_same(
            http.post("/v1/rank", json={"items": ids_and_scores(more)}), seqdiv.rerank(more, use_order=False)
        )


@pytest.mark.parametrize("roles", [["categories"], ["embedding", "text"]])
def test_a_catalogue_reaches_the_workers_whole(tmp_path, roles):
    loaded = with_catalogue(tmp_path, table(*roles))
    request = messages.RankRequest(ids_and_scores(scored(table())), **as_json(OPTIONS[-1]))
    copy = pickle.loads(pickle.dumps(loaded))
    assert rank_answer(request, copy) == rank_answer(request, loaded)


def test_the_servers_model_ranks_unless_the_request_declines():
    lists = [scored(table("embedding"), seed) for seed in range(30)]
    rows = [record | {"query": query} for query, records in enumerate(lists) for record in records]
    labels = [{"query": row["query"], "id": row["id"]} for row in rows if 0.5 < row["score"] < 0.85]
    model = seqdiv.fit_ranker(rows, labels=labels)
    with in_process(Settings({"model": model})) as http:
        for sent, used in (None, model), (True, model), (False, None):
            response = http.post("/v1/rank", json={"items": lists[0], "model": sent})
            assert_same(response, seqdiv.rerank(lists[0], use_order=False, model=used))


def test_a_request_overrides_the_servers_defaults_and_null_does_not():
    records, defaults = (
        scored(table("categories")),
        {"k": 4, "diversity": 0.9, "rules": [seqdiv.AtMost(1, "author")]},
    )
    cases = [
        ({"k": None, "rules": None}, defaults),
        ({"k": 6, "rules": []}, {"k": 6, "diversity": 0.9}),
        ({"rules": [], "method": "dum"}, {"k": 4, "method": "dum"}),
        (
            {"rules": [], "method": {"method": "BestTau", "tau": 3}},
            {"k": 4, "diversity": 0.9, "method": "b3i"},
        ),
    ]
    with in_process(Settings(defaults)) as http:
        for sent, options in cases:
            response = http.post("/v1/rank", json={"items": records} | sent)
            assert_same(response, seqdiv.rerank(records, use_order=False, **options))


def test_the_manuals_first_example(plain):
    page = (Path(__file__).parents[2] / "docs" / "service.md").read_text("utf-8")
    sent, shown = re.search(r"-d '(.*?)'.*?```json(.*?)```", page, re.S).groups()
    answer = plain.post("/v1/rank", content=sent).text
    assert json.loads(answer, parse_float=lambda text: round(float(text), 2)) == json.loads(shown)


def test_no_path_reaches_an_attribute_and_warnings_go_to_the_client(plain):
    records = scored(table("categories"))
    for path in "author.upper", "cost.real", "__class__", "categories.__len__":
        assert (
            "no record has that field" in plain.post("/v1/rank", json={"items": records, "score": path}).text
        )
        answer = plain.post(
            "/v1/rank", json={"items": records, "rules": [{"rule": "AtMost", "count": 1, "per": path}]}
        )
        assert "no hit has that field" in answer.json()["warnings"][0]
    assert "warnings" not in plain.post("/v1/rank", json={"items": records}).json()


ONE = [{"id": 1, "score": 1, "categories": ["a"]}]
REFUSED = {
    "module": ({"items": ONE, "method": "os:getcwd"}, 422, "$.method"),
    "file": ({"items": ONE, "continuation": "model.json"}, 422, "$.continuation"),
    "model file": ({"items": ONE, "model": "ranker.json"}, 422, "$.model"),
    "no model": ({"items": ONE, "model": True}, 422, "without --model"),
    "unknown": ({"items": ONE, "top_k": 1}, 422, "top_k"),
    "rule": ({"items": ONE, "rules": [{"rule": "eval"}]}, 422, "AtMost"),
    "items": ({"items": [{}] * 6001}, 413, "6,001 items; the limit is 6,000"),
    "work": ({"items": [{}] * 6000}, 413, "work"),
    "dimensions": ({"items": [{"vector": [1] * 16_385}]}, 413, "dimensions"),
    "seen dimensions": ({"items": ONE, "seen": [{"vector": {"a": [1] * 16_385}}]}, 413, "dimensions"),
    "cells": ({"items": [{"vector": [1] * 16_000}] + [{}] * 5000, "k": 1}, 413, "cells"),
    "nesting": (b'{"items": [{"a": ' + b"[" * 30 + b"]" * 30 + b"}]}", 413, "nesting"),
    "unclosed": (b"[" * 100_000, 413, "nesting"),
    "containers": (b'{"items": [' + b"{}," * 2_000_000 + b"{}]}", 413, "2,000,000"),
    "values": (b"[" + b"0," * 8_000_001 + b"0]", 413, "8,000,000"),
    "cut": (b'{"items": [', 400, "not JSON"),
    "nan": (b'{"items": [{"score": NaN}]}', 400, "not JSON"),
    "latin": (b'{"items": [{"id": "\xe9"}]}', 400, "UTF-8"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_names_its_cause(plain, case):
    body, status, message = REFUSED[case]
    response = plain.post("/v1/rank", content=body if isinstance(body, bytes) else json.dumps(body))
    assert (response.status_code, message in response.json()["message"]) == (status, True), response.text


def test_ordinary_bodies_are_not_refused(plain):
    nested = json.loads("[" * 29 + "]" * 29)
    body = json.dumps({"items": [{"text": '\\"' + "[{" * 99 + "\\", "more": nested}, {"text": "cut \ud83d"}]})
    for content in body.encode(), body.encode("utf-8-sig"):
        assert len(plain.post("/v1/rank", content=content).json()["items"]) == 2


def test_work_stops_at_its_deadline():
    items = [{"score": -i, "vector": vector} for i, vector in enumerate(RANDOM.normal(size=(22, 9)).tolist())]
    with in_process(Settings(timeout=0.05)) as http:
        spent = time.process_time()
        response = http.post("/v1/rank", json={"items": items, "method": "exact", "objective": "sum"})
        assert wait_for(lambda: "seqdiv" not in [thread.name for thread in threading.enumerate()])
        assert time.process_time() - spent < 0.5  # the whole search takes twice that
    assert (response.status_code, "time limit of 0.05 s" in response.text) == (422, True)


LEAVES = st.sampled_from(
    [None, True, 0, 1, -1, 2**70, 0.5, 1e308, -1e308, 1e-320, "", "a", "a|b", "1", "nan", "[1]"]
)
VALUES = st.recursive(
    LEAVES,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["a", "indices", "values"]), inner)
    ),
    max_leaves=5,
)
KEYS = st.sampled_from(["id", "score", "text", "embedding", "categories", "author", "metadata", "distance"])
RULES = st.sampled_from([rule_to_json(rule) for options in OPTIONS for rule in options.get("rules", [])])


@settings(max_examples=80 * EFFORT)
@given(st.data(), st.sampled_from([1, 2, 3]), st.sampled_from(list(FEATURES)))
def test_odd_values_in_a_good_request_are_never_a_500(server, data, count, role):
    items = [{"id": i + 1, "score": 1 - i / 4} for i in range(count)]
    if data.draw(st.booleans()):
        items = [item | {role: value} for item, value in zip(items, FEATURES[role], strict=False)]
    body = {"items": items, "rules": [dict(rule) for rule in data.draw(st.lists(RULES, max_size=2))]}
    body["seen"] = [{"id": 3}] * data.draw(st.integers(0, 1))
    for record in items + body["seen"]:
        record.update(data.draw(st.dictionaries(KEYS, VALUES, max_size=1)))
    for rule in body["rules"]:
        rule.update(data.draw(st.dictionaries(st.sampled_from(list(rule)), VALUES | KEYS, max_size=1)))
    names = st.sampled_from(messages.RankRequest.__struct_fields__[1:])
    body |= data.draw(
        st.dictionaries(names, VALUES | KEYS | st.sampled_from(["hamming", "given", "coverage"]), max_size=1)
    )
    assert server.http.post("/v1/rank", json=body).status_code < 500, server.log.read_text("utf-8")[-1500:]

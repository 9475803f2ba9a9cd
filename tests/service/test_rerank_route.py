"""The re-rank routes: real clients, the models behind, and the scores that go out."""

import socket
from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seqdiv
from seqdiv.service.rerank_route import falling_scores
from seqdiv.service.settings import Settings, Upstream
from tests.service.serving import PASSAGES, SCORES, in_process, vector_of

ASKED = {"query": "jaguar", "documents": PASSAGES}
VARIED = [0, 2, 3]


def order(response):
    assert response.status_code == 200, response.text
    return [result["index"] for result in response.json()["results"]]


@pytest.mark.parametrize("client", ["Client", "ClientV2"])
def test_the_cohere_sdk(server, client):
    import cohere

    sdk = getattr(cohere, client)(api_key="client-key", base_url=server.url)
    answer = sdk.rerank(model="any", top_n=3, **ASKED)
    assert [result.index for result in answer.results] == VARIED
    assert answer.meta.billed_units is not None
    assert len(sdk.rerank(model="any", top_n=None, **ASKED).results) == len(PASSAGES)
    with pytest.raises(cohere.UnauthorizedError):
        getattr(cohere, client)(api_key="wrong", base_url=server.url).rerank(model="any", **ASKED)


@pytest.mark.parametrize("provider", ["cohere", "hosted_vllm"])
def test_litellm(server, provider):
    import litellm

    litellm.telemetry, litellm.disable_hf_tokenizer_download = False, True
    answer = litellm.rerank(f"{provider}/any", api_base=server.url, api_key="client-key", top_n=3, **ASKED)
    assert [result["index"] for result in answer.results] == VARIED


def test_langchains_cohere_reranker(server):
    from langchain_cohere import CohereRerank
    from langchain_core.documents import Document

    reranker = CohereRerank(model="any", top_n=3, cohere_api_key="client-key", base_url=server.url)
    assert reranker.client._client_wrapper.get_base_url() == server.url
    kept = reranker.compress_documents(list(map(Document, PASSAGES)), "jaguar")
    assert [document.page_content for document in kept] == [PASSAGES[i] for i in VARIED]


@pytest.mark.parametrize("path", ["/rerank", "/v1/rerank", "/v2/rerank"])
def test_every_document_comes_back_in_the_librarys_order_with_falling_scores(server, path):
    response = server.http.post(path, json=ASKED | {"top_n": None, "max_chunks_per_doc": 3})
    hits = [{"text": text, "score": SCORES[text], "embedding": vector_of(text)} for text in PASSAGES]
    assert order(response) == seqdiv.rerank(hits).indices.tolist()
    results = response.json()["results"]
    assert [each["document"]["text"] for each in results] == [PASSAGES[i] for i in order(response)]
    assert [each["relevance_score"] for each in results[:1]] == [0.95]
    assert (np.diff([each["relevance_score"] for each in results]) < 0).all()
    assert response.json()["usage"]["total_tokens"] == 7 * (2 + 3)


def test_upstreams_get_batches_and_only_their_own_keys(server, upstream):
    upstream.calls.clear()
    server.http.post("/rerank", json={"query": "q", "documents": [*PASSAGES, " ", PASSAGES[0]], "model": "m"})
    calls = [
        (path, key, body["model"], len(body.get("input") or body["documents"]))
        for path, key, body in upstream.calls
    ]
    embedded, scored = ("/v1/embeddings", None, "bag"), ("/v1/rerank", "Bearer reranker-key", "m")
    assert sorted(calls) == [(*embedded, 1), (*embedded, 2), (*embedded, 2), (*scored, 2), (*scored, 3)]


@pytest.mark.parametrize("roles", [(), ("reranker",), ("embedder",)])
def test_with_one_model_or_none_the_copy_still_gives_way(upstream, roles):
    with in_process(Settings(**{role: Upstream(role, upstream.url, None, 4) for role in roles})) as http:
        chosen = order(http.post("/rerank", json=ASKED | {"top_n": 3}))
        assert len({0, 1} & set(chosen)) == 1
        assert 4 not in chosen
        for documents in [], [""], ["", "a", " "], [{"title": "a", "year": 1}, {"text": "b"}]:
            returned = order(http.post("/rerank", json={"query": "a", "documents": documents}))
            assert sorted(returned) == list(range(len(documents)))


def test_logits_become_scores_from_0_to_1(server):
    results = server.http.post("/rerank", json=ASKED | {"query": "logits"}).json()["results"]
    assert results[0]["relevance_score"] == pytest.approx(1 / (1 + np.exp(-9)))
    assert results[-1]["relevance_score"] > 0


def test_the_servers_rules_read_the_documents_and_none_goes_missing():
    documents = [{"text": text, "site": site} for text, site in zip(PASSAGES[1:], "aabc", strict=True)]
    with in_process(Settings({"k": 1, "rules": [seqdiv.AtMost(1, "site", drop=True)]})) as http:
        assert order(http.post("/rerank", json=ASKED | {"documents": documents})) == [0, 2, 3, 1]


@pytest.mark.parametrize("role", ["reranker", "embedder"])
@pytest.mark.parametrize(
    ("fault", "status", "message"),
    [
        ("refuse", 502, "status 401; check SEQDIV_"),
        ("html", 502, "not of its protocol"),
        ("drop", 502, "exactly once"),
        ("bare", 502, "The upstream"),
        ("hang", 504, "limit of 0.1 s"),
    ],
)
def test_a_failing_upstream_is_never_a_different_order(upstream, role, fault, status, message):
    settings = Settings(
        **{role: Upstream(role, upstream.url, None, 9)}, upstream_timeout=0.1 if fault == "hang" else 60
    )
    with in_process(settings) as http:
        response = http.post("/rerank", json=ASKED | {"query": fault})
    assert response.status_code == status
    assert message in response.text
    assert role in response.text
    assert "secret" not in response.text


def test_an_upstream_that_is_down():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        down = Upstream("reranker", f"http://user:secret@127.0.0.1:{deaf.getsockname()[1]}", None, 9)
        with in_process(Settings(reranker=down)) as http:
            response = http.post("/rerank", json=ASKED)
    assert (response.status_code, "secret" in response.text) == (502, False)


@pytest.mark.parametrize(
    ("given_path", "called"),
    [("", "/rerank"), ("/v1/", "/v1/rerank"), ("/api/rerank?v=1", "/api/rerank?v=1")],
)
def test_a_base_url_gets_the_route(given_path, called):
    assert (
        Upstream("reranker", f"http://127.0.0.1{given_path}", None, 1).endpoint == f"http://127.0.0.1{called}"
    )


@given(st.lists(st.sampled_from([0, 1e-7, 0.2, 0.5, 0.9, 1]), max_size=6))
def test_scores_fall_strictly_and_as_near_as_any_can(scores):
    falling = np.array(falling_scores(np.array(scores, float)))
    assert (np.diff(falling.astype(np.float32)) < 0).all()
    assert ((falling > 0) & (falling <= 1)).all()
    candidates = combinations_with_replacement(sorted(set(scores), reverse=True), len(scores))
    nearest = min(np.abs(np.subtract(each, scores)).sum() for each in candidates)
    assert np.abs(falling - scores).sum() == pytest.approx(nearest, abs=1e-4)

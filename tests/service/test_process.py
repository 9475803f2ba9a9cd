"""The running command: its key, its description, its log and metrics, its workers and its end."""

import http.client
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from hypothesis import given, settings

from seqdiv import InputError
from seqdiv.service.server import check_exposure
from tests.comparison.commands import run
from tests.fuzzing import EFFORT
from tests.service.serving import PASSAGES, models, running, wait_for

RANKED = {"items": [{"id": 1, "score": 0.9}, {"id": "2", "score": 0.8}, {"id": 3, "score": 0.7}], "k": 2}


@pytest.mark.parametrize("header", [b"", b"Bearer", b"Bearer client-ke", b"Basic client-key", b"Bearer \xe9"])
def test_only_health_and_the_description_need_no_key(server, header):
    routes = {
        "/v1/rank": "POST",
        "/v2/rerank": "POST",
        "/metrics": "GET",
        "/health": "GET",
        "/openapi.json": "GET",
    }
    statuses = [
        server.http.request(verb, path, headers={"Authorization": header}).status_code
        for path, verb in routes.items()
    ]
    assert statuses == [401, 401, 401, 200, 200]


def test_listening_beyond_loopback_needs_a_key_or_the_flag(monkeypatch):
    monkeypatch.setenv("SEQDIV_API_KEY", " ")
    for host in "0.0.0.0", "::", "", "example.invalid":
        with pytest.raises(InputError, match="SEQDIV_API_KEY"):
            check_exposure(host, allow_no_key=False)
        check_exposure(host, allow_no_key=True)
    for host in "127.0.0.1", "::1", "localhost":
        check_exposure(host, allow_no_key=False)
    monkeypatch.setenv("SEQDIV_API_KEY", "key")
    check_exposure("0.0.0.0", allow_no_key=False)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--host example.invalid", "--allow-no-key"),
        ("--reranker 127.0.0.1:1", "--reranker takes a URL"),
        ("--embedder-model m", "without --embedder"),
        ("--categories genres", "needs --items"),
        ("--items absent.csv", "absent.csv"),
        ("--diversity 2", "diversity"),
    ],
)
def test_wrong_flags_are_refused_before_it_listens(flags, message, monkeypatch):
    monkeypatch.delenv("SEQDIV_API_KEY", raising=False)
    monkeypatch.setattr("seqdiv.service.server.serve", lambda *_: None)
    result = run(f"serve {flags}")
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_large_body_is_refused_whether_or_not_it_is_announced(server):
    connection = http.client.HTTPConnection(server.url.removeprefix("http://"), timeout=60)
    connection.request(
        "POST", "/v1/rank", headers={"Content-Length": 10**10, "Authorization": "Bearer client-key"}
    )
    assert connection.getresponse().status == 413
    connection.close()
    response = server.http.post("/v1/rank", content=iter([b" " * 2**20] * 3))
    assert (response.status_code, "limit of 2 MB" in response.text) == (413, True)


def test_the_log_and_the_metrics_count_requests_and_hold_nothing_of_them(server):
    server.http.post("/v1/rerank?private", json={"query": "refuse", "documents": ["private"]})
    server.http.post("/v1/rank", json=RANKED | {"items": [{"id": "private", "score": "private"}]})
    server.http.post(
        "/v1/rank", json=RANKED | {"rules": [{"rule": "AtMost", "count": 1, "per": ["private|x"] * 3}]}
    )
    server.http.get("/private")
    metrics, log = server.http.get("/metrics").text, server.log.read_text("utf-8")
    assert 'seqdiv_requests_total{route="/v1/rerank",status="502"}' in metrics
    assert 'seqdiv_upstream_failures_total{upstream="reranker"}' in metrics
    assert "other 404" in log
    assert not [word for word in ("private", "secret", "client-key", "reranker-key") if word in log + metrics]


def test_long_work_does_not_hold_up_other_requests(server):
    items = [{"score": -i, "vector": [1, i, i % 5, i % 3]} for i in range(22)]
    body, answered = {"items": items, "method": "exact", "objective": "sum"}, 0
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(server.http.post, "/v1/rank", json=body)
        while answered < 10 and not slow.done():
            assert server.http.get("/health").is_success
            answered += server.http.post("/v1/rank", json=RANKED | {"seen": [3]}).is_success
    assert (answered, slow.result().status_code) == (10, 200)


@pytest.mark.parametrize("path", ["/v1/rank", "/v2/rerank"])
def test_schemathesis_finds_no_500_and_no_undescribed_answer(server, path):
    import schemathesis
    from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

    operation = schemathesis.openapi.from_dict(server.http.get("/openapi.json").json())[path]["POST"]
    modes = schemathesis.GenerationMode
    checks = [schemathesis.checks.not_a_server_error, status_code_conformance, response_schema_conformance]

    @settings(max_examples=20 * EFFORT)
    @given(operation.as_strategy(modes.POSITIVE) | operation.as_strategy(modes.NEGATIVE))
    def ask(case):
        case.call_and_validate(server.url, headers={"Authorization": "Bearer client-key"}, checks=checks)

    ask()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM")
def test_a_killed_worker_loses_only_its_own_requests_and_sigterm_lets_the_rest_finish(tmp_path):
    import psutil

    (tmp_path / "items.csv").write_text("id,genres\n1,a\n2,a\n3,c\n")
    patient = "--timeout=300", "--upstream-timeout=300"  # a request is held while a new worker starts
    with (
        models() as upstream,
        running(
            tmp_path, "--workers", 2, "--items", "items.csv", "--reranker", upstream.url, *patient
        ) as server,
        ThreadPoolExecutor(1) as pool,
    ):

        def post(path, body):
            return httpx.post(server.url + path, json=body, trust_env=False, timeout=120)

        def started(count):
            return wait_for(lambda: server.log.read_text("utf-8").count("startup complete") == count)

        started(2)
        (tmp_path / "items.csv").unlink()
        held = pool.submit(post, "/rerank", {"query": "hang", "documents": PASSAGES})
        wait_for(lambda: upstream.calls)
        [idle] = [
            worker
            for worker in psutil.Process(server.process.pid).children()
            if {each.status for each in worker.net_connections()} == {psutil.CONN_LISTEN}
        ]
        idle.kill()
        for _ in range(5):
            assert [item["index"] for item in post("/v1/rank", RANKED).json()["items"]] == [0, 2]
        started(3)
        assert 'seqdiv_requests_total{route="/v1/rank",status="200"} 5.0' in server.http.get("/metrics").text

        server.process.send_signal(signal.SIGTERM)
        wait_for(lambda: "Waiting for connections to close" in server.log.read_text("utf-8"))
        upstream.release.set()
        assert held.result().status_code == 200
        assert server.process.wait(120) == 0

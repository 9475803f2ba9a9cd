"""Start the real command on loopback, and a stand-in for the models behind it."""

import json
import os
import re
import subprocess
import sys
import threading
import time
import zlib
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx

START_SECONDS = 120
PASSAGES = [
    "the jaguar is a big cat of the americas",
    "the jaguar is a big cat of the americas .",
    "jaguar builds cars in coventry",
    "the jaguar guitar was made by fender",
    "how to bake bread",
]
SCORES = dict(zip(PASSAGES, [0.95, 0.94, 0.9, 0.85, 0.01], strict=True))


@dataclass
class Server:
    process: subprocess.Popen
    url: str
    log: Path
    http: httpx.Client


@contextmanager
def running(folder, *flags, **variables):
    log, own = folder / "server.log", {k: v for k, v in os.environ.items() if not k.startswith("SEQDIV_")}
    command = [sys.executable, "-m", "seqdiv.cli", "serve", "--port", "0", *map(str, flags)]
    with log.open("wb") as file:
        process = subprocess.Popen(command, cwd=folder, env=own | variables, stdout=file, stderr=file)
    try:
        found = wait_for(lambda: process.poll() or re.search(r"running on (\S+)", log.read_text("utf-8")))
        assert process.poll() is None, log.read_text("utf-8")
        assert found[1].startswith("http://127.0.0.1:")
        key = variables.get("SEQDIV_API_KEY")
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        with httpx.Client(base_url=found[1], headers=headers, trust_env=False, timeout=START_SECONDS) as http:
            yield Server(process, found[1], log, http)
    finally:
        process.terminate()
        process.wait(START_SECONDS)


def wait_for(condition):
    end = time.monotonic() + START_SECONDS
    while not (result := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.02)
    return result


def vector_of(text):
    """A bag of words."""
    vector = [0.0] * 64
    for word in re.findall(r"\w+", text):
        vector[zlib.crc32(word.encode()) % 64] += 1
    return vector


class _Models(BaseHTTPRequestHandler):
    """A re-ranker and an embedder. The query, or a text, can ask for a fault."""

    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.calls.append((self.path, self.headers.get("Authorization"), body))
        fault = body.get("query") or body["input"][-1]
        if self.path == "/v1/rerank":
            scores = [SCORES.get(text, 0.5) for text in body["documents"]]
            scores = [20 * score - 10 for score in scores] if fault == "logits" else scores
            entries = [{"index": i, "relevance_score": score} for i, score in enumerate(scores)]
        else:
            entries = [{"index": i, "embedding": vector_of(text)} for i, text in enumerate(body["input"])]
        if fault == "hang":
            self.server.release.wait(START_SECONDS)
        entries = {"drop": entries[1:], "bare": [{"index": each["index"]} for each in entries]}.get(
            fault, entries
        )
        answer = {"results" if "query" in body else "data": entries[::-1], "usage": {"total_tokens": 7}}
        content = b"<html>upstream secret" if fault in ("html", "refuse") else json.dumps(answer).encode()
        with suppress(OSError):
            self.send_response(401 if fault == "refuse" else 200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

    def log_message(self, *_):
        pass


@contextmanager
def models():
    server = ThreadingHTTPServer(("127.0.0.1", 0), _Models)
    server.calls, server.release, server.url = (
        [],
        threading.Event(),
        f"http://127.0.0.1:{server.server_port}/v1",
    )
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    try:
        yield server
    finally:
        server.release.set()
        server.shutdown()
        server.server_close()


@contextmanager
def in_process(settings):
    """The app without a process of its own, which is quicker where only the settings differ."""
    from starlette.testclient import TestClient

    from seqdiv.service.app import Service

    with TestClient(Service(settings).app()) as http:
        yield http

"""What `seqdiv serve` adds to a cross-encoder on the labelled pools. Run: python -m benchmarks.reranker_slot

A server on loopback replays the cross-encoder's stored scores and the pools' MiniLM vectors. Working those
scores out, the first time, needs sentence-transformers.
"""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx
import numpy as np
from scipy import special, stats

from benchmarks import data
from benchmarks.pools import K, measure
from benchmarks.ranker.cross_encoder import POOLS, rescored
from benchmarks.service import listening
from benchmarks.timing import heading, row


class Replay(BaseHTTPRequestHandler):
    """Both models' protocols, for the server's current `query`."""

    def do_POST(self):
        body, query = json.loads(self.rfile.read(int(self.headers["Content-Length"]))), self.server.query
        hits = list(map(query.texts.index, body.get("documents") or body["input"]))
        if "query" in body:
            scores = special.expit(query.scores[hits]).tolist()
            answer = {"results": [{"index": i, "relevance_score": x} for i, x in enumerate(scores)]}
        else:
            vectors = query.vectors()[hits].tolist()
            answer = {"data": [{"index": i, "embedding": x} for i, x in enumerate(vectors)]}
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    def log_message(self, *_):
        pass


def through_the_service(pools, upstream, flags):
    """For each pool, a row for each query: alpha-nDCG and recall of the results, sorted by score."""
    named = (f"{flag}=http://127.0.0.1:{upstream.server_port}" for flag in flags)
    with (
        listening("-m", "seqdiv.cli", "serve", "--port=0", *named) as (_, url),
        httpx.Client(timeout=60, trust_env=False) as http,
    ):

        def order(query):
            upstream.query = query
            answer = http.post(
                f"{url}/rerank", json={"query": query.id, "documents": query.texts, "top_n": K}
            )
            results = sorted(
                answer.raise_for_status().json()["results"], key=lambda one: -one["relevance_score"]
            )
            return [result["index"] for result in results]

        return [measure(pool, list(map(order, pool))) for pool in pools]


def gain(ours, alone):
    """The mean over the queries, with a 95% paired interval."""
    gains = np.concatenate(ours) - np.concatenate(alone)
    margins = stats.t.ppf(0.975, len(gains) - 1) * stats.sem(gains)
    return " / ".join(
        f"{mean:+.3f} ± {margin:.3f}" for mean, margin in zip(gains.mean(0), margins, strict=True)
    )


def main():
    pools = [rescored(data.folder(), name) for name in POOLS]
    upstream = HTTPServer(("127.0.0.1", 0), Replay)
    threading.Thread(target=upstream.serve_forever, daemon=True).start()
    results = {"the re-ranker alone": [measure(pool, [range(K)] * len(pool)) for pool in pools]}
    for flags in ["--reranker"], ["--reranker", "--embedder"]:
        results[f"`{' '.join(flags)}`"] = through_the_service(pools, upstream, flags)

    heading("Alpha-nDCG / subtopic recall", "pool", "queries", *results)
    for name, *tables in zip(POOLS, *results.values(), strict=True):
        row(name, len(tables[0]), *("{:.3f}/{:.3f}".format(*table.mean(0)) for table in tables))
    alone, *others = results.values()
    row("gain", sum(map(len, pools)), "", *(gain(each, alone) for each in others))


if __name__ == "__main__":
    main()

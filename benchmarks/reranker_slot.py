"""What `seqdiv serve` adds to a real re-ranker, on a sample of the labelled pools.

    python -m benchmarks.reranker_slot [--cache FILE]

Needs sentence-transformers, which downloads the two models. Everything else runs on loopback.
"""

import argparse
import json
import pickle
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import httpx
import numpy as np
from scipy import stats

from benchmarks import data
from benchmarks.pools import COPIES, K, load_pool, measure
from benchmarks.service import listening
from benchmarks.timing import heading, row

CROSS_ENCODER, EMBEDDER = "cross-encoder/ms-marco-MiniLM-L6-v2", "sentence-transformers/all-MiniLM-L6-v2"
POOLS = "ambient/engine", "moresque/engine", "moresque/small", "perspectrum/cosine", "hotpotqa/bm25", COPIES
QUERIES, HITS = 25, 30


def model_server(known):
    """Both models behind their protocols. `known` keeps what they have worked out."""
    from sentence_transformers import CrossEncoder, SentenceTransformer

    cross_encoder, embedder = CrossEncoder(CROSS_ENCODER), SentenceTransformer(EMBEDDER)

    def results(inputs, model):
        if new := [each for each in inputs if each not in known]:
            known.update(zip(new, model(new).tolist(), strict=True))
        return [known[each] for each in inputs]

    def chances(pairs):
        return 1 / (1 + np.exp(-cross_encoder.predict(pairs, batch_size=8)))

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            if "query" in body:
                scores = results([(body["query"], text) for text in body["documents"]], chances)
                answer = {"results": [{"index": i, "relevance_score": x} for i, x in enumerate(scores)]}
            else:
                vectors = results(body["input"], lambda texts: embedder.encode(texts, batch_size=8))
                answer = {"data": [{"index": i, "embedding": x} for i, x in enumerate(vectors)]}
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps(answer).encode())

        def log_message(self, *_):
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}"


def judged(url):
    """For each pool, a row for each query: alpha-nDCG and recall of the results, sorted by score."""
    results = {}
    for name in POOLS:
        pool, orders = load_pool(data.folder(), name), []
        sample = pool[:: max(1, len(pool) // QUERIES)][:QUERIES]
        lines = (data.folder() / "labelled" / name).with_name("queries.jsonl").read_text("utf-8").splitlines()
        texts = {each["id"]: each["text"] for each in map(json.loads, lines)}
        for query in sample:
            body = {"query": texts[query.id], "documents": query.texts[:HITS], "top_n": K}
            answer = httpx.post(f"{url}/rerank", json=body, timeout=600, trust_env=False).raise_for_status()
            by_score = sorted(answer.json()["results"], key=lambda result: -result["relevance_score"])
            orders.append([result["index"] for result in by_score[:K]])
        results[name] = measure(sample, orders)
    return results


def gain(ours, alone, column):
    """The mean over the queries, with a 95% paired interval. The pool of copies counts by recall alone."""
    gains = np.concatenate(
        [(ours[name] - alone[name])[:, column] for name in POOLS if column or name != COPIES]
    )
    return f"{gains.mean():+.3f} ± {stats.t.ppf(0.975, len(gains) - 1) * stats.sem(gains):.3f}"


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--cache", type=Path, help="keep the models' results in this file")
    cache = parser.parse_args().cache
    known = pickle.loads(cache.read_bytes()) if cache and cache.exists() else {}
    upstream = model_server(known)
    results = {"the re-ranker alone": judged(upstream)}
    for flags in ["--reranker"], ["--reranker", "--embedder"]:
        command = ["-m", "seqdiv.cli", "serve", "--port=0", "--timeout=600", "--upstream-timeout=600"]
        with listening(*command, *(f"{flag}={upstream}" for flag in flags)) as (_, url):
            results[f"`{' '.join(flags)}`"] = judged(url)
    if cache:
        cache.write_bytes(pickle.dumps(known))

    heading(f"Alpha-nDCG / subtopic recall, from each query's first {HITS} hits", "pool", "queries", *results)
    alone, *others = results.values()
    for name in POOLS:
        row(
            name,
            len(alone[name]),
            *("{:.3f}/{:.3f}".format(*each[name].mean(0)) for each in results.values()),
        )
    row("gain", "", "", *(f"{gain(each, alone, 0)} / {gain(each, alone, 1)}" for each in others))


if __name__ == "__main__":
    main()

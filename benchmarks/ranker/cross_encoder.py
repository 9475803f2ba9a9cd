"""Parts of the labelled pools with a cross-encoder's scores, which are kept in build/ for the next run."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.pools import load_pool

MODEL = "cross-encoder/ms-marco-MiniLM-L6-v2"
POOLS = ("ambient/engine", "moresque/engine", "perspectrum/cosine", "hotpotqa/cosine")
QUERIES, HITS = 60, 30
_KEPT = Path(__file__).parents[2] / "build" / "cross-encoder"


def rescored(folder, pool):
    """The best `HITS` hits of the pool's first `QUERIES` queries, in the cross-encoder's order."""
    queries = load_pool(folder, pool)[:QUERIES]
    found = []
    for query, scores in zip(queries, _scores(folder, pool, queries), strict=True):
        order = np.argsort(-scores, kind="stable")
        places = np.argsort(order)
        if labels := [(subtopic, int(places[hit])) for subtopic, hit in query.labels if hit < HITS]:
            found.append(replace(query, scores=scores[order], rows=query.rows[order], labels=labels))
    return found


def _scores(folder, pool, queries):
    kept = _KEPT / f"{pool.replace('/', '-')}-{QUERIES}x{HITS}.npy"
    if not kept.exists():
        from sentence_transformers import CrossEncoder

        lines = ((folder / "labelled" / pool).parent / "queries.jsonl").read_text("utf-8").splitlines()
        wording = {record["id"]: record["text"] for record in map(json.loads, lines)}
        pairs = [(wording[query.id], text) for query in queries for text in query.texts[:HITS]]
        _KEPT.mkdir(parents=True, exist_ok=True)
        np.save(kept, CrossEncoder(MODEL).predict(pairs).reshape(-1, HITS))
    return np.load(kept).astype(np.float64)

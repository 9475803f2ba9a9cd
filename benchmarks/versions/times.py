"""Time the paper's workloads, `certify` and `rank_many` here and in another environment, in turns."""

import argparse
import statistics
import sys
import time
from functools import cache, partial

import numpy as np

import seqdiv
from benchmarks import data
from benchmarks.retrieved import store
from benchmarks.timing import duration, figure, heading, row
from benchmarks.versions.worker import worker

MEDIUM = {"continuation": "medium", "score_range": (1, 5)}


def whole_lists(name, users, threads=1, **options):
    scores, labels = data.coat(data.folder()) if name == "coat" else data.movielens(data.folder())
    items = seqdiv.Categories(labels)
    return partial(seqdiv.rank_many, scores[:users], items, threads=threads, **MEDIUM | options)


def queries(method):
    lists = data.reference_lists("mq2008", data.folder())
    return lambda: [
        seqdiv.rank(s, i, continuation="medium", score_range=r, method=method) for s, i, r in lists
    ]


def proofs(regime, users):
    lists = data.reference_lists("coat", data.folder())[:users]
    options = {"continuation": regime, "tolerance": 0.02, "time_limit": 60}
    return lambda: [seqdiv.certify(s, i, score_range=r, **options) for s, i, r in lists]


def candidates(kind, threads=1):
    """2,000 readers with 100 candidates each, and k = 10."""
    rng = np.random.default_rng(0)
    genres = data.movielens(data.folder())[1]
    items = seqdiv.Categories(genres) if kind == "genres" else seqdiv.Embeddings(store("moresque"))
    chosen = np.array([rng.choice(len(items), 100, replace=False) for _ in range(2000)])
    return partial(seqdiv.rank_many, rng.random(chosen.shape), items, 10, candidates=chosen, threads=threads)


COAT = ("auto", "greedy", "b3i", "b4i-h", "matching", "mmr", "msd", "dpp", "dum", "explore", "random")
WORKLOADS = {
    **{f"Coat, {m}": partial(whole_lists, "coat", 100, method=m) for m in COAT},
    "Coat, auto, large range": partial(whole_lists, "coat", 100, continuation="large"),
    **{f"MQ2008, {m}": partial(queries, m) for m in ("auto", "greedy", "b3i", "b4i")},
    **{f"films, {m}": partial(whole_lists, "films", 8, method=m) for m in ("auto", "greedy", "mmr", "b3i-h")},
    "films, auto, large range": partial(whole_lists, "films", 8, continuation="large"),
    "films, auto, two threads": partial(whole_lists, "films", 16, threads=2),
    **{f"certify, {regime} range": partial(proofs, regime, 20) for regime in ("small", "medium")},
    **{f"rank_many, {kind}": partial(candidates, kind) for kind in ("genres", "vectors")},
    **{f"rank_many, {kind}, two threads": partial(candidates, kind, 2) for kind in ("genres", "vectors")},
}


@cache
def prepared(name):
    job = WORKLOADS[name]()
    job()
    return job


def seconds(name, clock):
    job, now = prepared(name), getattr(time, clock)
    start = now()
    job()
    return now() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the Python of an environment with the other version")
    parser.add_argument("--only", default="", help="run the workloads whose names hold this text")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--cpu", action="store_true", help="count processor time, for a busy machine")
    settings = parser.parse_args()
    clock = "process_time" if settings.cpu else "perf_counter"
    heading("This version against the other", "workload", "other", "this", "times faster")
    with worker(settings.python, __spec__.name) as other, worker(sys.executable, __spec__.name) as this:
        for name in (name for name in WORKLOADS if settings.only in name):
            turns = [[ask("seconds", name, clock) for ask in (other, this)] for _ in range(settings.rounds)]
            before, after = map(statistics.median, zip(*turns, strict=True))
            row(name, duration(before), duration(after), figure(before / after))


if __name__ == "__main__":
    main()

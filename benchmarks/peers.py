"""seqdiv beside pyversity and LangChain's MMR: whole public calls on raw float32 arrays of real vectors."""

import argparse
from functools import partial

import numpy as np
import pyversity

import seqdiv
from benchmarks.retrieved import SHAPES, retrieved_lists
from benchmarks.timing import duration, figure, heading, interleaved, row

SIZES = {20: 4, 100: 10, 1000: 10, 10_000: 100}  # items: k

# Our options, and the strategy that they face. DPP is pyversity's default.
CONTESTS = {
    "auto": ({}, "dpp"),
    "distinct": ({"objective": "distinct"}, "dpp"),
    "mmr": ({"method": "mmr"}, "mmr"),
    "msd": ({"method": "msd"}, "msd"),
    "dpp": ({"method": "dpp"}, "dpp"),
}


def contest_calls(names, scores, vectors, k):
    calls = {}
    for name in names:
        options, strategy = CONTESTS[name]
        calls["pyversity", strategy] = partial(pyversity.diversify, vectors, scores, k, strategy)
        calls["seqdiv", name] = partial(seqdiv.rank, scores, vectors, k, **options)
    return calls


def langchain_calls(scores, vectors, k):
    from langchain_core.vectorstores.utils import maximal_marginal_relevance

    # LangChain works out the scores itself. Its time does not depend on the query.
    return {
        "langchain": partial(maximal_marginal_relevance, vectors[0], vectors, k=k),
        "seqdiv": partial(seqdiv.rank, scores, vectors, k, method="mmr"),
    }


def mean_times(calls_for, n, shape, settings):
    """Each call's median time on one list, averaged over the lists."""
    runs = [
        interleaved(
            calls_for(scores, vectors, SIZES[n]), settings.seconds, least=2, turn=5 if n <= 1000 else 3
        )
        for scores, vectors in retrieved_lists(n, shape, settings.lists, settings.seed)
    ]
    return {name: np.mean([run[name] for run in runs]) for name in runs[0]}


def size_label(n):
    return f"{n:,} x 384, {SIZES[n]}"


def against_pyversity(shape, settings):
    names = settings.methods
    heading(f"Times faster than pyversity, {shape} scores", "items x dimensions, k", *names)
    measured = {}
    for n in settings.sizes:
        times = measured[n] = mean_times(partial(contest_calls, names), n, shape, settings)
        ratios = (times["pyversity", CONTESTS[name][1]] / times["seqdiv", name] for name in names)
        row(size_label(n), *map(figure, ratios))
    if shape == "cosine" or settings.times:
        heading(f"seqdiv's time for one call, {shape} scores", "items x dimensions, k", *names)
        for n, times in measured.items():
            row(size_label(n), *(duration(times["seqdiv", name]) for name in names))


def against_langchain(settings):
    heading("`mmr` against LangChain's, cosine scores", "items x dimensions, k", "times faster")
    for n in (n for n in settings.sizes if n <= 1000):  # LangChain takes many seconds for the longest
        times = mean_times(langchain_calls, n, "cosine", settings)
        row(size_label(n), figure(times["langchain"] / times["seqdiv"]))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", type=int, choices=SIZES, default=list(SIZES))
    parser.add_argument("--methods", nargs="+", choices=CONTESTS, default=list(CONTESTS))
    parser.add_argument("--scores", nargs="+", choices=SHAPES, default=SHAPES)
    parser.add_argument("--peers", nargs="+", choices=["pyversity", "langchain"], help="by default, both")
    parser.add_argument("--lists", type=int, default=8, help="how many lists of each size")
    parser.add_argument("--seed", type=int, default=0, help="picks the queries")
    parser.add_argument("--seconds", type=float, default=0.3, help="the least time to spend on one list")
    parser.add_argument("--times", action="store_true", help="print seqdiv's times for all scores")
    settings = parser.parse_args()
    if settings.peers != ["langchain"]:
        for shape in settings.scores:
            against_pyversity(shape, settings)
    if settings.peers != ["pyversity"] and "mmr" in settings.methods and "cosine" in settings.scores:
        against_langchain(settings)


if __name__ == "__main__":
    main()

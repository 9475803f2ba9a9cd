"""How time and memory grow with the number of items, at k = 10."""

import tracemalloc
from functools import partial
from itertools import pairwise

import numpy as np

import seqdiv
from benchmarks import data
from benchmarks.timing import duration, figure, heading, interleaved, row

SIZES = (1000, 10_000, 100_000, 1_000_000)


def peak_bytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth(values, show):
    steps = (f"{show(b)}, x{figure(b / a)}" for a, b in pairwise(values))
    return [show(values[0]), *steps]


def main():
    rng = np.random.default_rng(0)
    scores, vectors = rng.random(SIZES[-1]), data.clustered(rng, SIZES[-1], 384)
    heading("Growth with the items: 384 dimensions, k = 10", "", *(f"{n:,}" for n in SIZES))
    calls = {("one pass", n): partial(np.dot, vectors[:n], vectors[0]) for n in SIZES}
    methods = ("auto", "mmr", "msd", "dpp")
    calls |= {
        (m, n): partial(seqdiv.rank, scores[:n], vectors[:n], 10, method=m) for m in methods for n in SIZES
    }
    times = interleaved(calls, turn=3)
    row("one pass", *(duration(times["one pass", n]) for n in SIZES))
    for name in methods:
        row(name, *growth([times[name, n] for n in SIZES], duration))
    for method in methods:
        row(
            f"{method}, memory",
            *growth([peak_bytes(calls[method, n]) for n in SIZES], lambda b: f"{b / 1e6:.3g} MB"),
        )


if __name__ == "__main__":
    main()

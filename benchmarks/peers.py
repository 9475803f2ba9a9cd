"""seqdiv beside pyversity and LangChain's MMR: whole public calls on a raw float32 array."""

import sys
from functools import partial

import numpy as np
import pyversity
from langchain_core.vectorstores.utils import maximal_marginal_relevance
from threadpoolctl import threadpool_limits

import seqdiv
from benchmarks import data
from benchmarks.timing import against, duration, heading, interleaved, row

# (items, dimensions, k): the targets for the baselines and for auto, with uniform scores
SIZES = {
    (100, 384, 10): (2, 1.5),
    (1000, 384, 10): (5, 4),
    (1000, 768, 50): (4, 3),
    (10_000, 384, 100): (3, 3),
}
SHAPES = {
    "uniform": lambda rng, n: rng.random(n),
    "bell-shaped": lambda rng, n: rng.normal(0.5, 0.1, n),
    "nearly equal": lambda rng, n: 0.8 + 0.001 * rng.random(n),
    "equal": lambda rng, n: np.full(n, 0.8),
}
STRATEGIES = {"mmr": "mmr", "msd": "msd", "dpp": "dpp", "auto": "dpp"}  # DPP is pyversity's default
LISTS = 4


def embeddings(rng, n, dimensions):
    if n == 100 and (data.folder() / "ambient").is_dir():
        return [vectors for _, vectors in data.ambient(data.folder())[:LISTS]]
    return [data.clustered(rng, n, dimensions) for _ in range(LISTS)]


def time_list(scores, vectors, k, options, seconds):
    calls = {"pass": partial(np.dot, vectors, vectors[0])}
    for method, strategy in STRATEGIES.items():
        calls[f"pyversity {strategy}"] = partial(pyversity.diversify, vectors, scores, k, strategy)
        calls[method] = partial(seqdiv.rank, scores, vectors, k, method=method, **options)
    return interleaved(calls, seconds, least=2, turn=5 if len(scores) <= 1000 else 2)


def compare(title, rng, lists, shape, with_targets):
    # Scaled to its own range, a nearly equal list would be a uniform one again.
    options = {"score_range": (0, 1)} if shape == "nearly equal" else {}
    heading(f"{title}: time, times faster than pyversity, passes", "items x dimensions, k", *STRATEGIES)
    for (n, dimensions, k), matrices in lists.items():
        runs = [
            time_list(SHAPES[shape](rng, n).astype(np.float32), each, k, options, 0.4) for each in matrices
        ]
        times = {name: np.mean([run[name] for run in runs]) for name in runs[0]}
        cells = []
        for method, strategy in STRATEGIES.items():
            target = SIZES[n, dimensions, k][method == "auto"] if with_targets else 1
            speed = against(times[f"pyversity {strategy}"] / times[method], target)
            cells.append(f"{duration(times[method])}, **{speed}**, {times[method] / times['pass']:.0f}")
        row(f"{n:,} x {dimensions}, {k}", *cells)


def main(shapes):
    rng = np.random.default_rng(0)
    lists = {size: embeddings(rng, *size[:2]) for size in SIZES}
    for shape in shapes:
        compare(f"{shape.capitalize()} scores", rng, lists, shape, shape == "uniform")
    with threadpool_limits(1):
        compare("Uniform scores, NumPy on one thread as seqdiv is", rng, lists, "uniform", False)
    even = {size: [data.clustered(rng, *size[:2], unevenness=0)] for size in list(SIZES)[1:]}
    compare("Uniform scores, evenly spread vectors", rng, even, "uniform", False)

    heading("Uniform scores: LangChain's MMR", "items x dimensions, k", "LangChain", "times faster, `mmr`")
    for n, dimensions, k in list(SIZES)[:3]:
        vectors = lists[n, dimensions, k][0]
        calls = {
            "langchain": partial(maximal_marginal_relevance, vectors.mean(axis=0), vectors, k=k),
            "mmr": partial(seqdiv.rank, rng.random(n), vectors, k, method="mmr"),
        }
        times = interleaved(calls, 0.3)
        row(
            f"{n:,} x {dimensions}, {k}",
            duration(times["langchain"]),
            against(times["langchain"] / times["mmr"], 1),
        )


if __name__ == "__main__":
    main(sys.argv[1:] or SHAPES)

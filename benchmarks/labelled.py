"""Re-rankers on the labelled pools, by labels that none of them sees. Run: python -m benchmarks.labelled"""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pyversity
from scipy import stats

import seqdiv
from benchmarks import data
from benchmarks.pools import COPIES, MODELS, POOLS, K, Query, load_pool, measure
from benchmarks.timing import heading, row

# A ranker takes a query and the name of an embedding model.
Ranker = Callable[[Query, str], Sequence[int]]
# For each pool, a row for each query: its alpha-nDCG and its subtopic recall.
Results = dict[str, np.ndarray]

MEASURES = ("alpha-nDCG", "recall")


def by_seqdiv(**options) -> Ranker:
    return lambda query, model: seqdiv.rank(query.scores, query.vectors(model), K, **options).indices


def by_pyversity(**options) -> Ranker:
    return lambda query, model: pyversity.diversify(query.vectors(model), query.scores, K, **options).indices


RANKERS: dict[str, Ranker] = {
    "top-k": lambda query, model: range(K),
    "MMR": by_pyversity(strategy="mmr"),
    "pyversity": by_pyversity(),
    "`sum`": by_seqdiv(),
    "`novelty`": by_seqdiv(objective="novelty"),
    "`distinct`": by_seqdiv(objective="distinct"),
    "`Texts`": lambda query, model: seqdiv.rank(query.scores, seqdiv.Texts(query.texts), K).indices,
    "`Texts` with vectors": lambda query, model: (
        seqdiv.rank(query.scores, seqdiv.Texts(query.texts, query.vectors(model)), K).indices
    ),
}
BY_POOL = ("top-k", "MMR", "pyversity", "`distinct`", "`Texts`", "`Texts` with vectors")


def run(folder: Path, ranker: Ranker, model: str = MODELS[0]) -> Results:
    pools = {name: load_pool(folder, name) for name in POOLS}
    return {name: measure(pool, [ranker(query, model) for query in pool]) for name, pool in pools.items()}


def counted(results: Results, column: int) -> list[np.ndarray]:
    """Each pool's figures for one measure, without the alpha-nDCG of the copies."""
    return [table[:, column] for name, table in results.items() if column or name != COPIES]


def means(results: Results) -> np.ndarray:
    """Both measures as means over the pools, so that a large pool counts no more than a small one."""
    return np.array([np.mean([pool.mean() for pool in counted(results, column)]) for column in (0, 1)])


def mean_difference(folder: Path, ours: Results, theirs: Results, column: int) -> str:
    """The difference of two `means`, with a 95% bootstrap interval.

    Pools of one collection share their queries, so a query is drawn for all of them at once.
    """
    rng, draws, samples = np.random.default_rng(0), {}, []
    for name in (name for name in POOLS if column or name != COPIES):
        collection = name.split("/")[0].removesuffix("-copies")
        if collection not in draws:
            ids = sorted(
                {q.id for pool in POOLS if pool.startswith(collection) for q in load_pool(folder, pool)}
            )
            counts = rng.multinomial(len(ids), np.full(len(ids), 1 / len(ids)), size=10_000)
            draws[collection] = dict(zip(ids, counts.T, strict=True))
        weights = np.array([draws[collection][query.id] for query in load_pool(folder, name)])
        samples.append((ours[name] - theirs[name])[:, column] @ weights / weights.sum(axis=0))
    low, high = np.quantile(np.mean(samples, axis=0), [0.025, 0.975])
    return f"{(means(ours) - means(theirs))[column]:+.3f} ± {(high - low) / 2:.3f}"


def paired(differences: np.ndarray) -> str:
    """The mean of one pool's differences, with its 95% Student's t interval."""
    margin = stats.t.ppf(0.975, len(differences) - 1) * stats.sem(differences)
    return f"{differences.mean():+.3f} ± {margin:.3f}"


def print_means(folder: Path, results: dict[str, Results], model: str) -> None:
    gaps = [(peer, column) for peer in ("top-k", "pyversity") for column in (0, 1)]
    titles = [f"{MEASURES[column]} minus {peer}'s" for peer, column in gaps]
    heading(f"Means over the pools, with {model}", "order", *MEASURES, *titles)
    for name, ours in results.items():
        cells = [mean_difference(folder, ours, results[p], column) if p != name else "" for p, column in gaps]
        row(name, *(f"{mean:.3f}" for mean in means(ours)), *cells)


def print_pools(results: dict[str, Results], model: str, column: int) -> None:
    peers = ("top-k", "pyversity")
    heading(f"{MEASURES[column]}, with {model}", "pool", *BY_POOL, *(f"`distinct` minus {p}" for p in peers))
    for pool in (pool for pool in POOLS if column or pool != COPIES):
        figures = {name: tables[pool][:, column] for name, tables in results.items()}
        gaps = (paired(figures["`distinct`"] - figures[peer]) for peer in peers)
        row(pool, *(f"{figures[name].mean():.3f}" for name in BY_POOL), *gaps)


def print_copies_left(folder: Path) -> None:
    """The top 5 lists that still hold two versions of one paragraph, whose ids differ only after a `~`."""
    heading("Near copies left in the top 5", "call", "lists", "median cosine of those pairs")
    calls: dict[str, Ranker] = {name: RANKERS[name] for name in BY_POOL}
    calls["`distinct`, `diversity=0.8`"] = by_seqdiv(objective="distinct", diversity=0.8)
    queries = load_pool(folder, "hotpotqa-copies/cosine")
    for name, ranker in calls.items():
        cosines = []
        for query in queries:
            top = list(ranker(query, MODELS[0]))[:5]
            origins = np.array([query.collection.ids[at].partition("~")[0] for at in query.rows[top]])
            vectors = query.vectors()[top]
            cosines.append((vectors @ vectors.T)[np.triu(origins[:, None] == origins, 1)])
        pairs, lists = np.concatenate(cosines), sum(len(each) > 0 for each in cosines)
        row(name, f"{lists} of {len(queries)}", f"{np.median(pairs):.2f}" if lists else "")


def main() -> None:
    folder = data.folder()
    for model in MODELS:
        results = {name: run(folder, ranker, model) for name, ranker in RANKERS.items()}
        print_means(folder, results, model)
        for column in (0, 1):
            print_pools(results, model, column)
    print_copies_left(folder)


if __name__ == "__main__":
    main()

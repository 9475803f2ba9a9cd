"""Run: python -m benchmarks.ranker [PART ...], with any of the names in `PARTS`; by default all.

The features and constants were chosen with MiniLM on the first 300 queries of the pools in `CHOSEN_ON`. The
other pools, the later queries and WordLlama had no part in that.
"""

import sys
import warnings
from dataclasses import replace
from functools import cache
from importlib.util import find_spec

import numpy as np

import seqdiv
from benchmarks import data, like_facts
from benchmarks.labelled import MEASURES, RANKERS, mean_difference, means, run
from benchmarks.pools import COPIES, MODELS, POOLS, load_pool, measure
from benchmarks.ranker import cross_encoder
from benchmarks.ranker.folds import Trial, arguments, tuned_pyversity
from benchmarks.ranker.movielens import print_movielens
from benchmarks.ranker.speed import print_speed
from benchmarks.timing import heading, row

CHOSEN_ON = [pool for pool in POOLS if pool not in ("ambient/engine", "hotpotqa/bm25")]
QUERIES_CHOSEN_ON = 300
FOLDER = data.folder()


def both(figures, sign=""):
    return " / ".join(f"{figure:{sign}.3f}" for figure in figures)


@cache
def fixed(name, model):
    return run(FOLDER, RANKERS[name], model)


def fitted(model, **kind):
    return {pool: Trial(load_pool(FOLDER, pool), model, **kind).cross_validated() for pool in POOLS}


def print_means(title, orders, model):
    rivals = [f"{name} minus pyversity's" for name in MEASURES]
    heading(title, "order", *MEASURES, *rivals, "worst pool, minus top-k")
    for name, results in orders.items():
        leads = [mean_difference(FOLDER, results, fixed("pyversity", model), column) for column in (0, 1)]
        gaps = {pool: (results[pool] - fixed("top-k", model)[pool]).mean(axis=0) for pool in POOLS}
        gaps[COPIES][0] = np.inf
        worst = np.min(list(gaps.values()), axis=0)
        row(name, *(f"{mean:.3f}" for mean in means(results)), *leads, both(worst, "+"))


def print_pools():
    for model in MODELS:
        orders = {name: fixed(name, model) for name in ("top-k", "pyversity", "`distinct`")}
        orders["pyversity, tuned"] = {pool: tuned_pyversity(load_pool(FOLDER, pool), model) for pool in POOLS}
        orders["fitted"] = ours = fitted(model)
        print_means(f"Means over the pools, with {model} and the text", orders, model)
        heading(
            f"Alpha-nDCG / recall, with {model}", "pool", *orders, "unused queries", "their lead on pyversity"
        )
        for pool in POOLS:
            lead = (ours[pool] - orders["pyversity"][pool])[QUERIES_CHOSEN_ON if pool in CHOSEN_ON else 0 :]
            figures = (both(results[pool].mean(axis=0)) for results in orders.values())
            row(pool, *figures, len(lead), both(lead.mean(axis=0), "+") if len(lead) else "")


def print_items():
    for model in MODELS:
        orders = {"vectors alone": fitted(model, text=False)}
        if model == MODELS[0]:
            orders |= {"text alone": fitted(None), "clicks alone": fitted(model, subtopics=False)}
        print_means(f"With less to learn from, and {model}", orders, model)


def print_curve(sizes=(5, 10, 20, 50), draws=5, tested=40):
    """Each draw ranks up to `tested` other queries. AMBIENT has too few queries for this."""
    model, rng = MODELS[0], np.random.default_rng(0)
    leads = {name: {} for name in ("`distinct`", *sizes)}
    for pool in (pool for pool in POOLS if len(load_pool(FOLDER, pool)) >= max(sizes) + tested):
        trial = Trial(load_pool(FOLDER, pool), model)
        shuffles = [rng.permutation(len(trial.queries)) for _ in range(draws)]
        ranked = np.concatenate([order[-tested:] for order in shuffles])
        peer = fixed("pyversity", model)[pool][ranked]
        leads["`distinct`"][pool] = fixed("`distinct`", model)[pool][ranked] - peer
        for size in sizes:
            leads[size][pool] = trial.measured([(order[:size], order[-tested:]) for order in shuffles]) - peer
    heading("The lead on pyversity by the number of labelled queries", "queries", *MEASURES)
    for size, results in leads.items():
        row(size, *(f"{mean:+.3f}" for mean in means(results)))


def print_cross_encoder():
    model, names, figures = MODELS[0], ("top-k", "pyversity"), []
    heading("Alpha-nDCG / recall after a cross-encoder", "pool", *names, "fitted")
    for pool in cross_encoder.POOLS:
        queries = cross_encoder.rescored(FOLDER, pool)
        results = [measure(queries, [RANKERS[name](query, model) for query in queries]) for name in names]
        figures.append([each.mean(axis=0) for each in (*results, Trial(queries, model).cross_validated())])
        row(pool, *map(both, figures[-1]))
    row("mean", *map(both, np.mean(figures, axis=0)))


def print_facts():
    """Whether a model that never met facts in like wording keeps them."""
    cases = like_facts.with_models(like_facts.read_cases(), ["MiniLM"])
    models = {"none": None}
    for pool in cross_encoder.POOLS:
        queries = cross_encoder.rescored(FOLDER, pool)
        models[pool] = Trial(queries, MODELS[0]).examples.fit(range(len(queries)))
    heading("Facts in like wording", "model", "needed facts kept", "copies that stay")
    for name, model in models.items():

        def page(case, embedder, model=model):
            items = seqdiv.Texts(case.texts, case.vectors[embedder])
            return seqdiv.rank(case.scores, items, case.k, model=model).indices

        kept, copies = like_facts.tally(cases, page, "MiniLM")
        row(name, f"{kept:.1%}", copies)


def print_shuffled(sizes=(5, 20, 60), runs=10):
    """Labels are shuffled among each query's hits, so no order is better than another."""
    rng = np.random.default_rng(0)

    def shuffled(query):
        places = rng.permutation(len(query.rows))
        return replace(query, labels=[(subtopic, int(places[hit])) for subtopic, hit in query.labels])

    heading("With shuffled labels", "queries", "fits", "refused", "claim a gain")
    for size in sizes:
        claims, pools = [], [load_pool(FOLDER, pool) for pool in POOLS] * runs
        for number, pool in enumerate(pools):
            queries = [shuffled(pool[at]) for at in rng.permutation(len(pool))[:size]]
            given = arguments(queries, MODELS[0], text=False, subtopics=number // len(POOLS) % 2 == 0)
            with warnings.catch_warnings(action="ignore"):
                try:
                    claims.append(seqdiv.fit_ranker(**given).is_proven)
                except seqdiv.InputError:
                    continue
        row(size, len(pools), len(pools) - len(claims), sum(claims))


PARTS = {
    "pools": print_pools,
    "items": print_items,
    "curve": print_curve,
    "cross-encoder": print_cross_encoder,
    "facts": print_facts,
    "shuffled": print_shuffled,
    "movielens": print_movielens,
    "speed": print_speed,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        if part in ("cross-encoder", "facts") and find_spec("sentence_transformers") is None:
            print(f"\nSkipped {part}: install sentence-transformers.")
        else:
            PARTS[part]()

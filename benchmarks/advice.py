"""How good `seqdiv compare`'s advice is on the labelled pools, and how often it is fooled by chance.

    python -m benchmarks.advice [--model wordllama] [--shuffles N]

The advice from four fifths of a pool's queries is followed for the other fifth, through `seqdiv.compare` and
`seqdiv.rank_table`, and pyndeval measures the result. Figures are means over pages of 5 and of 10, each with
advice of its own, and over three splits. To see how often it claims a gain that is not there, the labels are
shuffled among each query's hits.
"""

import argparse

import numpy as np
import polars as pl
import pyndeval
import pyversity

import seqdiv
from benchmarks import data
from benchmarks.pools import COPIES, DEPTHS, MODELS, POOLS, K, load_pool, measure
from benchmarks.timing import heading, row
from seqdiv.comparison.advice import choice
from seqdiv.comparison.setting import SCORE_ORDER, Setting, shortlist
from seqdiv.core.options import Options
from seqdiv.labels.intervals import paired_difference
from seqdiv.labels.judgements import read_judgements
from seqdiv.labels.label_columns import LabelColumns
from seqdiv.labels.measures import Judge
from seqdiv.tables.dataframes import as_table
from seqdiv.tables.rank_rows import rank_candidates
from seqdiv.tables.rank_table import candidates_of

SPLITS = 3
MEASURES = {"alpha-nDCG": "alpha-nDCG", "subtopic recall": "strec"}


def tables(queries, model):
    """The lists, their labels, and the arguments that describe the documents."""
    frame = pl.concat(
        pl.DataFrame(
            {"query": number, "doc_id": query.rows, "score": query.scores, "hit": np.arange(len(query.rows))}
        )
        for number, query in enumerate(queries)
    )
    labels = pl.DataFrame(
        [
            (number, int(query.rows[hit]), subtopic)
            for number, query in enumerate(queries)
            for subtopic, hit in query.labels
        ],
        schema=["query", "doc_id", "subtopic"],
        orient="row",
    )
    vectors = queries[0].collection.vectors[model]
    return frame, labels, {"items": pl.DataFrame({"doc_id": np.arange(len(vectors))}), "embeddings": vectors}


def advised(queries, model, k, seed):
    """Each query's two measures at `k`, under advice that the other queries gave."""
    frame, labels, documents = tables(queries, model)
    run = []
    for choosing, _ in choice.folds(len(queries), np.random.default_rng(seed)):
        known = pl.col("query").is_in(choosing)
        advice = seqdiv.compare(frame.filter(known), k, labels=labels.filter(known), **documents)
        ranked = seqdiv.rank_table(frame.filter(~known), **advice.options)
        run += [
            (queries[n].id, str(hit), -float(rank)) for n, hit, rank in ranked["query", "hit", "rank"].rows()
        ]
    truth = [(query.id, subtopic, str(hit), 1) for query in queries for subtopic, hit in query.labels]
    names = [f"{name}@{k}" for name in MEASURES.values()]
    results = pyndeval.ndeval(truth, run, names)
    return np.array([[results[query.id][name] for name in names] for query in queries])


def false_claims(queries, model, shuffles):
    """The share of runs on shuffled labels that claim a gain. The lists are ranked only once."""
    frame, labels, documents = tables(queries, model)
    shared = Options.checked(K)
    candidates = candidates_of(frame, shared, **documents)
    items = candidates.lists.items
    shared = shared.for_items(items)
    settings = [SCORE_ORDER, *shortlist(items, None, [Setting()], shared, has_subtopics=True)]
    orders = [rank_candidates(candidates, setting.options(shared)) for setting in settings]
    judge = Judge(read_judgements(as_table(labels, "labels", ["subtopic"]), LabelColumns(), candidates), K)
    random, claims = np.random.default_rng(0), 0
    for _ in range(shuffles):
        swapped = candidates.order_by(random.random(len(frame)))
        measured = [judge.measure(swapped[order.rows], order.offsets) for order in orders]
        figures = {name: np.column_stack([one[name] for one in measured]) for name in measured[0]}
        claims += choice.best_on_subtopics(figures).is_proven
    return claims / shuffles


def results(queries, model):
    """For each way to rank, a row for each query with its two measures."""
    peer = [pyversity.diversify(query.vectors(model), query.scores, K).indices for query in queries]
    return {
        "top-k": measure(queries, [np.argsort(-query.scores, kind="stable")[:K] for query in queries]),
        "pyversity": measure(queries, peer),
        "advised": np.mean(
            [advised(queries, model, k, seed) for k in DEPTHS for seed in range(SPLITS)], axis=0
        ),
    }


def print_measure(found, column, title):
    """The mean's margin takes each pool's queries as a sample of their own."""
    heading(title, "pool", "top-k", "pyversity", "advised", "lead over pyversity", "95% margin")
    table = []
    for pool, ways in found.items():
        if pool != COPIES or column:
            lead = ways["advised"][:, column] - ways["pyversity"][:, column]
            table.append(
                [*(each[:, column].mean() for each in ways.values()), *paired_difference(lead, 0 * lead)]
            )
            _print_row(pool, *table[-1])
    *means, _ = np.mean(table, axis=0)
    _print_row("mean", *means, np.linalg.norm(np.array(table)[:, -1]) / len(table))


def _print_row(name, plain, peer, ours, lead, margin):
    row(name, f"{plain:.3f}", f"{peer:.3f}", f"{ours:.3f}", f"{lead:+.3f}", f"{margin:.3f}")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--model", choices=MODELS, default=MODELS[0])
    parser.add_argument("--shuffles", type=int, default=400, metavar="N", help="for each pool")
    arguments = parser.parse_args()
    pools = {name: load_pool(data.folder(), name) for name in POOLS}
    found = {name: results(queries, arguments.model) for name, queries in pools.items()}
    for column, title in enumerate(MEASURES):
        print_measure(found, column, title)
    heading(f"Runs that claim a gain, of {arguments.shuffles} with shuffled labels", "pool", "share")
    shares = []
    for name, queries in pools.items():
        shares.append(false_claims(queries, arguments.model, arguments.shuffles))
        row(name, f"{shares[-1]:.1%}")
    row("mean", f"{np.mean(shares):.1%}")


if __name__ == "__main__":
    main()

"""How good `seqdiv compare`'s advice is on the labelled pools, and how often it is fooled by chance.

    python -m benchmarks.advice [--model wordllama] [--text] [--queries N] [--shuffles N]

The advice from one half of a pool's queries is followed for the other half, and the other way round, through
`seqdiv.compare` and `seqdiv.rank_table`. The advice is for a page of 10, and pyndeval's figures are means
over its top 5 and top 10. To see how often it claims a gain that is not there, it runs on samples of a pool's
queries whose labels are shuffled among the hits.
"""

import argparse
from dataclasses import replace

import numpy as np
import polars as pl
import pyversity

import seqdiv
from benchmarks import data
from benchmarks.pools import COPIES, MODELS, POOLS, K, load_pool, measure
from benchmarks.timing import heading, row
from seqdiv.labels.intervals import paired_difference

MEASURES = ("alpha-nDCG", "subtopic recall")
SAMPLE = 30


def tables(queries, model, with_text):
    """The lists, with each hit's vector and perhaps its text, and their labels."""
    frame = pl.concat(
        pl.DataFrame(
            {
                "query": number,
                "id": np.arange(len(query.rows)),
                "score": query.scores,
                "embedding": query.vectors(model),
                **({"text": query.texts} if with_text else {}),
            }
        )
        for number, query in enumerate(queries)
    )
    labels = [(number, hit, topic) for number, query in enumerate(queries) for topic, hit in query.labels]
    return frame, pl.DataFrame(labels, schema=["query", "id", "subtopic"], orient="row")


def advised(queries, model, with_text):
    """Each query's order under the advice of the other half, and how many halves advised a fitted ranker."""
    frame, labels = tables(queries, model, with_text)
    in_first_half = pl.col("query").is_in(np.random.default_rng(0).permutation(len(queries))[::2].tolist())
    pages, fitted = [], 0
    for known in in_first_half, ~in_first_half:
        advice = seqdiv.compare(frame.filter(known), K, labels=labels.filter(known))
        pages.append(seqdiv.rank_table(frame.filter(~known), **advice.options))
        fitted += "model" in advice.options
    return pl.concat(pages).group_by("query").agg("id").sort("query")["id"].to_list(), fitted


def false_claims(queries, model, with_text, shuffles):
    """How many runs on shuffled labels claim a gain."""
    random, claims = np.random.default_rng(0), 0
    for _ in range(shuffles):
        sample = []
        for query in (queries[number] for number in random.permutation(len(queries))[:SAMPLE]):
            moved = random.permutation(len(query.rows)).tolist()
            sample.append(replace(query, labels=[(topic, moved[hit]) for topic, hit in query.labels]))
        frame, labels = tables(sample, model, with_text)
        claims += seqdiv.compare(frame, K, labels=labels).is_proven
    return claims


def results(queries, model, with_text):
    """For each way to rank, a row for each query with its two measures; and the count of fitted rankers."""
    orders, fitted = advised(queries, model, with_text)
    ways = {
        "top-k": [np.argsort(-query.scores, kind="stable")[:K] for query in queries],
        "pyversity": [
            pyversity.diversify(query.vectors(model), query.scores, K).indices for query in queries
        ],
        "advised": orders,
    }
    return {name: measure(queries, each) for name, each in ways.items()}, fitted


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
    parser.add_argument("--text", action="store_true", help="also give each hit's text")
    parser.add_argument("--queries", type=int, default=150, metavar="N", help="a pool's first N; 0 to skip")
    parser.add_argument("--shuffles", type=int, default=40, metavar="N", help="for each pool; 0 to skip")
    arguments = parser.parse_args()
    pools = {name: load_pool(data.folder(), name) for name in POOLS}
    described = arguments.model, arguments.text
    if arguments.queries:
        found = {name: results(queries[: arguments.queries], *described) for name, queries in pools.items()}
        for column, title in enumerate(MEASURES):
            print_measure({name: ways for name, (ways, _) in found.items()}, column, title)
        print(f"\nA fitted ranker was advised {sum(n for _, n in found.values())} times of {2 * len(found)}.")
    if arguments.shuffles:
        heading(f"Runs that claim a gain, of {arguments.shuffles} with shuffled labels", "pool", "runs")
        total = 0
        for name, queries in pools.items():
            total += (claims := false_claims(queries, *described, arguments.shuffles))
            row(name, str(claims))
        row("all", f"{total / arguments.shuffles / len(pools):.1%}")


if __name__ == "__main__":
    main()

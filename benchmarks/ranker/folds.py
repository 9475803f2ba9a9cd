"""Fit on some of a pool's queries, and rank the others."""

from functools import cached_property

import numpy as np
import polars as pl

import seqdiv
from benchmarks.labelled import by_pyversity
from benchmarks.pools import K, measure
from seqdiv.fitting.fit_ranker import fit_options
from seqdiv.fitting.ranker import Examples
from seqdiv.labels.judgements import read_judgements
from seqdiv.labels.label_columns import LabelColumns
from seqdiv.labels.qrels import label_table
from seqdiv.tables.rank_table import candidates_of

FOLDS = 3
PYVERSITY_GRID = [
    (strategy, tenths / 10) for strategy in ("dpp", "mmr", "msd", "ssd") for tenths in (1, 3, 5, 7, 9)
]


def folds(count):
    """Pairs of the queries to learn from and those to rank."""
    numbers = np.arange(count)
    return [(numbers[numbers % FOLDS != fold], numbers[fold::FOLDS]) for fold in range(FOLDS)]


def arguments(queries, model, text=True, subtopics=True):
    """Those of `fit_ranker`. `model` names the embeddings, or is None for text alone."""
    lists = [pl.DataFrame({"query": n, "doc_id": q.rows, "score": q.scores}) for n, q in enumerate(queries)]
    labels = [(n, int(q.rows[hit]), topic) for n, q in enumerate(queries) for topic, hit in q.labels]
    labels = pl.DataFrame(labels, schema=["query", "doc_id", "subtopic"], orient="row")
    collection = queries[0].collection
    documents = pl.DataFrame({"doc_id": np.arange(len(collection.texts)), "text": collection.texts})
    return {
        "frame": pl.concat(lists),
        "labels": labels if subtopics else labels.drop("subtopic"),
        "items": documents if text else documents.drop("text"),
        "embeddings": collection.vectors[model] if model else None,
        "text": "text" if text else None,
    }


class Trial:
    """One pool with one kind of items and labels. Its features are found once, for all its fits."""

    def __init__(self, queries, model, text=True, subtopics=True):
        self.queries, self.model, self.text, self.subtopics = queries, model, text, subtopics

    @cached_property
    def examples(self):
        given = arguments(self.queries, self.model, self.text, self.subtopics)
        labels, options, names = given.pop("labels"), fit_options(K, None), LabelColumns()
        candidates = candidates_of(given.pop("frame"), options, **given)
        return Examples.of(
            candidates, read_judgements(label_table(labels, names, candidates), names, candidates), options
        )

    def items(self, query):
        vectors = query.vectors(self.model) if self.model else None
        return seqdiv.Texts(query.texts, vectors) if self.text else vectors

    def measured(self, splits):
        """Both measures of each ranked query, in the order of the splits."""
        figures = []
        for training, held_out in splits:
            fitted, queries = self.examples.fit(training), [self.queries[number] for number in held_out]
            orders = [seqdiv.rank(q.scores, self.items(q), K, model=fitted).indices for q in queries]
            figures.append(measure(queries, orders))
        return np.concatenate(figures)

    def cross_validated(self):
        """Both measures of each query."""
        splits = folds(len(self.queries))
        return self.measured(splits)[np.argsort(np.concatenate([held_out for _, held_out in splits]))]


def tuned_pyversity(queries, model):
    """Both measures of each query, under the setting with the best sum of them on the other folds."""
    rankers = [by_pyversity(strategy=strategy, diversity=diversity) for strategy, diversity in PYVERSITY_GRID]
    figures = np.array([measure(queries, [rank(query, model) for query in queries]) for rank in rankers])
    chosen = np.empty((len(queries), 2))
    for training, held_out in folds(len(queries)):
        chosen[held_out] = figures[figures[:, training].sum(axis=(1, 2)).argmax(), held_out]
    return chosen

"""The time to rank with a model, and to fit one."""

import time
import warnings

import pyversity

import seqdiv
from benchmarks import data
from benchmarks.pools import MODELS, K, load_pool
from benchmarks.ranker.folds import arguments
from benchmarks.timing import duration, heading, interleaved, row


def print_speed():
    queries = load_pool(data.folder(), "moresque/engine")
    print_ranking(queries)
    heading("Processor time to fit and test, on lists of 100 hits", "queries", "vectors", "vectors and text")
    for count in (250, 500, 1000):
        repeated = [queries[number % len(queries)] for number in range(count)]
        row(count, *(duration(time_to_fit(arguments(repeated, MODELS[0], text))) for text in (False, True)))


def print_ranking(queries):
    heading(f"Choosing {K} of 100 hits", "items", "pyversity", "with a model", "ratio")
    for model, text in (*((model, False) for model in MODELS), (MODELS[0], True)):
        fitted = seqdiv.fit_ranker(**arguments(queries[20:], model, text))
        lists = [(query.scores, query.vectors(model), query.texts) for query in queries[:20]]

        def theirs(lists=lists):
            for scores, vectors, _ in lists:
                pyversity.diversify(vectors, scores, K)

        def ours(lists=lists, fitted=fitted, text=text):
            for scores, vectors, texts in lists:
                seqdiv.rank(scores, seqdiv.Texts(texts, vectors) if text else vectors, K, model=fitted)

        peer, own = interleaved({"theirs": theirs, "ours": ours}).values()
        name = f"{model} and text" if text else model
        row(name, duration(peer / len(lists)), duration(own / len(lists)), f"{own / peer:.2f}")


def time_to_fit(given):
    start = time.process_time()
    with warnings.catch_warnings(action="ignore"):
        seqdiv.fit_ranker(**given)
    return time.process_time() - start

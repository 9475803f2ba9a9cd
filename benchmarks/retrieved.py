"""Lists as a vector store returns them: a query's nearest documents, with real MiniLM vectors."""

from functools import cache

import numpy as np

from benchmarks import data

STORES = ("moresque", "perspectrum")  # web results and arguments; each holds over 10,000 documents
SHAPES = ("cosine", "uniform", "equal")


@cache
def store(name):
    vectors = np.load(data.folder() / "labelled" / name / "minilm.npy").astype(np.float32)
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def retrieved_lists(n, shape="cosine", count=8, seed=0):
    """`count` pairs of float32 scores and vectors, for the `n` documents nearest to a query, nearest first.

    A query is a random document, which is left out of its own list. The stores take turns. The scores are
    the cosines to the query, or with the other shapes uniform random numbers, or all the same.
    """
    lists = []
    for number in range(count):
        rng = np.random.default_rng([seed, number])
        documents = store(STORES[number % len(STORES)])
        query = rng.integers(len(documents))
        cosines = documents @ documents[query]
        cosines[query] = -np.inf
        nearest = np.argsort(-cosines, kind="stable")[:n]
        scores = {"cosine": cosines[nearest], "uniform": rng.random(n), "equal": np.full(n, 0.8)}[shape]
        lists.append((scores.astype(np.float32), documents[nearest]))
    return lists

"""Simulated search results with labels. Relevant hits come in groups, and the scores hardly tell them."""

from functools import cache

import numpy as np
import polars as pl

import seqdiv

HITS, DIMENSIONS = 24, 16
_SYLLABLES = [consonant + vowel for consonant in "bdfgklmprstvz" for vowel in "aeiou"]


def one_query(rng, hits=HITS):
    """Falling scores, and each hit's vector, text and subtopic, which is -1 unless it is relevant."""
    subtopics = np.where(rng.random(hits) < 0.5, rng.integers(4, size=hits), -1)
    subtopics[rng.integers(4)] = 0
    groups = np.where(subtopics < 0, 4 + np.arange(hits), subtopics)
    vectors = rng.normal(size=(4 + hits, DIMENSIONS))[groups] + 0.6 * rng.normal(size=(hits, DIMENSIONS))
    words = np.char.add(*rng.choice(_SYLLABLES, (2, 4 + hits, 12)))
    texts = [" ".join(rng.choice(words[group], rng.integers(5, 9))) for group in groups]
    return np.sort(rng.random(hits))[::-1].copy(), vectors.astype(np.float32), texts, subtopics


def tables(count, seed=0):
    """Lists with vectors, text and a category for each subtopic, and their labels."""
    rng, lists = np.random.default_rng(seed), []
    for query in range(count):
        scores, vectors, texts, subtopics = one_query(rng)
        ids = [f"d{query}-{hit}" for hit in range(HITS)]
        columns = {"id": ids, "score": scores, "embedding": vectors, "text": texts, "subtopic": subtopics}
        lists.append(pl.DataFrame({"query": f"q{query}", **columns}))
    frame = pl.concat(lists)
    return frame.drop("subtopic"), frame.filter(pl.col("subtopic") >= 0).select("query", "id", "subtopic")


@cache
def fitted(*features):
    """A model of "embedding", "text" or both."""
    frame, labels = tables(40)
    return seqdiv.fit_ranker(frame.select("query", "id", "score", *features), 5, labels=labels)

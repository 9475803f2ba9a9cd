"""A ranker that was fitted on random lists in which the hits of one topic are the relevant ones."""

import warnings
from functools import cache

import numpy as np
import polars as pl

import seqdiv

TOPICS = ["night train station", "ferry harbour pier", "bread flour oven", "jaguar cat speed"]


def hits_of(query):
    rng = np.random.default_rng(query)
    topics = rng.choice(4, size=20, p=[0.55, 0.15, 0.15, 0.15])
    return [
        {
            "id": i,
            "score": 1 - i / 20,
            "embedding": (np.eye(8)[topic] + 0.3 * rng.normal(size=8)).tolist(),
            "text": " ".join([TOPICS[topic], *("".join(rng.choice(list("abcdefgh"), 5)) for _ in range(4))]),
            "categories": [TOPICS[topic], f"tag {i % 3}"],
        }
        for i, topic in enumerate(topics)
    ]


@cache
def _model(fields):
    frame = pl.DataFrame([hit | {"query": query} for query in range(12) for hit in hits_of(query)])
    labels = frame.filter(pl.col("text").str.starts_with(TOPICS[0])).select("query", "id")
    with warnings.catch_warnings(action="ignore"):  # so few lists may prove no gain
        return seqdiv.fit_ranker(frame.select("query", "id", "score", *fields), labels=labels)


def fitted(*fields):
    """The model for these fields, new hits with every field, and the same hits as the model's items."""
    hits = hits_of(99)
    vectors, texts, labels = ([hit[name] for hit in hits] for name in ("embedding", "text", "categories"))
    if "text" in fields:
        items = seqdiv.Texts(texts, vectors=vectors if "embedding" in fields else None)
    else:
        items = vectors if "embedding" in fields else seqdiv.Categories(labels)
    return _model(fields), hits, items

"""The research data as the tests and benchmarks use it, and synthetic embeddings."""

import csv
import os
from pathlib import Path

import numpy as np

import seqdiv

RANGES = {"small": (0.1, 0.3), "medium": (0.4, 0.6), "large": (0.7, 0.9), "full": (0.1, 0.9)}


def folder():
    return Path(os.environ.get("SEQDIV_DATA", Path(__file__).parents[2] / "shared" / "data"))


def coat(data):
    """The published predictions as stored, and each coat's features."""
    features = np.loadtxt(data / "coat" / "user_item_features" / "item_features.ascii")
    return np.load(data / "coat" / "paper_predictions.npy"), features


def movielens(data, factors=None):
    """Predictions for all users, and each film's genres: from the stored factors, or from the given ones."""
    factors = factors or np.load(data / "ml-latest-small" / "factors.npz")
    return np.clip(factors["users"] @ factors["items"].T, 1, 5), factors["genres"]


def mq2008(data):
    """For each query, its labels and 1 - cos divided by its maximum."""
    queries = {}
    for path in sorted((data / "mq2008").glob("S*.txt")):
        for line in path.read_text().splitlines():
            label, query, *features = line.split("#")[0].split()
            vector = [float(feature.split(":")[1]) for feature in features]
            if any(vector):
                queries.setdefault(query, []).append([float(label), *vector])
    lists = []
    for table in map(np.array, queries.values()):
        if len(table) >= 10:
            unit = table[:, 1:] / np.linalg.norm(table[:, 1:], axis=1, keepdims=True)
            distances = np.maximum(1 - unit @ unit.T, 0) * (1 - np.eye(len(unit)))
            lists.append((table[:, 0], distances / distances.max()))
    return lists


def ambient(data):
    """For each topic, the engine's scores and the float32 embeddings."""
    vectors = np.load(data / "ambient" / "embeddings.npy").astype(np.float32)
    with open(data / "ambient" / "results.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    topics = np.array([row["topic"] for row in rows])
    scores = np.array([1 - (int(row["engine_rank"]) - 1) / 99 for row in rows])
    return [(scores[topics == topic], vectors[topics == topic]) for topic in dict.fromkeys(topics)]


def reference_lists(name, data):
    """(scores, items, score_range) for each list behind the reference figures of a data set."""
    if name == "mq2008":
        return [(labels, seqdiv.Distances(distances), (0, 2)) for labels, distances in mq2008(data)]
    scores, labels = coat(data) if name == "coat" else movielens(data)
    items = seqdiv.Categories(labels)
    return [(row, items, (1, 5)) for row in scores[:: 1 if name == "coat" else 20]]


def clustered(rng, n, dimensions, unevenness=0.4):
    """Vectors around 20 topics that share a mean direction.

    Items differ in how far they stray from their topic. By default their cosine to the mean varies about as
    much as within an AMBIENT topic (0.64, give or take 0.11). With no `unevenness` it is all but constant.
    """
    topics = rng.standard_normal((20, dimensions), np.float32)
    topics += 1.3 * rng.standard_normal(dimensions, np.float32)
    vectors = rng.standard_normal((n, dimensions), np.float32)
    vectors *= 1.15 * np.exp(unevenness * rng.standard_normal((n, 1), np.float32))
    for first in range(0, n, 50_000):
        block = vectors[first : first + 50_000]
        block += topics[rng.integers(20, size=len(block))]
    return vectors

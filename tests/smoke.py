"""A quick check of an installation that has only NumPy beside it: `python tests/smoke.py [MOVIELENS]`.

Every kind of item and rule crosses into the engine once, as array types differ between systems. With the
folder ml-latest-small, real films are ranked too.
"""

import math
import sys
from pathlib import Path

import numpy as np

import seqdiv
from seqdiv import _engine, textbook

# In each kind of item, 1 repeats 0, and 2 is unlike both.
SCORES = [0.92, 0.91, 0.85, 0.30]
VECTORS = [[1.0, 0.0], [1.0, 0.01], [0.0, 1.0], [0.6, 0.8]]
LABELS = [{"jazz"}, {"jazz"}, {"food"}, {"jazz", "food"}]
PASSAGES = ["Tea grows in Assam.", "Tea grows in Assam!", "Δελφίνια κολυμπούν 🐬", "Tea is a drink."]
ITEMS = [
    VECTORS,
    np.array(VECTORS, np.float16),
    seqdiv.Embeddings(VECTORS, "euclidean"),
    seqdiv.Embeddings(np.packbits(np.array(VECTORS) > 0.5, axis=1), "hamming"),
    seqdiv.Categories(LABELS),
    seqdiv.Categories(np.array([[1, 0], [1, 0], [0, 1], [1, 1]], np.int32)),
    seqdiv.Aspects(VECTORS, given=True),
    seqdiv.Distances([[0, 0, 2, 1], [0, 0, 2, 1], [2, 2, 0, 1], [1, 1, 1, 0]]),
    seqdiv.Mix([(VECTORS, 0.5), (seqdiv.Categories(LABELS), 0.5)]),
    seqdiv.Texts(PASSAGES),
    seqdiv.Texts(PASSAGES, vectors=VECTORS),
]

# Each rule, and the three items that it leaves of the order by score.
RULES = [
    (seqdiv.AtMost(1, per=["a", "a", "b", "c"]), [0, 2, 3]),
    (seqdiv.AtMost(1, per=np.array([7, 7, 8, 9], np.int32), window=2), [0, 2, 1]),
    (seqdiv.AtMost(1, per=[{"a"}, {"a", "b"}, {"c"}, {"d"}]), [0, 2, 3]),
    (seqdiv.AtLeast(1, of=[False, False, False, True]), [0, 1, 3]),
    (seqdiv.Place(3, at=1), [0, 3, 1]),
    (seqdiv.MinScore(0.9), [0, 1]),
    (seqdiv.MinDistance(0.1), [0, 2, 3]),
    (seqdiv.Budget(3, costs=[1, 5, 1, 1]), [0, 2, 3]),
]


def check_items_and_rules():
    for items in ITEMS:
        assert seqdiv.rank(SCORES, items, k=2).indices.tolist() == [0, 2], items
        assert seqdiv.rank(SCORES, items, k=1, seen=[0]).indices.tolist() == [2], items
    for rule, expected in RULES:
        ranking = seqdiv.rank(SCORES, VECTORS, k=3, rules=[rule], method="relevance")
        assert (ranking.indices.tolist(), ranking.broken) == (expected, ()), rule


def check_calls():
    ranking = seqdiv.rank(SCORES, VECTORS, k=2, pinned=np.array([0], np.int32))
    assert math.isclose(seqdiv.evaluate([0, 2], SCORES, VECTORS).sum_diversity, ranking.value)
    assert seqdiv.certify(SCORES, VECTORS, k=2).gap <= 0.01
    candidates = np.array([[0, 1, 2, 3]] * 2, np.int32)
    assert seqdiv.rank_many([SCORES] * 2, VECTORS, 2, candidates=candidates).indices.tolist() == [[0, 2]] * 2


def check_films(folder):
    """The engine's loops choose what NumPy does, among one user's 1,000 best films."""
    factors = np.load(folder / "factors.npz")
    predictions = factors["items"] @ factors["users"][0]
    best = np.argsort(-predictions)[:1000]
    p, vectors = predictions[best].astype(float) / 10, factors["items"][best].astype(float)
    units = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    for method in (textbook.greedy, textbook.mmr, textbook.msd):
        ranking = seqdiv.rank(p, vectors, 10, method=method.__name__, continuation="given")
        assert ranking.indices.tolist() == list(method(p, np.maximum(1 - units @ units.T, 0), 10)), method


if __name__ == "__main__":
    check_items_and_rules()
    check_calls()
    if sys.argv[1:]:
        check_films(Path(sys.argv[1]))
    print(f"seqdiv works, with the {_engine.vector_code} loops.")

"""A quick check of an installation that has only NumPy beside it: `python tests/smoke.py`."""

import math

import seqdiv

scores, vectors = [0.92, 0.91, 0.85, 0.30], [[1.0, 0.0], [1.0, 0.1], [0.0, 1.0], [0.6, 0.8]]
ranking = seqdiv.rank(scores, vectors, k=2)
assert ranking.indices.tolist() == [0, 2]
assert seqdiv.rank_many([scores] * 2, vectors, k=2).indices.tolist() == [[0, 2]] * 2
assert math.isclose(seqdiv.evaluate([0, 2], scores, vectors).sum_diversity, ranking.value)
assert seqdiv.certify(scores, vectors, k=2).gap <= 0.01
assert seqdiv.rank(scores, seqdiv.Categories([{"a"}, {"a"}, {"b"}, {"a"}]), k=2).indices.tolist() == [0, 2]
print("rank, rank_many, evaluate and certify work.")

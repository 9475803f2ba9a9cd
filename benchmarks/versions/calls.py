"""Seeded random calls of the public functions, which any version of seqdiv can answer.

They draw from `RandomState`, whose numbers are the same in every version of NumPy.
"""

import warnings
from dataclasses import dataclass, replace

import numpy as np

import seqdiv

FUNCTIONS = ["rank"] * 14 + ["rank_many"] * 3 + ["evaluate"] * 2 + ["certify"]
KINDS = ("array", "cosine", "euclidean", "categories", "categories", "distances")
SIZES = (0, 1, 2, 3, 5, 8, 8, 12, 12, 20, 20, 20, 50, 50, 130, 400, 3000)
STRETCHING = ("auto", "greedy", "b2i", "b3i", "b4i", "b3i-h", "b4i-h", "BestTau", "exact")
WEIGHING = ("mmr", "msd", "dpp")
RANDOM = ("explore", "Explore", "random")
METHODS = (*STRETCHING, *WEIGHING, *WEIGHING, *RANDOM, "auto", "greedy", "matching", "dum", "relevance")
LONGEST = {"exact": 12, "b4i": 50, "BestTau": 20, "b3i": 400, "b4i-h": 130, "matching": 400, "certify": 12}
OLDEST_REPORT = "sum_diversity coverage novelty path expected_length expected_dcg expected_serendipity"


@dataclass(frozen=True)
class Call:
    function: str
    method: str
    kind: str
    scores: np.ndarray
    table: np.ndarray
    """The vectors, the 0/1 matrix of categories, or the distances."""
    options: dict

    def __str__(self):
        options = ", ".join(f"{name}={value!r:.60}" for name, value in self.options.items())
        return f"{self.function} on {self.kind} {self.table.shape}, {options}"

    def items(self):
        if self.kind == "categories":
            return seqdiv.Categories(self.table)
        if self.kind == "distances":
            return seqdiv.Distances(self.table, is_metric=len(self.table) % 2 == 0)
        return self.table if self.kind == "array" else seqdiv.Embeddings(self.table, self.kind)

    def answer(self):
        """The orders and the figures that come out, or the refusal, in a form that JSON can hold."""
        try:
            with warnings.catch_warnings(action="ignore"):
                result = getattr(seqdiv, self.function)(
                    scores=self.scores, items=self.items(), **self.options
                )
        except seqdiv.InputError as error:
            return {"refused": str(error)}
        if self.function == "evaluate":
            orders, figures = [], [getattr(result, name) for name in OLDEST_REPORT.split()]
        elif self.function == "rank_many":
            orders, figures = result.indices.tolist(), result.values
        elif self.function == "certify":
            orders, figures = [result.ranking.indices.tolist()], [result.ranking.value, result.upper_bound]
        else:
            orders = [result.indices.tolist()]
            figures = [result.value, result.guarantee, result.reach.sum(), result.gains.sum()]
        return {"orders": orders, "figures": [x if x is None else float(f"{x:.8g}") for x in figures]}

    def jiggled(self, seed):
        """The same call with its numbers moved by a few millionths. Equal numbers stay equal."""
        frequency = np.random.RandomState(seed).uniform(1e6, 2e6)

        def moved(values):
            angles = frequency * np.where(np.isfinite(values), values, 0).astype(float)
            return (values * (1 - 4e-6 * np.sin(angles) ** 2)).astype(values.dtype)

        table = self.table if self.kind == "categories" else moved(self.table)
        return replace(self, scores=moved(self.scores), table=table)


def pick(rng, options):
    return options[rng.randint(len(options))]


def draw_table(rng, kind, n):
    if kind == "categories":
        labels = pick(rng, [3, 8, 20, 150])
        return rng.rand(n, labels) < pick(rng, [1, 3]) / labels
    if kind == "distances":
        half = np.triu(rng.rand(n, n) ** 2 * pick(rng, [1, 30]), 1)
        table = half + half.T
        rows = rng.randint(max(n, 1), size=n) if rng.rand() < 0.2 else np.arange(n)
        return table[np.ix_(rows, rows)]
    dimensions = pick(rng, [2, 7, 33, 96, 384])
    topics = rng.randn(6, dimensions) + pick(rng, [0, 1, 3]) * rng.randn(dimensions)
    vectors = topics[rng.randint(6, size=n)] + pick(rng, [0.1, 1]) * rng.randn(n, dimensions)
    if n and rng.rand() < 0.25:
        vectors = vectors[rng.randint(n, size=n)]  # copies
    if rng.rand() < 0.15:
        vectors[rng.rand(n) < 0.15] = 0
    return vectors.astype(pick(rng, [np.float32, np.float32, np.float64]))


def draw_scores(rng, shape):
    uniform = rng.rand(*shape)
    falling = -np.sort(-(uniform**3))
    scores = pick(rng, [uniform, uniform, falling, np.round(uniform * 4) / 4, np.full(shape, 0.7)])
    return np.where(rng.rand(*shape) < pick(rng, [0, 0, 0, 0.2]), -np.inf, scores)


def logistic(scores):
    return 1 / (1 + np.exp(2 - 5 * scores))


def draw_method(rng, name):
    if name == "BestTau":
        return seqdiv.BestTau(pick(rng, [2, 3, 5]), pick(rng, [None, 6, 15]))
    if name == "Explore":
        settings = [[1, 3, 10], [5, 10, 20], [0.5, 2.0], ["accepted", "lists"]]
        return seqdiv.Explore(*(pick(rng, each) for each in settings))
    return name


def draw(seed, longest=SIZES[-1]):
    rng = np.random.RandomState(seed)
    function = pick(rng, FUNCTIONS)
    method = pick(rng, METHODS) if function.startswith("rank") else function
    kind = "categories" if method == "dum" else pick(rng, KINDS)
    longest = min(longest, LONGEST.get(method, longest), 400 if kind == "distances" else longest)
    n = pick(rng, [size for size in SIZES if size <= longest])
    some = rng.permutation(n).tolist()
    options = {
        "k": pick(rng, [None, None, 1, 2, 4, 10, 40] if n <= 400 else [1, 10, 100]),
        "continuation": pick(rng, ["full", "full", "small", "medium", "large", "given", (0, 1), logistic]),
    }
    if options["continuation"] not in ("given", logistic) and rng.rand() < 0.3:
        options["score_range"] = pick(rng, [(0, 1), (0.2, 0.8), (-1, 5)])
    if function == "evaluate":
        options["order"] = some[: rng.randint(n + 1)]
        options["history"] = some[-2:] if kind == "categories" and rng.rand() < 0.5 else None
    else:
        options |= {
            "pinned": some[: pick(rng, [0, 0, 0, 1, 3])],
            "seen": some[3 : pick(rng, [3, 3, 3, 4, 9])],
        }
    if method in ("auto", "greedy", "exact", "random", "relevance", "certify"):
        options["objective"] = pick(rng, ["sum", "novelty", "coverage" if kind == "categories" else "sum"])
    if function == "certify":
        options |= {"tolerance": pick(rng, [0, 0.01]), "time_limit": 60}
    elif function != "evaluate":
        options |= {"method": draw_method(rng, method), "seed": pick(rng, [0, 1, 2**40])}
    if method in STRETCHING + WEIGHING:
        options["diversity"] = pick(rng, [None, None, None, 0, 0.2, 0.8, 1])
    shape = (n,)
    if function == "rank_many":
        shape, options["threads"] = (3, n), pick(rng, [1, 2])
        if rng.rand() < 0.5:
            rows = np.array([rng.permutation(n) for _ in range(3)], int).reshape(3, n)
            padding = (rng.rand(3, n) < 0.3) & ~np.isin(rows, options["pinned"])
            options["candidates"] = np.where(padding, -1, rows)
    return Call(function, method, kind, draw_scores(rng, shape), draw_table(rng, kind, n), options)


def answer(seed, longest):
    return draw(seed, longest).answer()

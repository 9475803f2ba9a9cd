"""Whatever the public functions are given, a result or an `InputError` comes out."""

from decimal import Decimal

import numpy as np
import pytest

import seqdiv
from tests.core.cases import NAMES, OBJECTIVES
from tests.fuzzing import EFFORT

ROUNDS = 2500 * EFFORT
RULE_KEEPERS = ["auto", "exact", "greedy", "mmr", "msd", "dpp", "relevance"]
NUMBERS = [0, 1, -1, 0.5, 1 - 1e-16, 5e-324, 1e-160, 1e-30, 1e30, 1e99, 1.7e308, -1.7e308, -np.inf]
PIECES = ["", " ", "a", "the cat ", "東京", "İß", "e\u0301", "\0", "\ud800", "\U0010ffff", "x" * 300]
JUNK = [
    *(None, True, -1, 2.5, np.nan, np.inf, 10**400, 1j, Decimal(1), "", "auto", b"1", object(), abs),
    *(
        [],
        [[]],
        [[[1]]],
        [None],
        ["a"],
        [[1], [1, 2]],
        [1, [2]],
        [10**30],
        (1, 0),
        (0, np.nan),
        {1: 2},
        {0, "a"},
    ),
    *(np.array(1), np.zeros((0, 3)), np.zeros((2, 2, 2)), np.array(["x"]), np.array([1], "M8[s]"), iter([])),
    *(np.zeros(2, "f4,i4"), np.ma.array([1, 2], mask=[0, 1]), np.array([2**63], np.uint64), range(3)),
]


def pick(rng, options):
    return options[rng.integers(len(options))]


def numbers(rng, *shape):
    style = rng.integers(4)
    values = rng.integers(-1, 2, shape).astype(float) if style == 0 else rng.random(shape)
    odd = rng.random(shape) < [0, 0, 0.1, 0.8][style]
    return np.where(odd, rng.choice(NUMBERS[: rng.integers(1, len(NUMBERS) + 1)], shape), values)


def spoiled(rng, arguments):
    return {name: pick(rng, JUNK) if rng.random() < 0.03 else value for name, value in arguments.items()}


def draw_items(rng, n):
    kind = rng.integers(10)
    if kind == 5:
        return None
    if kind == 6:
        parts = [(draw_items(rng, n), pick(rng, [0, 1, 1, 1e-300, 1e300])) for _ in range(pick(rng, [1, 2]))]
        return seqdiv.Mix(**spoiled(rng, {"parts": parts}))
    if kind == 7:
        columns, given = pick(rng, [1, 3, 70]), rng.random() < 0.3
        weights = pick(rng, [None, np.abs(numbers(rng, columns))])
        return seqdiv.Aspects(
            **spoiled(rng, {"scores": numbers(rng, n, columns), "weights": weights, "given": given})
        )
    if kind == 8:
        bits = rng.integers(0, pick(rng, [2, 256]), (n, pick(rng, [1, 8, 33, 130])), np.uint8)
        return seqdiv.Embeddings(**spoiled(rng, {"vectors": bits, "metric": "hamming"}))
    if kind == 9:
        texts = ["".join(pick(rng, PIECES) for _ in range(rng.integers(6))) for _ in range(n)]
        return seqdiv.Texts(**spoiled(rng, {"strings": texts}))
    if kind == 0:
        return seqdiv.Categories(**spoiled(rng, {"labels": rng.random((n, pick(rng, [1, 5, 90]))) < 0.3}))
    if kind == 1:
        half = np.triu(np.abs(numbers(rng, n, n)), 1)
        return seqdiv.Distances(**spoiled(rng, {"matrix": half + half.T, "is_metric": True}))
    vectors = numbers(rng, n, pick(rng, [1, 2, 9, 40]))
    if kind == 4:
        return np.clip(vectors, -3e38, 3e38).astype(np.float32)
    metric = pick(rng, ["cosine", "euclidean"])
    return vectors if kind == 2 else seqdiv.Embeddings(**spoiled(rng, {"vectors": vectors, "metric": metric}))


def draw_rule(rng, n):
    count, span = pick(rng, [0, 1, 1, 2, 10**30]), pick(rng, [None, 1, 2, 3, 10**30])
    labels = rng.integers(0, pick(rng, [1, 3, 1000]), n)
    per = pick(
        rng, [labels, labels * 0.5, [[None, "a", {1, 2}, ("a", 2), ()][label % 5] for label in labels]]
    )
    number = abs(pick(rng, [0.3, 0.3, 3, *NUMBERS[:-1]]))
    kind, arguments = pick(
        rng,
        [
            (seqdiv.AtMost, {"count": count, "per": per, "window": span, "drop": False}),
            (seqdiv.AtMost, {"count": count, "per": per, "window": span, "drop": True}),
            (seqdiv.AtLeast, {"count": count, "of": labels == 0, "first": span}),
            (seqdiv.Place, {"item": rng.integers(n + 1), "at": count}),
            (seqdiv.MinScore, {"score": number}),
            (seqdiv.MinDistance, {"distance": number}),
            (seqdiv.Budget, {"limit": number, "costs": np.abs(numbers(rng, n))}),
        ],
    )
    return kind(**spoiled(rng, arguments))


def draw_call(rng):
    n = pick(rng, [0, 1, 2, 3, 5, 9, 13, 40, 150])
    some = rng.permutation(n)
    arguments = {
        "scores": numbers(rng, n),
        "items": draw_items(rng, n),
        "k": pick(rng, [None, None, 0, 1, 2, 7, n]),
        "continuation": pick(
            rng, [None, None, "small", "given", (0, 1), (1, 1), (0, 0), (0, 1e-300), np.sin]
        ),
        "score_range": pick(rng, [None] * 6 + [(0, 1), (-1e307, 1e307), (0, 5e-324)]),
        "lower_is_better": pick(rng, [None] * 6 + [False, True]),
    }
    function = pick(rng, [seqdiv.rank] * 4 + [seqdiv.rank_many] * 2 + [seqdiv.evaluate, seqdiv.certify])
    if function is seqdiv.evaluate:
        return function, arguments | {
            "order": some[: rng.integers(n + 1)],
            "history": pick(rng, [None, some[:2]]),
        }
    arguments["objective"] = pick(rng, [None, None, "sum", *OBJECTIVES])
    arguments["rules"] = [draw_rule(rng, n) for _ in range(pick(rng, [0, 0, 0, 1, 2, 4]))]
    arguments |= {"pinned": some[: pick(rng, [0, 0, 1, 3])], "seen": some[3 : 3 + pick(rng, [0, 0, 1, 30])]}
    if function is seqdiv.certify:
        return function, arguments | {"tolerance": pick(rng, [0, 0.01, 1e300]), "time_limit": 0.002}
    settings = [seqdiv.BestTau(5, 6), seqdiv.Explore(10**20, 5, 10, "lists"), seqdiv.Explore(1, 20, 1e-6)]
    methods = RULE_KEEPERS if arguments["rules"] else [*NAMES, *settings, lambda p, d, k: range(k)]
    arguments["method"] = pick(rng, ["auto"] * 3 + methods)
    arguments |= {"diversity": pick(rng, [None] * 5 + [0, 1e-300, 0.3, 1]), "seed": pick(rng, [0, 10**30])}
    if function is seqdiv.rank_many:
        candidates = pick(rng, [None, np.where(rng.random((2, n)) < 0.1, -1, some)])
        arguments |= {"scores": numbers(rng, 2, n), "candidates": candidates, "threads": 2}
    return function, arguments


@pytest.mark.filterwarnings("error", "ignore::seqdiv.InputWarning")
def test_fuzz_only_results_and_input_errors():
    results = 0
    for seed in range(ROUNDS):
        rng = np.random.default_rng(seed)
        try:
            function, arguments = draw_call(rng)
            result = function(**spoiled(rng, arguments))
        except seqdiv.InputError:
            continue
        except Exception as error:
            raise AssertionError(f"seed {seed}") from error
        results += 1
        if isinstance(result, seqdiv.Proof):
            assert result.upper_bound >= result.ranking.value, seed
            result = result.ranking
        if isinstance(result, seqdiv.Report):
            assert all(0 <= value < np.inf for value in vars(result).values() if value is not None), seed
            continue
        rows, values = (
            (result.indices, result.values)
            if function is seqdiv.rank_many
            else ([result.indices], result.value)
        )
        assert all(len(set(row[row >= 0])) == (row >= 0).sum() for row in rows), seed
        assert np.all(np.isfinite(values) & (np.asarray(values) >= 0)), seed
    assert results > ROUNDS / 5

"""Whatever the public functions are given, a result or an `InputError` comes out."""

from decimal import Decimal

import numpy as np
import pytest

import seqdiv
from tests.core.cases import NAMES, OBJECTIVES
from tests.fuzzing import EFFORT

ROUNDS = 1500 * EFFORT
NUMBERS = [0, 1, -1, 0.5, 1 - 1e-16, 5e-324, 1e-160, 1e-30, 1e30, 1e99, 1.7e308, -1.7e308, -np.inf]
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
    kind = rng.integers(4)
    if kind == 0:
        return seqdiv.Categories(**spoiled(rng, {"labels": rng.random((n, pick(rng, [1, 5, 90]))) < 0.3}))
    if kind == 1:
        half = np.triu(np.abs(numbers(rng, n, n)), 1)
        return seqdiv.Distances(**spoiled(rng, {"matrix": half + half.T, "is_metric": True}))
    vectors = numbers(rng, n, pick(rng, [1, 2, 9, 40]))
    metric = pick(rng, ["cosine", "euclidean"])
    return vectors if kind == 2 else seqdiv.Embeddings(**spoiled(rng, {"vectors": vectors, "metric": metric}))


def draw_call(rng):
    n = pick(rng, [0, 1, 2, 3, 5, 9, 13, 40, 150])
    some = rng.permutation(n)
    arguments = {
        "scores": numbers(rng, n),
        "items": draw_items(rng, n),
        "k": pick(rng, [None, None, 0, 1, 2, 7, n]),
        "continuation": pick(rng, ["full", "small", "given", (0, 1), (1, 1), (0, 0), (0, 1e-300), np.sin]),
        "score_range": pick(rng, [None] * 6 + [(0, 1), (-1e307, 1e307), (0, 5e-324)]),
    }
    function = pick(rng, [seqdiv.rank] * 4 + [seqdiv.rank_many] * 2 + [seqdiv.evaluate, seqdiv.certify])
    if function is seqdiv.evaluate:
        return function, arguments | {
            "order": some[: rng.integers(n + 1)],
            "history": pick(rng, [None, some[:2]]),
        }
    arguments["objective"] = pick(rng, ["sum", "sum", *OBJECTIVES])
    arguments |= {"pinned": some[: pick(rng, [0, 0, 1, 3])], "seen": some[3 : 3 + pick(rng, [0, 0, 1, 30])]}
    if function is seqdiv.certify:
        return function, arguments | {"tolerance": pick(rng, [0, 0.01, 1e300]), "time_limit": 0.002}
    settings = [seqdiv.BestTau(5, 6), seqdiv.Explore(10**20, 5, 10, "lists"), seqdiv.Explore(1, 20, 1e-6)]
    arguments["method"] = pick(rng, ["auto"] * 5 + NAMES + settings)
    arguments |= {"diversity": pick(rng, [None] * 5 + [0, 1e-300, 0.3, 1]), "seed": pick(rng, [0, 10**30])}
    if function is seqdiv.rank_many:
        candidates = pick(rng, [None, np.where(rng.random((2, n)) < 0.1, -1, some)])
        arguments |= {"scores": numbers(rng, 2, n), "candidates": candidates, "threads": 2}
    return function, arguments


@pytest.mark.filterwarnings("error", "ignore::seqdiv.InputWarning")
def test_only_results_and_input_errors():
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

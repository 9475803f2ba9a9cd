"""Guarantees and certificates against the true optimum."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seqdiv
from seqdiv.core.methods import METHODS
from tests.core import definitions
from tests.core.cases import NAMES, OBJECTIVE_KINDS, draw

SEEDS = st.integers(0, 2**32)


@pytest.mark.parametrize("kind", ["euclidean", "categories", "hamming"])
@settings(max_examples=20)
@given(SEEDS, st.integers(4, 6), st.booleans())
def test_every_stated_guarantee_holds(kind, seed, n, equal):
    case = draw(kind, n, seed, equal)
    for objective in ["sum", "coverage"] if kind == "categories" else ["sum"]:
        best = case.optimum(objective)
        for method in set(NAMES) - {"dum"} if objective == "sum" else ("auto", "greedy", "exact"):
            result = case.rank(method=method, objective=objective)
            assert result.value >= (result.guarantee or 0) * best * (1 - 1e-6)


@pytest.mark.parametrize("p", [0.67, 0.75, 0.8])
def test_the_matching_guarantee_holds_where_it_is_the_strongest(p):
    for seed in range(5):
        case = draw("euclidean", 18, seed)._replace(p=np.full(18, p))
        result = case.rank(method="matching")
        assert result.value >= result.guarantee * case.rank(method="exact").value
    assert (
        seqdiv.rank(
            [p] * 99, draw("euclidean", 99, 0).items, method="matching", continuation="given"
        ).guarantee
        > 1e-3
    )


def test_the_figures_are_the_papers():
    items = draw("euclidean", 10, 0).items

    def guarantee(method, low, high):
        return seqdiv.rank(-np.arange(10), items, method=method, continuation=(low, high)).guarantee

    reduction = 0.4 * 0.4 / (2 * 0.6 * 0.6)
    assert guarantee("greedy", 0.4, 0.6) == pytest.approx(reduction * 0.16 * 0.16 / (0.16 + 0.36))
    assert guarantee("auto", 0.4, 0.6) == guarantee("greedy", 0.4, 0.6)
    assert guarantee("b3i", 0.4, 0.6) == pytest.approx(reduction * 0.16 * 0.4 * 0.64 / (0.16 + 2 * 0.6**4))
    assert guarantee("b4i", 0.5, 0.5) == pytest.approx((1 - 0.5**3 - 0.5**6 + 0.5**10) / 2)
    assert guarantee("random", 0.99, 0.99) == pytest.approx(0.99**10)
    assert guarantee("exact", 0, 1) == 1


@pytest.mark.parametrize(
    "options",
    [
        {"k": 5},
        {"pinned": [0]},
        {"seen": [0]},
        {"diversity": 0.7},
        {"objective": "novelty"},
        {"objective": "coverage"},
        {"objective": "distinct"},
        {"rules": [seqdiv.MinScore(0)]},
        {"method": "mmr"},
        {"method": "matching"},
        {"method": seqdiv.BestTau(3, 5)},
        {"continuation": (0, 0.5)},
        {"continuation": (0.5, 1)},
    ],
    ids=str,
)
def test_no_guarantee_outside_the_theorems(options):
    case = draw("categories", 10, 0)
    assert seqdiv.rank(case.p, case.items).guarantee > 0
    assert seqdiv.rank(case.p, case.items, **options).guarantee is None


def test_guarantees_need_a_metric():
    case = draw("euclidean", 8, 0)
    assert draw("cosine", 8, 0).rank().guarantee is None
    assert seqdiv.rank(case.p, seqdiv.Distances(case.d)).guarantee is None
    assert seqdiv.rank(case.p, seqdiv.Distances(case.d, is_metric=True)).guarantee > 0


@pytest.mark.parametrize(("objective", "kind"), OBJECTIVE_KINDS)
@settings(max_examples=25)
@given(
    SEEDS,
    st.integers(3, 11),
    st.sampled_from([None, 1, 2, 5]),
    st.sampled_from([(0, 60), (0.02, 60), (0.3, 60), (0, 0)]),
    st.sampled_from([{}, {}, {"pinned": [1]}, {"seen": [0], "pinned": [2]}]),
    st.sampled_from(["given", (0, 1), (0.8, 0.8)]),
)
def test_the_bound_is_never_below_the_optimum(objective, kind, seed, n, k, limits, earlier, continuation):
    case, (tolerance, time_limit) = draw(kind, n, seed), limits
    options = {"objective": objective, "continuation": continuation} | earlier
    best = seqdiv.rank(case.p, case.items, k, method="exact", **options).value
    proof = seqdiv.certify(case.p, case.items, k, tolerance=tolerance, time_limit=time_limit, **options)
    assert proof.upper_bound >= best
    assert proof.ranking.value >= seqdiv.rank(case.p, case.items, k, **options).value
    if proof.ranking.value:
        assert proof.gap == pytest.approx(proof.upper_bound / proof.ranking.value - 1)
    assert not time_limit or proof.gap <= max(tolerance, 1e-3)


@pytest.mark.parametrize(("objective", "kind"), OBJECTIVE_KINDS)
def test_the_search_finds_the_optimum_from_a_poor_start(objective, kind, monkeypatch):
    """`auto` is nearly always optimal on short lists, which would hide a rule that prunes the optimum."""
    if objective != "distinct":  # where `auto` does not search, and a random order would not open as it must
        monkeypatch.setitem(METHODS, "auto", METHODS["random"])
    for seed in range(12):
        case, k = draw(kind, 9, seed, equal=seed % 3 == 0), [None, 4][seed % 2]
        proof = seqdiv.certify(
            case.p, case.items, k, tolerance=0, time_limit=60, objective=objective, continuation="given"
        )
        assert proof.ranking.value == pytest.approx(
            case.rank(k, method="exact", objective=objective).value, rel=1e-6
        )


def test_the_bound_allows_for_single_precision():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        vectors, p = rng.normal(size=(6, 1536)) * 0.11 + 1, rng.random(6)
        proof = seqdiv.certify(p, vectors, 3, tolerance=0, continuation="given")
        assert proof.upper_bound >= definitions.optimum("sum", p, definitions.cosine(vectors), k=3)


def test_lists_with_nothing_to_prove():
    for scores, vectors in ([], []), ([1], [[1]]), ([1, 2], [[1], [1]]), ([-np.inf] * 2, [[1], [-1]]):
        assert seqdiv.certify(scores, vectors).gap == 0


@pytest.mark.parametrize("options", [{"tolerance": -1}, {"time_limit": np.nan}, {"time_limit": "1"}])
def test_limits_are_checked(options):
    with pytest.raises(seqdiv.InputError, match=next(iter(options))):
        seqdiv.certify([1, 2], [[1], [2]], **options)

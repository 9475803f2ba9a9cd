"""Each method against its textbook version or brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seqdiv
from seqdiv import BestTau, Explore, InputError, textbook
from tests.core import definitions
from tests.core.cases import KINDS, OBJECTIVE_KINDS, draw

SEEDS = st.integers(0, 2**32)
every_kind = pytest.mark.parametrize("kind", KINDS)
every_objective = pytest.mark.parametrize(("objective", "kind"), OBJECTIVE_KINDS)
quick = settings(max_examples=15)


@every_objective
@quick
@given(SEEDS, st.integers(3, 30), st.booleans(), st.integers(0, 2))
def test_greedy(objective, kind, seed, n, equal, pins):
    case = draw(kind, n, seed, equal)
    gains = getattr(textbook, f"{objective}_gains")
    expected = textbook.greedy(case.p, case.matrix(objective), gains=gains, before=range(pins))
    assert case.order(method="greedy", objective=objective, pinned=range(pins)) == expected


@every_kind
@pytest.mark.parametrize("method", ["mmr", "msd", "dpp"])
@quick
@given(SEEDS, st.integers(3, 25), st.booleans(), st.floats(0.01, 1), st.integers(0, 2))
def test_baselines(method, kind, seed, n, equal, diversity, pins):
    case = draw(kind, n, seed, equal)
    expected = getattr(textbook, method)(case.p, case.d, None, diversity, range(pins))
    assert case.order(method=method, diversity=diversity, pinned=range(pins)) == expected


@pytest.mark.parametrize("method", ["greedy", "mmr", "msd", "dpp"])
@pytest.mark.parametrize(("kind", "n", "k"), [("cosine", 150, 80), ("categories", 1500, 6)])
def test_long_lists_where_bounds_skip_most(method, kind, n, k):
    case = draw(kind, n, 1, dimensions=96, labels=90)
    assert case.order(k, method=method) == getattr(textbook, method)(case.p, case.d, k)


@every_kind
@quick
@given(SEEDS, st.integers(5, 7), st.integers(2, 5), st.booleans(), st.sampled_from([None, 5]))
def test_best_tau(kind, seed, n, tau, equal, shortlist):
    case = draw(kind, n, seed, equal)
    assert case.order(method=BestTau(tau, shortlist)) == textbook.best_tau(
        case.p, case.d, None, tau, shortlist
    )


@pytest.mark.parametrize("shortlist", [None, 7])
@pytest.mark.parametrize("tau", [3, 4])
def test_best_tau_breaks_ties_by_the_greedy_order(tau, shortlist):
    for seed in range(25):
        case = draw("categories", 10, seed)
        case = case._replace(p=np.random.default_rng(seed).choice([0.4, 0.5, 0.6, 0.6], 10))
        expected = textbook.best_tau(case.p, case.d, None, tau, shortlist)
        assert case.order(method=BestTau(tau, shortlist)) == expected, seed


@pytest.mark.parametrize("method", ["b3i", "b4i", "b3i-h", "b4i-h"])
def test_best_tau_does_not_alternate_between_two_kinds_of_top_item(method):
    genres = seqdiv.Categories([{"a"}, {"b"}] * 2 + [{"c"}, {"d"}] + [{"a"}] * 200)
    order = seqdiv.rank([5] * 6 + [3] * 200, genres, 4, method=method).indices
    assert order.tolist() == [0, 1, 4, 5]


def test_best_tau_by_name():
    case = draw("cosine", 130, 0)
    for name, method in {
        "b2i": BestTau(2),
        "b3i": BestTau(3),
        "b4i": BestTau(4),
        "b4i-h": BestTau(4, 100),
    }.items():
        assert case.order(method=name) == case.order(method=method)


@every_kind
@quick
@given(SEEDS, st.integers(2, 30), st.booleans())
def test_matching(kind, seed, n, equal):
    case = draw(kind, n, seed, equal)
    assert case.order(method="matching") == textbook.matching(case.p, case.d)


@quick
@given(SEEDS, st.integers(3, 30), st.integers(0, 2))
def test_dum(seed, n, pins):
    case = draw("categories", n, seed, labels=12)
    expected = textbook.dum(case.p, case.chances, before=range(pins))
    assert case.order(method="dum", pinned=range(pins)) == (
        expected if pins else textbook._better_first(expected, case.p)
    )


@every_kind
def test_explore_shows_the_copulas_best(kind):
    for seed in range(10):
        case = draw(kind, 20, seed)
        order = case.order(5, method=Explore(list_size=5, adaptation="lists"), seen=[0, 1])
        p = np.clip(case.p, case.p[2:].min(), case.p[2:].max())
        assert order == textbook._explore_list(p, case.d, [0, 1], 5, 0.5)


@pytest.mark.parametrize("adaptation", ["accepted", "lists"])
def test_explore_simulates_the_same_reader(adaptation):
    case, runs = draw("euclidean", 10, 3), 1500
    settings = {"list_size": 2, "steps": 5, "adaptation": adaptation}
    ours = np.array([case.order(method=Explore(**settings), seed=seed) for seed in range(runs)])
    theirs = np.array([textbook.explore(case.p, case.d, seed=seed, **settings) for seed in range(runs)])
    shares = [(orders[:, :, None] == np.arange(10)).mean(axis=0) for orders in (ours, theirs)]
    assert np.abs(shares[0] - shares[1]).max() < 0.06


def test_random_is_uniform_and_seeded():
    case = draw("cosine", 4, 0)
    orders, counts = np.unique(
        [case.order(method="random", seed=s) for s in range(2400)], axis=0, return_counts=True
    )
    assert len(orders) == 24
    assert 60 < counts.min() <= counts.max() < 140


@every_objective
@quick
@given(SEEDS, st.integers(3, 6), st.sampled_from([None, 2, 4]), st.booleans(), st.booleans())
def test_exact_equals_brute_force(objective, kind, seed, n, k, pin, see):
    case, options = draw(kind, n, seed), {"pinned": [1] * pin, "seen": [0] * see}
    best = case.optimum(objective, k, **options)
    assert case.rank(k, method="exact", objective=objective, **options).value == pytest.approx(best, rel=1e-5)


def test_exact_takes_long_lists_with_a_small_k():
    case = draw("distances", 35, 0)
    assert case.rank(3, method="exact").value == pytest.approx(
        definitions.optimum("sum", case.p, case.d, k=3)
    )


@pytest.mark.parametrize("objective", ["sum", "coverage", "novelty"])
@pytest.mark.parametrize("k", [None, 5])
def test_auto_is_near_exact_and_never_below_greedy(objective, k):
    kinds = [kind for own, kind in OBJECTIVE_KINDS if own == objective]
    cases = [draw(kind, 12, seed, labels=10) for kind in kinds for seed in range(50)]
    auto, exact, greedy = (
        np.array([case.rank(k, method=method, objective=objective).value for case in cases])
        for method in ("auto", "exact", "greedy")
    )
    assert (auto / exact).mean() >= 0.999
    assert (auto >= greedy * (1 - 1e-6)).all()


@pytest.mark.parametrize(("objective", "kind"), [pair for pair in OBJECTIVE_KINDS if "distinct" not in pair])
@pytest.mark.parametrize("low", [0.01, 0.9, 0.999])
def test_auto_is_not_below_greedy_when_readers_outlast_the_head(objective, kind, low):
    case = draw(kind, 170, 2, labels=200)
    auto, greedy = (
        seqdiv.rank(case.p, case.items, method=method, objective=objective, continuation=(low, 1)).value
        for method in ("auto", "greedy")
    )
    assert auto >= greedy * (1 - 1e-6)


@every_kind
def test_auto_under_distinct_is_greedy_by_the_odds(kind):
    for seed in range(10):
        case = draw(kind, 25, seed)
        odds = case.p / (1 - case.p)
        expected = textbook.greedy(odds, case.matrix("distinct"), 12, textbook.distinct_gains)
        assert case.order(12, objective="distinct") == expected, seed


@pytest.mark.filterwarnings("ignore:The scores rise")
def test_coverage_counter_example():
    items = seqdiv.Categories([set(range(10)), *({10 + i} for i in range(20))])
    values = {
        method: seqdiv.rank(
            [0.1] + [0.9] * 20, items, method=method, objective="coverage", continuation="given"
        )
        for method in ("greedy", "auto", "exact")
    }
    assert {method: round(r.value, 2) for method, r in values.items()} == {
        "greedy": 1.79,
        "auto": 8.03,
        "exact": 8.03,
    }
    assert values["greedy"].guarantee is None


@pytest.mark.parametrize("method", ["auto", "greedy", "exact"])
@quick
@given(
    SEEDS, st.sampled_from(["full", (0, 1), (1, 1), (0, 0)]), st.sampled_from([None, 0.001, 1]), st.booleans()
)
def test_novelty_puts_duplicates_last(method, seed, continuation, diversity, labelled):
    rng = np.random.default_rng(seed)
    source = rng.integers(0, 5, 12)
    items = seqdiv.Categories([{i, 9} for i in source]) if labelled else rng.normal(size=(5, 40))[source]
    options = {"method": method, "objective": "novelty", "continuation": continuation, "diversity": diversity}
    order = seqdiv.rank(rng.integers(0, 3, 12), items, **options).indices
    assert set(source[order[: len(set(source))]]) == set(source)


@quick
@given(SEEDS, st.floats(0.01, 0.99))
def test_mmr_picks_what_langchain_picks(seed, diversity):
    langchain = pytest.importorskip("langchain_core.vectorstores.utils")
    rng = np.random.default_rng(seed)
    vectors, query = rng.normal(size=(80, 12)), rng.normal(size=12)
    vectors = vectors[vectors @ query > 0]
    scores = vectors @ query / np.linalg.norm(vectors, axis=1) / np.linalg.norm(query)
    ours = seqdiv.rank(scores, vectors, 12, method="mmr", continuation="given", diversity=diversity)
    assert ours.indices.tolist() == langchain.maximal_marginal_relevance(
        query, vectors.tolist(), 1 - diversity, 12
    )


@pytest.mark.parametrize("dimensions", [3, 64])
def test_dpp_goes_on_by_score_past_its_rank(dimensions):
    rng = np.random.default_rng(0)
    vectors, scores = rng.normal(size=(30, 3)) @ rng.normal(size=(3, dimensions)), rng.random(30)
    order = seqdiv.rank(scores, vectors, 20, method="dpp").indices.tolist()
    assert order[3:] == [i for i in definitions.by_score(scores) if i not in order[:3]][:17]


@pytest.mark.parametrize("diversity", [0.2, 0.8, 1])
def test_diversity_stretches_the_log_odds(diversity):
    case = draw("euclidean", 30, 5)
    log_odds = np.log(case.p / (1 - case.p))
    stretched = 1 / (1 + np.exp((log_odds.max() - log_odds) * (1 - diversity) / diversity - log_odds.max()))
    result = case.rank(method="greedy", diversity=diversity)
    assert result.indices.tolist() == textbook._better_first(textbook.greedy(stretched, case.d), case.p)
    assert result.value == pytest.approx(definitions.value("sum", list(result.indices), case.p, case.d))


def test_a_continuation_may_fall_with_the_score():
    case = draw("cosine", 20, 1)
    order = seqdiv.rank(-case.p, case.items, continuation=np.negative, method="greedy").indices
    assert order.tolist() == case.order(method="greedy")


@pytest.mark.filterwarnings("ignore::seqdiv.InputWarning")
@given(st.lists(st.floats(-1e4, allow_infinity=False) | st.integers(0, 3), max_size=80))
def test_relevance_is_a_stable_sort(scores):
    order = seqdiv.rank(scores, np.ones((len(scores), 1)), method="relevance").indices
    assert order.tolist() == definitions.by_score(scores)


@pytest.mark.filterwarnings("ignore::seqdiv.InputWarning")
def test_sorting_skewed_scores():
    scores = np.random.default_rng(0).integers(0, 300, 5000).astype(float)
    scores[7] = 1e12
    order = seqdiv.rank(scores, np.ones((5000, 1)), 3000, method="relevance", objective="novelty").indices
    assert order.tolist() == definitions.by_score(scores)[:3000]


@pytest.mark.parametrize(
    ("method", "n", "message"),
    [
        ("exact", 40, "limit is 22 items.*auto"),
        (BestTau(8), 5000, r"limit of 1e\+16 sequences.*shortlist"),
        ("matching", 60_000, "limit is 50,000.*auto"),
        ("dpp", 60_000, "limit of 500,000,000.*mmr"),
    ],
)
def test_work_that_cannot_finish_is_refused(method, n, message):
    with pytest.raises(InputError, match=message):
        seqdiv.rank(np.arange(n), seqdiv.Embeddings(np.ones((n, 2)), "euclidean"), method=method)


def test_masked_items_do_not_count_against_a_limit():
    scores = np.where(np.arange(40) < 8, np.arange(40), -np.inf)
    assert len(seqdiv.rank(scores, draw("cosine", 40, 0).items, method="exact").indices) == 40


@pytest.mark.parametrize(
    "make",
    [lambda: BestTau(1), lambda: BestTau(4, 3), lambda: Explore(steps=7), lambda: Explore(adaptation="x")],
)
def test_settings_are_checked(make):
    with pytest.raises(InputError):
        make()


@pytest.mark.parametrize("method", ["auto", "greedy", "b3i", "mmr", "msd", "dpp"])
@pytest.mark.parametrize("kind", ["cosine", "euclidean", "categories"])
def test_copies_come_in_score_order(method, kind):
    for seed in range(150):
        rng = np.random.default_rng(seed)
        source, scores = rng.integers(0, 5, 14), rng.integers(0, 5, 14)
        rows = rng.normal(size=(5, 70))[source]
        items = seqdiv.Categories(rows > 0) if kind == "categories" else seqdiv.Embeddings(rows, kind)
        order = seqdiv.rank(scores, items, 9, method=method, score_range=(0, 3), seen=[0][: seed % 2]).indices
        for original in range(5):
            copies = [i for i in definitions.by_score(scores) if source[i] == original and i >= seed % 2]
            chosen = [i for i in order if source[i] == original]
            assert chosen == copies[: len(chosen)], seed


@pytest.mark.parametrize(("k", "least"), [(2, 1 - 1e-6), (3, 1 - 1e-6), (10, 0.97)])
def test_auto_opens_long_lists_with_a_good_pair(k, least):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        vectors = rng.normal(size=(400, 4)) @ rng.normal(size=(4, 384)) + 3 * rng.normal(size=384)
        scores = rng.random(400)
        auto, greedy = (
            seqdiv.rank(scores, vectors, k, continuation="medium", method=m) for m in ("auto", "greedy")
        )
        assert auto.value >= least * greedy.value, seed


def test_best_tau_does_not_search_through_copies():
    order = seqdiv.rank(np.ones(100), seqdiv.Categories([{"a"}] * 99 + [{"b"}]), 8, method=BestTau(8)).indices
    assert order.tolist() == [0, 99, 1, 2, 3, 4, 5, 6]


def test_best_tau_for_one_place_takes_the_top_item_whatever_its_shortlist():
    items = seqdiv.Distances([[0, 1, 1, 1], [1, 0, 9, 9], [1, 9, 0, 9], [1, 9, 9, 0]])
    assert seqdiv.rank([4, 3.9, 3.8, 1], items, 1, method=BestTau(3, 3)).indices.tolist() == [0]

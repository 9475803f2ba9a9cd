"""Rules against an independent checker and against brute force."""

import numpy as np
import pytest

import seqdiv
from benchmarks.rules import brute_force, checker
from seqdiv import AtLeast, AtMost, Budget, InputError, MinDistance, MinScore, Place
from tests.core import definitions
from tests.core.cases import NAMES, OBJECTIVE_KINDS, draw
from tests.fuzzing import EFFORT

KEEPERS = ("auto", "exact", "greedy", "mmr", "msd", "dpp", "relevance")
AIMING = ("auto", "exact", "greedy", "relevance")


def random_job(seed, method, kinds=checker.KINDS):
    rng = np.random.default_rng(seed)
    pairs = [pair for pair in OBJECTIVE_KINDS if method in AIMING or pair[0] == "sum"]
    objective, kind = pairs[rng.integers(len(pairs))]
    n = int(rng.choice([4, 6, 8] if method == "exact" else [4, 8, 15, 40, 150]))
    case = draw(kind, n, seed, equal=rng.random() < 0.15)
    seen = list(range(int(rng.choice([0, 0, 2]))))
    k = int(rng.integers(1, min(n - len(seen), 25) + 1))
    checks = checker.random_rules(
        rng.choice(kinds, rng.integers(1, 4)).tolist(), rng, case.p, case.d, k, seen
    )
    options = {"method": method, "objective": objective, "seen": seen, "rules": [c.rule for c in checks]}
    return case, k, checks, options


@pytest.mark.parametrize("method", KEEPERS)
def test_fuzz_strict_rules_hold_pages_are_full_and_broken_is_true(method):
    for seed in range(200 * EFFORT):
        case, k, checks, options = random_job(seed, method)
        free = [i for i in range(len(case.p)) if i not in options["seen"]]
        pinned = checker.may_follow([], free, checks)[-1:] if seed % 4 == 0 else []
        try:
            result = case.rank(k, pinned=pinned, **options)
        except InputError:
            assert pinned, seed
            assert any(isinstance(rule, Place) for rule in options["rules"]), seed
            continue
        page = result.indices.tolist()
        assert page[: len(pinned)] == pinned, seed
        assert len(set(page) & set(free)) == len(page), seed
        assert result.broken == checker.broken(page, checks), seed
        assert not any(checks[position].strict for position in result.broken), seed
        assert len(page) == k or not checker.may_follow(page, free, checks), seed
        assert result.value == pytest.approx(
            case.value(page, options["objective"], options["seen"]), rel=1e-5
        )
        assert result.guarantee is None, seed


@pytest.mark.parametrize("method", KEEPERS)
def test_rules_that_bind_nothing_change_nothing(method):
    idle = [AtMost(1, per=[None] * 9), AtLeast(0, of=[False] * 9), MinScore(-1), Budget(9, costs=[1] * 9)]
    for seed in range(30):
        case = draw(["cosine", "categories"][seed % 2], 9, seed)
        free = case.rank(5, method=method)
        assert case.order(5, method=method, rules=[]) == free.indices.tolist()
        assert free.broken == ()
        ruled = case.rank(5, method=method, rules=idle)
        if method in ("auto", "exact"):
            assert ruled.value >= free.value * (0.98 if method == "auto" else 1 - 1e-6), seed
        else:
            assert ruled.indices.tolist() == free.indices.tolist(), seed


@pytest.mark.parametrize("method", KEEPERS)
def test_paging_neither_repeats_nor_loses_an_item(method):
    for seed in range(20):
        rng, case = np.random.default_rng(seed), draw("cosine", 10, seed)
        kinds = ["cap", "spacing", "floor", "sliding floor", "several labels"]
        checks = checker.random_rules(rng.choice(kinds, 2).tolist(), rng, case.p, case.d, 4)
        rules, shown = [Budget(10, costs=rng.integers(0, 11, 10)), *(check.rule for check in checks)], []
        while page := case.order(4, method=method, rules=rules, seen=shown):
            shown += page
        assert sorted(shown) == list(range(10)), seed


@pytest.mark.parametrize("method", ["mmr", "msd", "relevance"])
def test_stepwise_methods_take_their_best_allowed_item(method):
    """Under rules that give no cause to look ahead."""
    for seed in range(40):
        case, k, checks, options = random_job(seed, method, ["score", "distance", "budget"])
        page = case.order(k, **options)
        for t, item in enumerate(page):
            allowed = checker.may_follow(page[:t], range(len(options["seen"]), len(case.p)), checks)
            objective, earlier = "novelty" if method == "mmr" else "sum", [*options["seen"], *page[:t]]
            merits = {
                i: case.p[i] + (method != "relevance") * definitions.gain(objective, i, earlier, case.d)
                for i in allowed
            }
            assert merits[item] >= max(merits.values()) - 1e-6, seed


@pytest.fixture(scope="module")
def trials():
    return brute_force.trials(400, longest=6)


def test_exact_equals_brute_force(trials):
    for trial in trials:
        assert trial.kept["exact"], trial
        assert trial.values["exact"] == pytest.approx(trial.best, rel=1e-6), trial


def test_auto_is_near_brute_force(trials):
    assert brute_force.mean_share(trials, "auto") >= 0.995
    assert brute_force.share_kept(trials, "auto") >= 0.99


@pytest.mark.parametrize("method", KEEPERS)
@pytest.mark.parametrize("kind", checker.ONE_LABEL)
def test_a_single_rule_over_one_label_is_kept_wherever_it_can_be(method, kind):
    for seed in range(60):
        rng, case = np.random.default_rng(seed), draw("cosine", 6, seed)
        k = int(rng.integers(4, 7))
        check = checker.random_rule(kind, rng, case.p, case.d, k)
        if case.rank(k, method=method, rules=[check.rule]).broken:
            assert not any(map(check.holds, checker.full_pages([], range(6), k, []))), seed


@pytest.mark.parametrize("method", ["auto", "greedy", "mmr", "relevance"])
def test_a_tight_spacing_is_kept_on_long_lists(method):
    """A page is built to keep the rule with no room to spare, and then shuffled."""
    for seed in range(30):
        rng = np.random.default_rng(seed)
        window, n = int(rng.integers(2, 5)), int(rng.integers(7, 60))
        labels = []
        for _ in range(n):
            labels.append(next(label for label in range(9) if label not in labels[1 - window :]))
        rule = AtMost(1, per=rng.permutation(labels), window=window)
        assert draw("cosine", n, seed).rank(method=method, rules=[rule]).broken == (), seed


@pytest.mark.parametrize("method", KEEPERS)
def test_earlier_rules_win_and_breaches_are_late(method):
    case, authors = draw("cosine", 6, 0), list("aaaabc")
    cap, floor = AtMost(1, per=authors), AtLeast(3, of=[author == "a" for author in authors])
    for rules, count in ([cap, floor], 1), ([floor, cap], 3):
        result = case.rank(3, method=method, rules=rules)
        assert (result.broken, (result.indices < 4).sum()) == ((1,), count)
    page = case.order(5, method=method, rules=[cap])
    assert sorted(authors[i] for i in page[:3]) == ["a", "b", "c"]


def test_the_bound_holds_under_rules():
    for seed in range(80):
        case, k, _, options = random_job(seed, "exact")
        best = case.rank(k, **options)
        del options["method"]
        proof = seqdiv.certify(case.p, case.items, k, continuation="given", time_limit=0.01, **options)
        assert proof.upper_bound >= max(best.value, proof.ranking.value) * (1 - 1e-6), seed
        assert best.broken or not proof.ranking.broken, seed


def test_a_batch_equals_its_lists():
    for seed in range(40):
        case, k, _, options = random_job(seed, "auto")
        scores = np.random.default_rng(seed).random((3, len(case.p)))
        batch = seqdiv.rank_many(scores, case.items, k, **options)
        for own, row, broken in zip(scores, batch.indices, batch.broken, strict=True):
            single = seqdiv.rank(own, case.items, k, **options)
            assert (row[row >= 0].tolist(), broken) == (single.indices.tolist(), single.broken), seed


def test_without_items_the_order_is_by_score_under_the_rules():
    rules = [AtMost(1, per=["a", "a", None, None, "b"], window=2), Place(4, at=3)]
    assert seqdiv.rank([5, 4, 3, 2, 1], None, rules=rules).indices.tolist() == [0, 2, 1, 4, 3]


def test_lower_is_better_turns_min_score_round():
    ranking = seqdiv.rank([0.1, 0.9, 0.3], None, lower_is_better=True, rules=[MinScore(0.3)])
    assert ranking.indices.tolist() == [0, 2]


@pytest.mark.parametrize("method", [name for name in NAMES if name not in KEEPERS])
def test_other_methods_refuse(method):
    with pytest.raises(InputError, match="rules"):
        draw("categories", 5, 0).rank(method=method, rules=[MinScore(0)])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: [AtMost(1, per=["a", "b"])], "AtMost"),
        (lambda: [AtMost(-1, per="abc")], "AtMost"),
        (lambda: [AtMost(1, per=[1, 2, 3], window=0)], "window"),
        (lambda: [AtMost(1, per="author")], "author"),
        (lambda: [AtLeast(1, of=[True])], "AtLeast"),
        (lambda: [Place(0, at=1), Place(2, at=1)], "Place"),
        (lambda: [Place(3, at=1)], "Place"),
        (lambda: [Place(0, at=-1)], "Place"),
        (lambda: [MinScore(np.nan)], "MinScore"),
        (lambda: [MinDistance(-1)], "MinDistance"),
        (lambda: [Budget(5, costs=[1, -1, 1])], "Budget"),
        (lambda: [Budget(5, costs=[1, np.nan, 1])], "Budget"),
        (lambda: ["at most two"], r"rules\[0\]"),
    ],
)
def test_a_wrong_rule_is_named(make, message):
    with pytest.raises(InputError, match=message):
        seqdiv.rank([3, 2, 1], [[1, 0], [1, 0], [0, 1]], rules=make())


@pytest.mark.parametrize(
    "rule", [MinScore(2.5), MinDistance(0.1), Budget(1, costs=[1, 1, 1]), AtMost(1, per=[0, 0, 1], drop=True)]
)
def test_pins_may_not_contradict_a_strict_rule(rule):
    with pytest.raises(InputError, match=type(rule).__name__):
        seqdiv.rank([3, 2, 1], [[1, 0], [1, 0], [0, 1]], pinned=[0, 1], rules=[rule])


def clashing_rules(rng, n, k):
    """Pairs that a page can keep only by planning for items from the far end of the list."""
    places, costs = np.arange(n), rng.integers(100, 500, n)
    return {
        "place and floor": [Place(5, at=k - 1), AtLeast(1, of=places == n - 1)],
        "place before floor": [Place(20, at=2), AtLeast(1, of=places == n - 1, first=3)],
        "budget and floor": [Budget(2000, costs=costs), AtLeast(2, of=places >= n - 3)],
        "budget and place": [Budget(1500, costs=costs), Place(n - 1, at=3)],
        "cap and place": [AtMost(1, per=[*range(n - 1), 0]), Place(n - 1, at=k - 2)],
        "spacing and place": [
            AtMost(1, per=places // 9 % 3 * (places < n - 1), window=2),
            Place(n - 1, at=1),
        ],
        "two floors": [AtLeast(2, of=places >= n - 2), AtLeast(2, of=(places >= n - 4) & (places < n - 2))],
    }


@pytest.mark.parametrize(("n", "k"), [(100, 10), (300, 40), (3000, 10)])
@pytest.mark.parametrize(
    "options", [{}, {"objective": "distinct"}, {"method": "mmr"}, {"method": "relevance"}], ids=str
)
def test_rules_that_get_in_each_others_way_are_kept_on_long_lists(n, k, options):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        scores, vectors = -np.sort(rng.random(n)), rng.normal(size=(n, 16))
        for name, rules in clashing_rules(rng, n, k).items():
            assert seqdiv.rank(scores, vectors, k, rules=rules, **options).broken == (), (name, seed)


@pytest.mark.parametrize("method", ["auto", "greedy", "relevance"])
@pytest.mark.parametrize("objective", ["sum", "distinct"])
def test_a_full_page_comes_before_a_short_one_where_labels_drop_items(method, objective):
    for labels in "abb", "abcabcabc", "bbaaa":
        rule, case = AtMost(1, per=sorted(labels), window=2, drop=True), draw("cosine", len(labels), 1)
        assert len(case.order(method=method, objective=objective, rules=[rule])) == len(labels)


def test_single_precision_costs_no_item():
    scores, rules = np.float32([[0.9, 0.7, 0.1]]), [MinScore(0.7)]
    batch = seqdiv.rank_many(scores, np.eye(5), candidates=[[0, 1, 2]], seen=[4], rules=rules)
    assert batch.indices.tolist() == [[0, 1]]
    assert len(seqdiv.rank([3, 2], None, rules=[Budget(0.3, costs=np.float32([0.1, 0.2]))]).indices) == 2


def test_without_items_a_seen_or_placed_item_need_not_be_a_candidate():
    batch = seqdiv.rank_many([[3, 2, 1]], None, candidates=[[0, 1, 2]], seen=[[7]], rules=[Place(9, at=1)])
    assert (batch.indices.tolist(), batch.broken) == ([[0, 1, 2]], [(0,)])


def test_joined_labels_are_one_label_with_a_warning():
    with pytest.warns(seqdiv.InputWarning, match="one label"):
        rule = AtMost(1, per=["a|b", "a|c", "d"])
    assert seqdiv.rank([3, 2, 1], None, 2, rules=[rule]).indices.tolist() == [0, 1]

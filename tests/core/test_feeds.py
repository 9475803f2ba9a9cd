"""Windows, rules that run back into `seen`, and shares, against the textbook and brute force."""

from itertools import permutations

import numpy as np
import pytest

import seqdiv
from benchmarks.rules import checker
from seqdiv import AtLeast, AtMost, InputError, InputWarning, MinDistance, textbook
from tests.core.cases import OBJECTIVE_KINDS, draw

PAIRS = [*OBJECTIVE_KINDS, ("shares", "categories"), ("shares", "aspects")]
every_objective = pytest.mark.parametrize(("objective", "kind"), PAIRS)


class Feed:
    """A random list with a window and a history, and its values by the textbook."""

    def __init__(self, objective, kind, n, seed):
        rng = np.random.default_rng(seed)
        self.case = draw(kind, n, seed)
        self.window = [None, 2, 3, 4, 6][rng.integers(objective != "shares", 5)]
        self.seen = rng.permutation(n)[: rng.choice([0, 1, n // 3])].tolist()
        self.free = [i for i in range(n) if i not in self.seen]
        self.options = {"objective": objective, "window": self.window, "seen": self.seen}
        self.gains = getattr(textbook, f"{objective}_gains")
        self.matrix = self.case.matrix("coverage" if objective == "shares" else objective)
        self.opening = [int(self.case.p.argmax())] if objective == "distinct" and not self.seen else []

    def value(self, page):
        p = self.case.p.copy()
        gains = textbook.windowed(self.gains, self.window, self.case.kind == "cosine")
        gained = [gains(self.matrix, [*self.seen, *page[:t]])[item] for t, item in enumerate(page)]
        return float(np.cumprod(p[list(page)]) @ gained)

    def optimum(self, k):
        pages = permutations(self.free, k)
        return max(self.value(page) for page in pages if list(page[: len(self.opening)]) == self.opening)


@every_objective
def test_greedy_is_the_textbooks(objective, kind):
    for seed in range(12):
        feed = Feed(objective, kind, 30, seed)
        ranking = feed.case.rank(12, method="greedy", **feed.options)
        k = 12 + len(feed.seen)
        twin = textbook.greedy(
            feed.case.p, feed.matrix, k, feed.gains, feed.seen, feed.window, kind == "cosine"
        )
        assert ranking.value == pytest.approx(feed.value(ranking.indices.tolist()), rel=1e-4), seed
        assert ranking.value == pytest.approx(feed.value(twin[len(feed.seen) :]), rel=1e-4), seed
        assert ranking.guarantee is None


@pytest.mark.parametrize("method", ["mmr", "msd"])
@pytest.mark.parametrize("kind", ["cosine", "categories", "distances"])
def test_baselines_are_the_textbooks(method, kind):
    for seed in range(12):
        feed = Feed("sum", kind, [30, 300][seed % 2], seed)
        twin = getattr(textbook, method)(
            feed.case.p, feed.case.d, 15 + len(feed.seen), 0.5, feed.seen, feed.window
        )
        assert feed.case.order(15, method=method, **feed.options) == twin[len(feed.seen) :], seed


@every_objective
def test_exact_equals_brute_force(objective, kind):
    for seed in range(5):
        feed = Feed(objective, kind, 6, seed)
        assert feed.case.rank(4, method="exact", **feed.options).value == pytest.approx(
            feed.optimum(4), rel=1e-4
        )


@every_objective
def test_auto_is_near_exact_and_not_below_greedy(objective, kind):
    shares = []
    for seed in range(20):
        feed = Feed(objective, kind, 9, seed)
        auto, exact, greedy = (
            feed.case.rank(6, method=each, **feed.options).value for each in ("auto", "exact", "greedy")
        )
        assert greedy * (1 - 1e-6) <= auto <= exact * (1 + 1e-6), seed
        shares.append(auto / exact if exact else 1)
    assert np.mean(shares) >= 0.995


@every_objective
def test_evaluate_and_batches_agree_with_rank(objective, kind):
    feed = Feed(objective, kind, 20, 3)
    case, given = feed.case, {"continuation": "given", "window": feed.window}
    first = case.rank(8, objective=objective, window=feed.window)
    report = seqdiv.evaluate(first.indices, case.p, case.items, **given)
    assert getattr(report, "sum_diversity" if objective == "sum" else objective) == pytest.approx(first.value)
    second = case.order(8, objective=objective, window=feed.window, seen=first.indices)
    many = {"objective": objective, "seen": [first.indices], **given}
    assert seqdiv.rank_many([case.p], case.items, 8, **many).indices.tolist() == [second]
    if objective != "distinct":  # whose overlap follows the candidates
        left = np.setdiff1d(range(20), first.indices)
        batch = seqdiv.rank_many([case.p[left]], case.items, 8, candidates=[left], **many)
        assert batch.indices.tolist() == [second]


def test_only_the_end_of_a_long_history_counts():
    case, seen = draw("cosine", 400, 0), np.random.default_rng(0).permutation(400)[:300]
    rules = [MinDistance(0.02)]
    page = case.order(10, window=6, seen=seen, rules=rules)
    assert case.order(10, window=6, seen=[*seen[:-5][::-1], *seen[-5:]], rules=rules) == page
    assert case.order(10, window=6, seen=seen[::-1], rules=rules) != page


def test_the_scores_of_seen_items_take_no_part_in_scaling():
    case, seen = draw("cosine", 50, 0), [3, 1, 4]
    scores = np.where(np.isin(range(50), seen), 2, case.p)
    assert seqdiv.rank(scores, case.items, 1, window=4, seen=seen, diversity=0).reach == pytest.approx([0.6])


@pytest.mark.parametrize("kind", ["cosine", "categories"])
def test_the_fast_path_gives_the_general_paths_page(kind):
    for seed in range(30):
        rng, case = np.random.default_rng(seed), draw(kind, 14, seed)
        seen, rules = (
            rng.integers(14, size=rng.integers(1, 13)),
            [AtMost(1, per=rng.integers(4, size=14), window=3)],
        )
        options = {"window": 4, "rules": rules[: seed % 2], "lower_is_better": False}
        fast, general = (
            seqdiv.rank(case.p, case.items, 8, seen=form(seen), **options) for form in (np.array, tuple)
        )
        assert (fast.indices.tolist(), fast.value, fast.broken) == (
            general.indices.tolist(),
            general.value,
            general.broken,
        )
    for wrong in [14], [-1], [0.5], [[0], [1, 2]]:
        with pytest.raises(InputError, match="seen"):
            seqdiv.rank(case.p, case.items, 8, window=4, seen=wrong)


def test_an_item_that_was_shown_twice_counts_where_it_was_last():
    items = seqdiv.Categories([{"a"}, {"b"}, {"a"}, {"b"}])
    assert seqdiv.rank([1] * 4, items, 1, window=2, seen=[0, 1, 0]).indices.tolist() == [3]


@pytest.mark.parametrize("method", ["auto", "exact", "greedy", "mmr", "relevance"])
@pytest.mark.parametrize("kind", ["spacing", "sliding floor"])
def test_a_rule_with_a_window_holds_across_pages_wherever_it_can(method, kind):
    for seed in range(80):
        rng, case = np.random.default_rng(seed), draw("cosine", 9, seed)
        seen, k = rng.permutation(9)[:3].tolist(), int(rng.integers(1, 6))
        check = checker.random_rule(kind, rng, case.p, case.d, k, seen)
        ranking = case.rank(k, method=method, rules=[check.rule], seen=seen, window=[None, 3][seed % 2])
        assert check.holds(ranking.indices.tolist()) == (not ranking.broken), seed
        if ranking.broken:
            free = [i for i in range(9) if i not in seen]
            assert not any(map(check.holds, checker.full_pages([], free, k, []))), seed


def test_caps_stay_per_page_and_a_set_has_no_order():
    authors, scores = list("aab"), [3, 2, 1]
    spacing = AtMost(1, per=authors, window=2)
    assert seqdiv.rank(scores, None, 1, seen=[0], rules=[spacing]).indices.tolist() == [2]
    assert seqdiv.rank(scores, None, 1, seen={0}, rules=[spacing]).indices.tolist() == [1]
    assert seqdiv.rank(scores, None, 1, seen=[0], rules=[AtMost(1, per=authors)]).indices.tolist() == [1]


def test_one_new_item_in_every_five():
    is_new, seen = np.arange(200) >= 180, []
    for _ in range(10):
        seen += seqdiv.rank(
            -np.arange(200), None, 7, seen=seen, rules=[AtLeast(1, of=is_new, window=5)]
        ).indices.tolist()
    assert np.flatnonzero(is_new[seen]).tolist() == list(range(4, 70, 5))


@pytest.mark.parametrize("method", ["auto", "exact", "greedy", "mmr", "relevance"])
def test_the_longest_page_comes_first_where_labels_drop_items(method):
    caps = [AtMost(1, per=list("aab"), drop=True), AtMost(1, per=list("xyx"), drop=True)]
    for k in 2, 3:
        assert sorted(draw("cosine", 3, 0).order(k, method=method, rules=caps)) == [1, 2]
    for seed in range(40):
        rng, case = np.random.default_rng(seed), draw("cosine", 6, seed)
        k = int(rng.integers(3, 7))
        checks = checker.random_rules(["drop"] * int(rng.integers(1, 4)), rng, case.p, case.d, k)
        longest = max(map(len, checker.full_pages([], range(6), k, checks)))
        assert len(case.order(k, method=method, rules=[check.rule for check in checks])) == longest, seed


@pytest.mark.parametrize("comedy", [0.9, 0.7, 0.3, 0.1])
def test_shares_follow_the_weights(comedy):
    genres = np.eye(2)[np.arange(60) % 2]
    items = seqdiv.Aspects(genres, weights=[comedy, 1 - comedy], given=True)
    page = seqdiv.rank(np.ones(60), items, 10, objective="shares").indices
    assert genres[page, 0].sum() == round(10 * comedy)


def test_the_bound_holds_under_shares():
    for seed in range(20):
        case = draw(["aspects", "categories"][seed % 2], 8, seed)
        proof = seqdiv.certify(case.p, case.items, 5, objective="shares", continuation="given", tolerance=0)
        assert proof.upper_bound >= case.rank(5, "shares", method="exact").value * (1 - 1e-9), seed


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: seqdiv.rank([2, 1], np.eye(2), window=1), "window must be a whole number, 2 or more"),
        (lambda: seqdiv.rank([2, 1], np.eye(2), window=3, method="dpp"), "takes no window"),
        (lambda: seqdiv.rank([2, 1], np.eye(2), window=3, seen={0}), "oldest first"),
        (lambda: seqdiv.rank_many([[2, 1]], np.eye(2), window=3, seen=[{0}]), "oldest first"),
        (lambda: seqdiv.certify([2, 1], np.eye(2), window=3), "no bound under a window"),
        (lambda: seqdiv.rank([2, 1], np.eye(2), objective="shares"), "needs categories"),
        (lambda: seqdiv.rank(np.ones(10**5), np.ones((10**5, 1)), window=10**5), "Shorten the window"),
        (lambda: AtLeast(3, of=[True], window=2), "window of AtLeast"),
        (lambda: AtLeast(1, of=[True], first=2, window=2), "not both"),
    ],
)
def test_what_cannot_be_done_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("wrap", [np.float32, seqdiv.Embeddings])
@pytest.mark.parametrize(("objective", "zero"), [("sum", 3), ("distinct", 1)])
def test_a_zero_vector_that_is_moved_gets_a_warning(wrap, objective, zero):
    vectors = np.array([[1, 0], [1, 0.4], [1, -0.4], [1, 0.8]])
    vectors[zero] = 0
    with pytest.warns(InputWarning, match=rf"items\[{zero}\] is a zero vector"):
        seqdiv.rank(np.array([4.0, 3, 2, 1]), wrap(vectors), 2, objective=objective, continuation="medium")


@pytest.mark.filterwarnings("error")
def test_no_warning_where_nothing_is_amiss():
    seqdiv.rank([3, 2, 1], [[1, 0], [0, 1], [0, 0]], 2)
    seqdiv.rank(np.arange(8.0)[::-1], np.eye(8), 3, rules=[MinDistance(0.15)])


def test_a_least_distance_that_bars_most_of_a_list_gets_a_warning():
    vectors = np.float32(np.eye(10) + 1)
    with pytest.warns(InputWarning, match="bars most of a list"):
        seqdiv.rank(-np.arange(10.0), vectors, 3, rules=[MinDistance(0.15)])

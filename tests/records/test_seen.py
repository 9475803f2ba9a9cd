"""Paging through a feed with `rerank`, against `rank` on the joined arrays."""

import numpy as np
import pytest

import seqdiv
from seqdiv import AtLeast, AtMost, Budget, InputWarning, MinDistance
from seqdiv.records.rerank import rerank

pytestmark = pytest.mark.filterwarnings("error::seqdiv.InputWarning")


def posts(count, rng, first=0):
    return [
        {
            "id": i,
            "score": rng.random(),
            "vector": rng.normal(size=4).tolist(),
            "author": int(rng.integers(5)),
            "new": rng.random() < 0.3,
        }
        for i in range(first, first + count)
    ]


@pytest.mark.parametrize("window", [None, 2, 6])
@pytest.mark.parametrize("seed", range(8))
def test_a_page_is_what_rank_gives_for_the_joined_history(seed, window):
    rng = np.random.default_rng(seed)
    everything = posts(50, rng)
    seen = rng.permutation(50)[:12]
    shown = [{key: value for key, value in everything[row].items() if key != "score"} for row in seen]
    column = {name: [post[name] for post in everything] for name in everything[0]}

    def rules(values):
        return [
            AtMost(1, per=values("author"), window=3),
            AtLeast(1, of=values("new"), window=8),
            MinDistance(0.02),
        ]

    options = {"k": 8, "window": window, "objective": None if window else "novelty"}
    page = rerank(everything[:30], seen=shown, rules=rules(str), use_order=False, **options)
    rows = [*range(30), *seen[seen >= 30].tolist()]
    ranking = seqdiv.rank(
        [column["score"][row] if row < 30 else -np.inf for row in rows],
        [column["vector"][row] for row in rows],
        seen=[rows.index(row) for row in seen],
        rules=rules(lambda name: [column[name][row] for row in rows]),
        **options,
    )
    assert (page.indices.tolist(), page.broken) == (ranking.indices.tolist(), ranking.broken)
    np.testing.assert_allclose(page.gains, ranking.gains, rtol=1e-6)


def test_spacing_holds_across_pages_and_nothing_comes_twice():
    rng, shown = np.random.default_rng(0), []
    everything = posts(260, rng)
    for start in range(0, 240, 20):
        candidates = everything[start : start + 40]
        shown += rerank(candidates, k=10, window=6, seen=shown, rules=[AtMost(1, per="author", window=3)])
    authors = [post["author"] for post in shown]
    assert len({post["id"] for post in shown}) == 120
    assert all(len(set(authors[start : start + 3])) == 3 for start in range(118))


def test_of_a_long_history_only_the_ids_and_the_last_records_are_read():
    rng, read = np.random.default_rng(0), set()
    shown, candidates = posts(1000, rng), posts(20, rng, first=1000)

    def noting(name):
        return lambda post: read.add(post["id"]) or post[name]

    rules = [AtMost(1, per=noting("author"), window=8), Budget(99, costs=noting("score"))]
    page = rerank([shown[0], *candidates], window=4, seen=shown, embedding=noting("vector"), rules=rules)
    assert len(page) == 20
    assert read == {0, *range(993, 1020)}


def test_every_entry_takes_up_a_place_in_the_window():
    a, b, c = (
        {"id": name, "score": score, "author": name[0]}
        for name, score in [("a1", 2), ("b1", 1), ("a2", None)]
    )
    rules = [AtMost(1, per="author", window=3)]

    def first(*seen):
        return rerank([a, b], k=1, seen=seen, rules=rules)[0]

    assert first(c) is b
    with pytest.warns(InputWarning, match="cannot look back"):
        assert first(c, "unknown") is first(c, "x", "y", c) is b
    with pytest.warns(InputWarning, match="cannot look back"):
        assert first(c, "unknown", "unknown") is a


def test_a_set_has_no_last_entry_for_a_rule_to_look_back_at():
    records = [{"id": i, "score": -i, "author": author} for i, author in enumerate("aab")]
    rules = [AtMost(1, per="author", window=2)]
    assert rerank(records, k=1, seen={0}, rules=rules) == [records[1]]
    assert rerank(records, k=1, seen=[0], rules=rules) == [records[2]]


def test_a_seen_candidate_needs_no_score_and_ids_compare_as_text():
    records = [{"id": 1, "tags": "a"}, {"id": 2, "score": 2, "tags": "a"}, {"id": 3, "score": 1, "tags": "b"}]
    for seen in ["1"], [np.int64(1)], {1}, [{"_id": "1"}], iter(records[:1]):
        assert sorted(rerank(records, seen=seen).indices) == [1, 2]


def test_a_padded_id_is_not_the_number():
    records = [{"id": 7, "text": "a"}, {"id": 8, "text": "b"}]
    assert rerank(records, seen=["07", "8"]) == records[:1]


def test_chunks_that_share_a_documents_id_are_told_apart():
    chunks = [{"doc_id": 7, "text": text} for text in ("Trains run.", "Ferries sail.")]
    assert rerank(chunks, seen=[dict(chunks[0])]) == chunks[1:]

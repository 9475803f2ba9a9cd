"""Rules that name columns give each list what `rank` gives it with the columns' values."""

import numpy as np
import polars as pl
import pytest

import seqdiv
from seqdiv import AtLeast, AtMost, Budget, InputError, MinDistance, MinScore, Place, rank_table
from tests.tables.test_features import TEXTS, texts
from tests.tables.test_frames import LABELS, categories, shuffled_lists

AUTHORS = [[None, "Doe, Jo", "Roe, Jo"][item % 3] for item in range(30)]
ITEMS = pl.DataFrame(
    {
        "item": range(30),
        "genres": [", ".join(labels) for labels in LABELS],
        "passage": TEXTS,
        "username": AUTHORS,
        "is_new": [["yes", "no", "0", None][item % 4] for item in range(30)],
        "tokens": [10 + item for item in range(30)],
    }
)
RULES = {
    "a cap": ([AtMost(1, per="username")], lambda own: [AtMost(1, per=[AUTHORS[item] for item in own])]),
    "a spacing by categories": (
        [AtMost(1, per="Genres", window=3, drop=True)],
        lambda own: [AtMost(1, per=[LABELS[item] for item in own], window=3, drop=True)],
    ),
    "flags and a label": (
        [AtLeast(2, of="is_new", first=3), AtLeast(3, of="genres:G2")],
        lambda own: [
            AtLeast(2, of=own % 4 == 0, first=3),
            AtLeast(3, of=["g2" in LABELS[item] for item in own]),
        ],
    ),
    "a budget and a least score": (
        [Budget(70, costs="tokens"), MinScore(2)],
        lambda own: [Budget(70, costs=10 + own), MinScore(2)],
    ),
}
FEATURES = {
    "categories": ("genres", categories),
    "text": ("passage", texts),
    "embedding": ("", lambda own: None),
}


@pytest.mark.parametrize("case", RULES)
@pytest.mark.parametrize("role", FEATURES)
@pytest.mark.parametrize("is_joined", [False, True])
def test_rules_by_column(case, role, is_joined):
    (named, with_values), (column, make_items) = RULES[case], FEATURES[role]
    lists = pl.DataFrame(shuffled_lists())
    tables = (
        {"frame": lists.join(ITEMS, on="item", maintain_order="left")}
        if is_joined
        else {"frame": lists, "items": ITEMS}
    )
    result = rank_table(**tables, k=5, group="user", rules=named, **{role: column})
    for own in lists.partition_by("user"):
        items = own["item"].to_numpy()
        ranking = seqdiv.rank(own["score"], make_items(items), 5, rules=with_values(items))
        rows = result.filter(user=own["user"][0])
        assert rows["item"].to_list() == items[ranking.indices].tolist()
        assert rows["broken"].to_list() == [list(ranking.broken)] * len(rows)


FEED = pl.DataFrame(
    {"user": list("aaabb"), "id": [1, 2, 3, 1, 2], "score": [0.9, 0.8, 0.7, 0.9, 0.8], "kind": list("xxyxx")}
)


def test_rules_need_no_features_and_what_they_go_by_is_no_group():
    result = rank_table(
        FEED.filter(user="a").drop("user").rename({"kind": "topic"}).to_pandas(),
        rules=AtMost(1, per="topic", window=2),
    )
    assert result["id"].tolist() == [1, 3, 2]
    assert result["broken"].tolist() == [[], [], []]


def test_a_list_without_the_placed_item_breaks_the_rule():
    result = rank_table(FEED.with_columns(broken=0), rules=[MinScore(0), Place("3", at=0)])
    assert result.select("id", "broken").rows() == [(3, []), (1, []), (2, []), (1, [1]), (2, [1])]
    assert "old_broken" in result.columns


def test_a_least_score_in_single_precision_and_for_distances():
    assert len(rank_table(FEED.cast({"score": pl.Float32}), rules=[MinScore(0.7)])) == 5
    assert rank_table(FEED, rules=[MinScore(0.8)], lower_is_better=True)["id"].to_list() == [3, 2, 2]


def test_a_seen_item_from_the_item_table_keeps_its_copies_out():
    items = pl.DataFrame({"id": [1, 2, 3, 9], "vector": np.eye(3)[[0, 1, 2, 0]], "tokens": 1})
    result = rank_table(FEED, items=items, seen=[9], rules=[MinDistance(0.1), Budget(2, costs="tokens")])
    assert result["id"].to_list() == [2, 3, 2]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (AtMost(1, per="author"), "'at most 1 per author' names the column 'author', but frame has 'user'"),
        (AtMost(1, per=list("xxyxx")), "takes the name of a column"),
        (AtLeast(1, of="kind"), "row 0: column 'kind' holds 'x', which is neither true nor false"),
        (Budget(1, costs="debt"), "row 1: column 'debt' holds -1, but a cost is 0 or more"),
        (Place(7, at=0), "item '7' is to be placed, but is not in column 'id'"),
        (MinDistance(0.1), "needs distances"),
    ],
)
def test_a_wrong_rule_is_named(rule, message):
    with pytest.raises(InputError, match=message):
        rank_table(FEED.with_columns(debt=pl.Series([0, -1, 0, 0, 0])), rules=[rule])

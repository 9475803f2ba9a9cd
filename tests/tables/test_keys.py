"""Ids of any type match across tables and in `seen`, and a seen item need not be a candidate."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import seqdiv
from seqdiv import InputError, InputWarning, rank_table
from tests.tables.key_samples import KEYS

FORMS = {
    "polars": lambda table: pl.DataFrame(table.to_pydict()),
    "arrow": lambda table: table,
    "pandas": lambda table: pd.DataFrame(table.to_pylist()),
    "dicts": lambda table: table.to_pylist(),
}


def column(table, name):
    return [row[name] for row in table] if isinstance(table, list) else pa.array(table[name]).to_pylist()


@pytest.mark.parametrize("kind", KEYS)
@pytest.mark.parametrize("form", FORMS)
def test_typed_keys_match_themselves_and_their_text(kind, form):
    values, texts = KEYS[kind]
    cells = pa.array([id.bytes for id in values], pa.uuid()) if kind == "uuid" else pa.array(values)
    typed, spelled = (
        FORMS[form](pa.table({"user": keys, "id": keys, "score": [2, 1], "tags": ["x", "y"]}))
        for keys in (cells, texts)
    )
    for frame, other in (typed, typed), (typed, spelled), (spelled, typed):
        assert column(rank_table(frame, items=other), "score") == [2, 1]
        assert len(rank_table(frame, seen=other)) == 0
        for seen in values[:1], texts[:1]:
            assert column(rank_table(frame, group="", seen=seen), "score") == [1]


def test_text_stays_as_typed_but_for_spaces_around_it():
    frame = pl.DataFrame(
        {"user": [" ann ", "ann", "ann"], "id": ["7", "007", "7.0"], "score": 1, "tags": "x"}
    )
    assert rank_table(frame, seen=["7 "]).select("id", "rank").rows() == [("007", 1), ("7.0", 2)]
    with pytest.raises(InputError, match="item '007' is not in items"):
        rank_table(frame, items=pl.DataFrame({"id": [7]}))


@pytest.mark.parametrize("other", ["ANN", "ann.", "\uff41nn"])
def test_groups_that_are_spelled_almost_alike_stay_apart_with_a_warning(other):
    with pytest.warns(InputWarning, match=f"'ann', '{other}' in 'user' count as different lists"):
        result = rank_table([{"user": user, "score": 1, "tags": "x"} for user in ("ann", other)])
    assert [row["rank"] for row in result] == [1, 1]


ITEMS = pl.DataFrame({"id": ["a", "b", "c", "old"], "genres": ["x", "x", "y", "x"]})
LISTS = pl.DataFrame({"user": ["ann"] * 3 + ["bob"] * 3, "id": list("abcabc"), "score": [0.9, 0.8, 0.85] * 2})


@pytest.mark.parametrize(
    ("seen", "users"),
    [
        (pl.DataFrame({"user": ["ann", "ann", "eve"], "id": ["old", "old", "a"]}), ["ann"]),
        ([{"user": "bob", "item_ids": ["old"]}], ["bob"]),
        (["old"], ["ann", "bob"]),
    ],
)
def test_a_seen_item_that_only_the_item_table_has(seen, users):
    items = seqdiv.Categories([[genre] for genre in ITEMS["genres"]])
    result = rank_table(LISTS, items=ITEMS, seen=seen)
    after = seqdiv.rank([0.9, 0.8, 0.85, -np.inf], items, seen=[3])
    assert after.indices[0] == 2
    for user in "ann", "bob":
        if user in users:
            assert result.filter(user=user)["id"].equals(ITEMS["id"][after.indices])
            assert result.filter(user=user)["gain"].to_list() == pytest.approx(after.gains)
        else:
            assert result.filter(user=user).equals(rank_table(LISTS, items=ITEMS).filter(user=user))


def test_a_seen_item_that_no_table_has_and_a_pin_that_is_no_candidate():
    with pytest.raises(InputError, match="The seen item 'typo' is not in"):
        rank_table(LISTS, items=ITEMS, seen=["typo"])
    with pytest.raises(InputError, match="The pinned item 'old' is not in"):
        rank_table(LISTS, items=ITEMS, pinned=["old"])


@pytest.mark.parametrize(
    ("feature", "blank"), [({"genres": ["x", "y"]}, ""), ({"vector": [[1, 0], [1, 1]]}, [0, 0])]
)
def test_items_that_the_item_table_lacks(feature, blank):
    lists = pl.concat([pl.DataFrame({"user": ["eve"], "id": ["b"], "score": [1.0]}), LISTS])
    items = pl.DataFrame({"id": ["a", "c"], **feature})
    with pytest.raises(InputError, match=r'row 0: item .b. is not in items.*missing_items="keep"'):
        rank_table(lists, items=items)
    with pytest.warns(InputWarning, match="Rows left out: 3"):
        dropped = rank_table(lists, items=items, missing_items="drop")
    assert dropped.equals(rank_table(lists.filter(pl.col("id") != "b"), items=items))
    with pytest.warns(InputWarning, match="Rows kept: 3"):
        kept = rank_table(lists, items=items, missing_items="keep")
    whole = pl.DataFrame({"id": ["a", "c", "b"]} | {name: [*cells, blank] for name, cells in feature.items()})
    assert kept.equals(rank_table(lists, items=whole))

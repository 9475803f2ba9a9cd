"""A table with a whole list in each row is ranked as the table with a row for each item."""

import json

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from seqdiv import InputError, InputWarning, rank_table

pytestmark = pytest.mark.filterwarnings("ignore:.*(using group|the pairs in)")

ITEMS = pl.DataFrame({"id": [1, 2, 3], "features": [[1.0, 0.0], [1.0, 0.1], [0.0, 1.0]]})
LISTS = {7: {1: 0.9, 2: 0.85, 3: 0.8}, 8: {}, 9: {2: 0.5}}
SHAPES = {
    "records": lambda own: {"recs": [{"hit": id, "rating": score} for id, score in own.items()]},
    "arrays": lambda own: {"item_ids": list(own), "scores": list(own.values())},
    "pairs": lambda own: {"top": [[float(id), score] for id, score in own.items()]},
    "text": lambda own: {"ids": str(np.array(list(own))), "scores": json.dumps(list(own.values()))},
}
KINDS = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "arrow": pa.Table.from_pylist, "dicts": list}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_in_each_kind_of_table(kind, shape):
    nested = KINDS[kind]([{"fan": user, **SHAPES[shape](own)} for user, own in LISTS.items()])
    flat = pl.DataFrame(
        [(user, *pair) for user, own in LISTS.items() for pair in own.items()],
        ["user", "id", "score"],
        orient="row",
    )
    result = rank_table(nested, 2, items=ITEMS)
    assert type(result) is type(nested)
    assert pl.DataFrame(result).rows() == rank_table(flat, 2, items=ITEMS).rows()
    assert [row[:2] for row in pl.DataFrame(rank_table(nested, items=ITEMS, seen=result)).rows()] == [(7, 2)]


def test_the_lists_own_id_makes_way_for_the_items():
    nested = [{"id": "q", "hits": [{"id": "a", "score": 1, "tags": ["x"]}]}]
    assert list(rank_table(nested)[0].items())[:2] == [("list_id", "q"), ("id", "a")]


def test_rows_without_a_user_are_lists_of_their_own():
    nested = pd.DataFrame({"ids": [[1, 2], [1]], "scores": [[1, 2], [3]]}, index=["ann", "bob"])
    result = rank_table(nested, items=ITEMS)
    assert list(result[["list", "ids", "rank"]].itertuples(name=None)) == [
        ("ann", 0, 2, 1),
        ("ann", 0, 1, 2),
        ("bob", 1, 1, 1),
    ]


def test_the_padding_of_a_short_list_is_no_item():
    lowest = float(np.finfo(np.float32).min)
    nested = pl.DataFrame({"user": [1], "ids": [[3, -1, -1]], "scores": [[0.5, lowest, lowest]]})
    with pytest.warns(InputWarning, match="are padding"):
        assert rank_table(nested, items=ITEMS)["ids"].to_list() == [3]


@pytest.mark.parametrize(
    ("ids", "message"),
    [
        ([1], "row 1: the lists in 'ids', 'scores' differ in length"),
        ([1, 4], "row 1, item 1: item '4' is not in"),
    ],
)
def test_a_fault_is_placed_in_the_table_as_it_was_given(ids, message):
    with pytest.raises(InputError, match=message):
        rank_table(pl.DataFrame({"user": [1, 2], "ids": [[1], ids], "scores": [[1], [2, 1]]}), items=ITEMS)

"""`rank_table` gives each group what `rank` gives it, whatever the kind of frame."""

import narwhals as nw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import seqdiv
from seqdiv import InputError, rank_table
from seqdiv.tables import build_lists

KINDS = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "arrow": pa.table}

_random = np.random.default_rng(0)
LABELS = [[f"g{label}" for label in _random.choice(8, _random.integers(4), replace=False)] for _ in range(30)]
VECTORS = _random.normal(size=(30, 5))


def shuffled_lists():
    """Lists of 1 to 25 items with tied scores, their rows mixed up."""
    random = np.random.default_rng(1)
    pairs = [(f"u{size}", int(item)) for size in (25, 1, 12, 2, 7) for item in random.permutation(30)[:size]]
    users, items = zip(*(pairs[row] for row in random.permutation(len(pairs))), strict=True)
    scores = random.integers(1, 10, len(users)) / 2
    return {"user": list(users), "item": list(items), "score": scores, "note": list(range(len(users)))}


def with_genres():
    data = shuffled_lists()
    return data | {"genres": [LABELS[item] for item in data["item"]]}


def assert_equals_rank(result, make_items, k, **options):
    data, rows, rankings = shuffled_lists(), [], []
    for user in dict.fromkeys(data["user"]):
        own = np.flatnonzero(np.array(data["user"]) == user)
        rankings.append(
            seqdiv.rank(data["score"][own], make_items(np.array(data["item"])[own]), k=k, **options)
        )
        rows += own[rankings[-1].indices].tolist()
    result = nw.from_native(result)
    assert result["note"].to_list() == rows
    assert result["rank"].to_list() == [place + 1 for one in rankings for place in range(len(one.indices))]
    assert result["reach"].to_list() == pytest.approx(np.concatenate([one.reach for one in rankings]))
    assert result["gain"].to_list() == pytest.approx(
        np.concatenate([one.gains for one in rankings]), abs=1e-6
    )


def categories(items):
    return seqdiv.Categories([LABELS[item] for item in items])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("k", [None, 0, 5])
def test_categories_in_a_column(kind, k):
    frame = KINDS[kind](with_genres())
    result = rank_table(frame, k=k)
    assert type(result) is type(frame)
    assert nw.from_native(result).columns == [*with_genres(), "rank", "reach", "gain"]
    assert nw.from_native(frame).columns == list(with_genres())
    assert_equals_rank(result, categories, k)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("place", ["column", "matrix", "item column", "item matrix"])
def test_embeddings_in_each_place(kind, place):
    data, make = shuffled_lists(), KINDS[kind]
    ids = [str(item) for item in range(30)][::-1]
    frame, options = {
        "column": (data | {"vector": list(VECTORS[data["item"]])}, {}),
        "matrix": (data, {"embeddings": VECTORS[data["item"]]}),
        "item column": (data, {"items": make({"id": ids, "embedding": VECTORS[::-1].tolist()})}),
        "item matrix": (data, {"items": make({"id": ids}), "embeddings": VECTORS[::-1]}),
    }[place]
    assert_equals_rank(rank_table(make(frame), k=5, **options), lambda items: VECTORS[items], 5)


@pytest.mark.parametrize(
    "options",
    [
        {"continuation": (0.3, 0.8), "score_range": (0, 5), "objective": "coverage"},
        {"method": "mmr", "diversity": 0.8},
        {"method": "random", "seed": 3},
        {"continuation": lambda scores: scores / 5},
    ],
)
def test_options_reach_each_list(options):
    items = pl.DataFrame({"item": range(30), "tags": ["|".join(labels) for labels in LABELS]})
    result = rank_table(pl.DataFrame(shuffled_lists()), 6, items=items, **options)
    assert_equals_rank(result, categories, 6, **options)


def test_the_metric_is_passed_on():
    data = shuffled_lists()
    result = rank_table(pl.DataFrame(data), 5, embeddings=VECTORS[data["item"]], metric="euclidean")
    assert_equals_rank(result, lambda items: seqdiv.Embeddings(VECTORS[items], "euclidean"), 5)


def test_lower_is_better_turns_the_scale_round_too():
    frame = pl.DataFrame(with_genres()).with_columns(score=5 - pl.col("score"))
    result = rank_table(frame, 5, lower_is_better=True, score_range=(0, 4))
    assert_equals_rank(result, categories, 5, score_range=(1, 5))


@pytest.mark.parametrize("convert", [set, tuple, np.array, "|".join, lambda labels: labels or np.nan])
def test_pandas_cells_of_any_kind_and_any_index(convert):
    frame = pd.DataFrame(with_genres()).astype({"user": "category", "item": float, "score": "Float64"})
    frame["genres"] = [convert(labels) for labels in frame["genres"]]
    frame[7] = object()
    frame.index = [f"r{row % 3}" for row in range(len(frame))]
    result = rank_table(frame, 5)
    assert_equals_rank(result, categories, 5)
    assert result.index.tolist() == [f"r{row % 3}" for row in result["note"]]
    assert result.dtypes[:6].equals(frame.dtypes)


def test_keys_may_be_in_the_index_of_pandas():
    frame = pd.DataFrame(shuffled_lists()).set_index(["user", "item"])
    items = pd.DataFrame({"genres": LABELS}).rename_axis("item")
    assert_equals_rank(rank_table(frame, 5, items=items), categories, 5)


@pytest.mark.parametrize("convert", [lambda frame: frame, pl.DataFrame.to_arrow, pl.DataFrame.to_pandas])
def test_columns_of_other_types(convert):
    frame = pl.DataFrame(with_genres()).with_columns(
        pl.col("user").cast(pl.Categorical),
        pl.col("item").cast(pl.Date),
        pl.col("score").cast(pl.Decimal(3, 1)),
        pl.col("genres").cast(pl.List(pl.Categorical)),
    )
    assert_equals_rank(rank_table(convert(frame), 5), categories, 5)


def test_a_lazy_frame_and_a_list_of_dicts_come_back_as_such():
    frame = pl.DataFrame(with_genres())
    assert_equals_rank(rank_table(frame.lazy(), 5).collect(), categories, 5)
    assert rank_table(frame.to_dicts(), 5) == rank_table(frame, 5).to_dicts()


@pytest.mark.parametrize(
    "stream", [pa.Table.to_reader, lambda table: table.to_batches()[0], lambda table: table]
)
def test_any_arrow_stream_also_with_views(stream):
    table = pl.DataFrame(with_genres()).to_arrow(compat_level=pl.CompatLevel.newest())
    assert table["user"].type == pa.string_view()
    result = rank_table(stream(table), 5)
    assert result.select(table.column_names).schema == table.schema
    assert_equals_rank(result, categories, 5)


def test_a_duckdb_relation():
    duckdb = pytest.importorskip("duckdb")
    relation = duckdb.from_arrow(pa.table(with_genres())).select("*, interval 1 day as runtime")
    result = rank_table(relation, 5)
    assert result["runtime"][0].as_py().days == 1
    assert_equals_rank(result.drop_columns("runtime"), categories, 5)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("odd", ["user", "item", "score", "genres", "note"])
@pytest.mark.parametrize("name", ["^s$", "*"])
def test_a_name_that_polars_would_take_for_a_pattern(kind, odd, name):
    frame = KINDS[kind]({name if column == odd else column: cells for column, cells in with_genres().items()})
    role = {"user": "group", "item": "id", "score": "score", "genres": "categories"}.get(odd)
    result = pl.DataFrame(pa.table(rank_table(frame, 5, **({role: name} if role else {}))))
    assert_equals_rank(result.rename({name: odd}), categories, 5)


def test_a_group_of_several_columns():
    frame = pl.DataFrame(with_genres()).with_columns(day=pl.col("note") % 2)
    joined = frame.with_columns(user=pl.format("{} {}", "user", "day"))
    first = rank_table(frame, 2, group=["user", "day"])
    assert first["note"].equals(rank_table(joined, 2)["note"])
    second = rank_table(frame, 2, group=["user", "day"], seen=first.cast({"day": pl.String}))
    assert second["note"].equals(rank_table(joined, 2, seen=rank_table(joined, 2))["note"])


@pytest.mark.parametrize("embedding", ["dim_*", ["dim_0", "dim_[1-4]"], "dim_0,dim_1,dim_2,dim_3,dim_4"])
def test_a_column_for_each_dimension(embedding):
    data = shuffled_lists()
    frame = pd.DataFrame(data | {f"dim_{at}": VECTORS[data["item"], at] for at in range(5)})
    assert_equals_rank(rank_table(frame, 5, embedding=embedding), lambda items: VECTORS[items], 5)


def test_a_column_for_each_category():
    flags = {f"is_g{label}": [f"g{label}" in labels for labels in LABELS] for label in range(8)}
    items = pl.DataFrame({"item": range(30), **flags})
    assert_equals_rank(
        rank_table(pl.DataFrame(shuffled_lists()), 5, items=items, categories="is_*"), categories, 5
    )


def test_pinned_and_seen_are_ids_in_every_list_that_holds_them():
    frame = pl.DataFrame(
        {"user": list("aaaabbb"), "id": [1, 2, 3, 4, 4, 2, 5], "score": range(7), "tags": list("wxyzzxv")}
    )
    result = rank_table(frame, pinned=[2, "1"], seen=np.array([4.0]))
    assert result.select("user", "id").rows() == [("a", 2), ("a", 1), ("a", 3), ("b", 2), ("b", 5)]


@pytest.mark.parametrize("kind", KINDS)
def test_the_previous_page_serves_as_seen(kind):
    frame = KINDS[kind](with_genres())
    first = rank_table(frame, 3)
    rest = rank_table(frame, seen=first)
    notes = [note for page in (first, rest) for note in nw.from_native(page)["note"].to_list()]
    assert sorted(notes) == with_genres()["note"]


def test_ranking_again_keeps_the_earlier_columns():
    once = rank_table(pl.DataFrame(with_genres()))
    thrice = rank_table(rank_table(once, method="relevance"), method="relevance")
    assert thrice.sort("note")["old_rank"].to_list() == once.sort("note")["rank"].to_list()
    assert {"old_rank_2", "old_reach", "old_gain", "rank"} <= set(thrice.columns)


def test_a_named_column_has_no_second_role():
    frame = pl.DataFrame({"id": [1, 2, 3], "score": [3.0, 2.9, 2.8], "topic": ["x", "x", "y"]})
    assert rank_table(frame, 2, categories="topic")["id"].to_list() == [1, 3]


@pytest.mark.parametrize("kind", KINDS)
def test_no_rows(kind):
    result = nw.from_native(rank_table(KINDS[kind](with_genres())[:0], 5))
    assert result.shape == (0, 8)


SMALL = {"user": ["u", "u", "v"], "id": ["a", "b", "a"], "score": [1.0, 2.0, 3.0], "tags": ["x", "y", "x"]}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"score": [1.0, None, 2.0]}, {}, "frame, row 1: column 'score'"),
        ({"id": ["a", "a", "b"]}, {}, "row 1: item 'a' is in row 0 already, for the same user 'u'"),
        ({"user": ["u", None, "v"]}, {}, "row 1: column 'user' is empty"),
        ({}, {"group": ""}, "row 2: .* name the column that parts them with group="),
        ({}, {"items": pl.DataFrame({"id": ["a"], "tags": ["x"]})}, "row 1: item 'b' is not in items"),
        ({}, {"items": pl.DataFrame({"id": list("aba"), "tags": list("xyz")})}, "items, row 2: item 'a'"),
        ({"vector": [[1.0], [2.0], [3.0]]}, {}, "both categories .* and embeddings"),
        ({}, {"embeddings": np.ones((2, 4))}, "has 2 rows, but frame has 3"),
        ({}, {"embeddings": [[1], [np.inf], [2]]}, "row 1: its vector"),
        ({}, {"embedding": np.ones((3, 4))}, "A matrix goes in embeddings="),
        ({}, {"metric": "euclidean"}, "is for embeddings"),
        ({}, {"continuation": "given"}, r"frame, row 1, is 2\.0"),
        ({}, {"continuation": "given", "lower_is_better": True}, "Lower scores cannot be better"),
        ({}, {"pinned": ["z"]}, "The pinned item 'z' is not in column 'id'"),
        ({}, {"pinned": "a"}, "must be a list of ids"),
        ({}, {"pinned": ["b"], "seen": ["b"]}, "row 1: this item is both pinned and seen"),
        (
            {},
            {"seen": pl.DataFrame({"user": ["v"], "id": ["b"]})},
            "seen, row 0: item 'b' is not in its list",
        ),
        ({}, {"k": -1}, "k must be"),
    ],
)
def test_bad_input_names_the_row_and_the_cause(kind, change, options, message):
    with pytest.raises(InputError, match=message):
        rank_table(KINDS[kind](SMALL | change), **options)


@pytest.mark.parametrize("frame", [SMALL, "films.csv", None])
def test_what_is_not_a_table(frame):
    with pytest.raises(InputError, match="must be a table"):
        rank_table(frame)


@pytest.mark.parametrize("row", [1, 32_769, 69_999])
def test_a_repeat_is_found_anywhere_in_a_long_table(row):
    numbers = np.arange(70_000)
    frame = pl.DataFrame(
        {"user": numbers // 100, "id": numbers % 100 - (numbers == row), "score": 1, "tags": "x"}
    )
    with pytest.raises(InputError, match=f"row {row}: item .* is in row {row - 1} already"):
        rank_table(frame)


def test_many_different_categories():
    items = pl.DataFrame({"id": range(3000), "tags": [f"t{item // 2}|u{item}" for item in range(3000)]})
    frame = pl.DataFrame({"id": [0, 1, 2, -5], "score": [4, 3, 2, 1]})
    with pytest.warns(seqdiv.InputWarning, match="Rows kept: 1"):
        result = rank_table(
            frame, items=items, missing_items="keep", objective="coverage", method="relevance"
        )
    assert result["gain"].to_list() == [2, 1, 2, 0]


def test_the_list_length_limit(monkeypatch):
    monkeypatch.setattr(build_lists, "MAX_LIST_LENGTH", 1)
    with pytest.raises(InputError, match="has 2 items; the limit is 1"):
        rank_table(pl.DataFrame(SMALL))


def test_a_mapping_is_not_read_as_its_keys():
    frame = pl.DataFrame({"user": [1, 1], "id": [1, 2], "score": [1, 2], "tags": ["a", "b"]})
    with pytest.raises(seqdiv.InputError, match="table of groups and ids"):
        seqdiv.rank_table(frame, seen={1: [2]})

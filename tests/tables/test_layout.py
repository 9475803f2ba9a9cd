"""Which columns are chosen, when the user is told, and when the user is asked."""

import polars as pl
import pytest

from seqdiv import InputError, InputWarning, rank_table

pytestmark = pytest.mark.filterwarnings("error::seqdiv.InputWarning")

LIST = {"id": list("abcd"), "score": [0.9, 0.8, 0.7, 0.6], "genres": list("xyxy")}
TWO = ["ann", "ann", "bob", "bob"]


def ranks(columns, **options):
    return rank_table(pl.DataFrame(columns), **options)["rank"].to_list()


def test_sure_names_and_named_columns_get_no_note():
    assert ranks({"userId": TWO, **LIST}) == ranks({"topic": TWO, **LIST}, group="topic") == [1, 2, 1, 2]
    assert ranks({"topic": TWO, **LIST}, group="") == [1, 2, 3, 4]


@pytest.mark.parametrize(
    "name",
    ["topic", "username", "visitor_id", "reviewerID", "Member No", "session", "cust_id", "account", "email"],
)
def test_a_guessed_group_is_told_with_all_the_columns(name):
    with pytest.warns(
        InputWarning, match=f"group '{name}', id 'id', score 'score', categories 'genres'"
    ) as told:
        assert ranks({name: TWO, **LIST}) == [1, 2, 1, 2]
    assert len(told) == 1


@pytest.mark.parametrize("name", ["shop_id", "panelist"])
def test_a_column_that_may_part_the_lists(name):
    with pytest.warns(
        InputWarning, match=f"all rows form one list. If '{name}' parts them, name it with group="
    ):
        assert ranks({name: TWO, **LIST}) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    "names",
    [
        ("rating", "predicted_score"),
        ("rating", "y_pred"),
        ("score", "predictedRating"),
        ("relevance", "bm25_score"),
        ("similarity", "rerank_score"),
        ("visitor_id", "session_id"),
        ("topic", "username"),
    ],
)
def test_two_plausible_columns_are_a_question(names):
    role = "group" if names[0] in ("visitor_id", "topic") else "score"
    columns = {name: cells for name, cells in LIST.items() if name != role} | dict.fromkeys(
        names, (1, 1, 2, 2)
    )
    with pytest.raises(InputError, match=f"'{names[0]}', '{names[1]}'. Choose one with {role}="):
        ranks(columns)


def test_a_sure_name_wins_over_a_doubtful_one_with_a_note():
    with pytest.warns(InputWarning, match="group 'user_id'.* score 'score'"):
        assert ranks({"user_id": TWO, "session_id": list("pqrs"), "bm25_score": 1, **LIST}) == [1, 2, 1, 2]


@pytest.mark.parametrize(
    "other", [{"question": list("pqrs")}, {"age_rating": "PG"}, {"author_id": [1, 1, 2, 2]}]
)
def test_a_name_that_its_cells_belie(other):
    assert ranks(LIST | other) == [1, 2, 3, 4]


def test_no_id_is_needed_until_something_is_looked_up():
    columns = {"title": ["Alpha", "Beta", "Alpha"], "score": [9, 8, 7], "genre": list("xyz")}
    assert ranks(columns) == [1, 2, 3]
    with pytest.raises(InputError, match="has no id column"):
        ranks(columns, pinned=["Alpha"])


BOOKS = pl.DataFrame({"id": [1, 2, 3, 4], "genres": ["food", "travel", "fantasy", "fantasy"]})
EXPORT = {"id": [1, 2, 3, 4], "user_id": "ann", "score": [0.9, 0.85, 0.8, 0.1]}


@pytest.mark.parametrize("name", ["book_id", "widgetId", "isbn", "work"])
def test_a_row_key_is_not_joined_on(name):
    frame = pl.DataFrame(EXPORT | {name: [3, 4, 1, 2]})
    with pytest.raises(InputError, match=f"'id', '{name}'. Choose one with id="):
        rank_table(frame, 2, items=BOOKS)
    assert rank_table(frame, 2, items=BOOKS, id=name)[name].to_list() == [3, 1]


@pytest.mark.parametrize(
    "other",
    [{"author_id": [3, 4, 1, 2]}, {"rank": [3, 4, 1, 2]}, {"hit": [1, 2, 3, 4]}, {"clicks": [1, 2, 1, 3]}],
)
def test_a_plain_id_is_joined_on_where_nothing_else_could_be(other):
    assert rank_table(pl.DataFrame(EXPORT | other), 2, items=BOOKS)["id"].to_list() == [1, 2]


def test_a_row_key_in_the_item_table():
    frame = pl.DataFrame(EXPORT).rename({"id": "item_id"})
    items = BOOKS.with_columns(book_id=pl.Series([3, 4, 1, 2]))
    with pytest.raises(InputError, match=r"items has .* 'id', 'book_id'. Choose one with item_id="):
        rank_table(frame, 2, items=items)
    assert rank_table(frame, 2, items=items, item_id="book_id")["item_id"].to_list() == [1, 3]
    with pytest.warns(InputWarning, match="item id 'id'"):
        assert len(rank_table(frame, 2, items=BOOKS.with_columns(imdb_id=pl.col("id") + 100))) == 2

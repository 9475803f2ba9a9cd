"""Columns are found by name, and their cells are read as numbers, labels and vectors."""

import numpy as np
import polars as pl
import pytest

from seqdiv import InputError, InputWarning
from seqdiv.files.table import Table
from seqdiv.tables.cells.label_sets import read_labels, read_names
from seqdiv.tables.cells.numbers import read_numbers
from seqdiv.tables.cells.vectors import read_vector_column
from seqdiv.tables.schema.columns import find_column, need_column


def column(cells, **options):
    return Table(pl.DataFrame({"c": cells}), "f", **options), "c"


def header(*names):
    return Table(pl.DataFrame(schema=names), "f")


@pytest.mark.parametrize(
    ("role", "name"),
    [
        *(("group", name) for name in ["user", "userId", "QUERY", "qid", "Topic"]),
        *(("id", name) for name in ["item", "ID", "docno", "movieId", "Item ID"]),
        *(("score", name) for name in ["Score", "rating", "relevance"]),
        *(("categories", name) for name in ["categories", "GENRES", "tags"]),
        *(("embedding", name) for name in ["embedding", "Vector"]),
    ],
)
def test_usual_names(role, name):
    assert find_column(header("other", name), role) == name


def test_an_ambiguous_or_missing_column_lists_what_was_found():
    table = header("score", "Rating", "x")
    with pytest.raises(InputError, match=r"'score', 'Rating'\. Choose one with score="):
        find_column(table, "score")
    assert find_column(table, "score", "rating") == "Rating"
    with pytest.raises(InputError, match=r"no id column.*'score', 'Rating', 'x'.*id="):
        need_column(table, "id")
    with pytest.raises(InputError, match="no column 'y' for id="):
        need_column(table, "id", "y")


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["4.5", "-1e-3", "7"], [4.5, -0.001, 7]),
        (["4,5", "1,234", "7", "1,5E-3"], [4.5, 1.234, 7, 0.0015]),
        (["0,125", "0,250"], [0.125, 0.25]),
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1\u00a0234,5", "\u22122"], [1234.5, -2]),
        (["\uff14.\uff15", "45%"], [4.5, 0.45]),
        (["0,5", "-inf"], [0.5, -np.inf]),
    ],
)
def test_numbers_as_they_are_spelled(cells, numbers):
    assert read_numbers(*column(cells), mask=-np.inf).tolist() == numbers


def test_an_ambiguous_comma_is_settled_by_semicolons_or_refused():
    assert read_numbers(*column(["1,234"], decimal_comma=True)).tolist() == [1.234]
    with pytest.raises(InputError, match=r"row 2: '1,234' in column 'c' could be 1234 or 1\.234"):
        read_numbers(*column(["7", "1,234"]))


@pytest.mark.parametrize("cell", [None, "n/a", "NaN", "inf", "-inf", "4,5", "1.2.3", "4 stars", "#DIV/0!"])
def test_a_bad_number_names_its_row(cell):
    with pytest.raises(InputError, match="f, row 3: column 'c'"):
        read_numbers(*column(["1.5", "2.5", cell]))


def shared_labels(cells):
    """How many labels each two cells have in common."""
    return labels_in_common(pl.DataFrame({"c": cells}))


def labels_in_common(frame, read=read_labels):
    sets, starts, codes = read(Table(frame, "f"), frame.columns if read is read_labels else frame.columns[0])
    labels = [set(codes[starts[number] : starts[number + 1]]) for number in sets]
    return [[len(one & other) for other in labels] for one in labels]


@pytest.mark.parametrize(
    "both",
    [
        "a|b c",
        "a, b c",
        "a;b c",
        " b c | a |",
        "a|b c|a",
        "[a, b c]",
        "['a', 'b c']",
        '["a","b c"]',
        "['a' 'b c']",
        '{a,"b c"}',
        "('a', 'b c')",
        'c("a", "b c")',
        'c("a", NA, "b c")',
        '["a", null, "b c"]',
        '[{"id": 1, "name": "a"}, {"id": 2, "name": "b c"}]',
        "[{'id': 1, 'name': 'a'}, {'id': 2, 'name': 'b c'}]",
        '[{"iso": "A", "genre_name": "a"}, {"iso": "B", "genre_name": "b c"}]',
        '{"a": 0.5, "b c": 1, "d": 0}',
    ],
)
def test_ways_to_write_two_categories(both):
    assert shared_labels([both, "a", "b c"]) == [[2, 1, 1], [1, 1, 0], [1, 0, 1]]


@pytest.mark.parametrize(
    ("cells", "shared"),
    [
        ([None, "", "[]", "a"], np.diag([0, 0, 0, 1]).tolist()),
        ([["a", "b|c"], [], None, ["b|c", None]], [[2, 0, 0, 1], [0] * 4, [0] * 4, [1, 0, 0, 1]]),
        ([[27, 9], [9]], [[2, 1], [1, 1]]),
        (["[27, 9]", "[ 9 27]", "9"], [[2, 2, 1], [2, 2, 1], [1, 1, 1]]),
        ([3, 4, 3], [[1, 0, 1], [0, 1, 0], [1, 0, 1]]),
        (["Food, Drink|Travel", "Food, Drink", "Food"], [[2, 0, 0], [0, 2, 1], [0, 1, 1]]),
        (["\\N", "NULL", "nan", "None", "character(0)", "a"], np.diag([0] * 5 + [1]).tolist()),
        ([[{"id": 1, "name": "a"}, {"id": 2, "name": "b"}], [{"id": 1, "name": "a"}]], [[2, 1], [1, 1]]),
        ([{"id": 1, "name": "a"}, None, {"id": 2, "name": "a"}], [[1, 0, 1], [0, 0, 0], [1, 0, 1]]),
        (["['Food, Drink']", "Food"], [[1, 0], [0, 1]]),
        (["(no genres listed)", "no genres listed"], [[1, 0], [0, 1]]),
        (["Drama", "DRAMA.|x", "\uff44rama"], [[1, 1, 1], [1, 2, 1], [1, 1, 1]]),
        (["Come\u0301die", "Comédie"], [[1, 1], [1, 1]]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*a slash or a space")
def test_categories_of_other_shapes(cells, shared):
    assert shared_labels(cells) == shared


def test_flags_are_not_mistaken_for_the_labels_0_and_1():
    with pytest.raises(InputError, match="holds flags, not labels"):
        shared_labels([[0, 1, 0], [1, 1, 0]])


@pytest.mark.parametrize("cells", [["a/b", "b/a", "a"], ["a b", "b a", "a"]])
def test_a_slash_or_space_stays_in_the_label_with_a_warning(cells):
    with pytest.warns(InputWarning, match="slash or a space"):
        assert shared_labels(cells) == np.eye(3).tolist()


def test_na_is_no_category_but_could_be_one():
    with pytest.warns(InputWarning, match="'NA' in 'c' counts as no category"):
        assert shared_labels(["NA", "['NA']"]) == [[0, 0], [0, 1]]


def test_a_cells_labels_do_not_depend_on_the_other_cells():
    cells = ["a, b", "a, b|c", "a, b;c", "a", "[a, b]", "c;a|b"]
    together = np.diag(shared_labels(cells)).tolist()
    assert together == [shared_labels([cell])[0][0] for cell in cells] == [2, 2, 2, 1, 2, 2]


@pytest.mark.parametrize(
    ("columns", "shared"),
    [
        ({"g1": [1, 1, 0], "g2": [0, 1, 1]}, [[1, 1, 0], [1, 2, 1], [0, 1, 1]]),
        ({"a": ["TRUE", "false"], "b": ["1.0", None]}, [[2, 0], [0, 0]]),
        ({"genre_1": ["x", "y"], "genre_2": ["y|z", None]}, [[3, 1], [1, 1]]),
        ({"colour": ["red", "blue"], "brand": ["blue", "red"]}, [[2, 0], [0, 2]]),
    ],
)
def test_categories_in_several_columns(columns, shared):
    assert labels_in_common(pl.DataFrame(columns)) == shared


def test_a_name_is_not_cut_at_a_comma():
    frame = pl.DataFrame({"author": ["Doe, Jo", "Roe, Jo", "Doe, Jo|Roe, Jo", "doe, jo", None]})
    assert labels_in_common(frame, read_names)[2] == [1, 1, 2, 0, 0]


def test_a_batch_reads_each_number_by_itself():
    assert read_numbers(*column(["1.234", "1.234,5", "4,5"], is_batch=True)).tolist() == [1.234, 1234.5, 4.5]
    with pytest.raises(InputError, match="could be"):
        read_numbers(*column(["4,5", "1,234"], is_batch=True))


@pytest.mark.parametrize(
    "cell",
    [[0.5, -2.0], "[0.5, -2]", "0.5,-2", "0.5 -2", "[ 5.e-01\n -2. ]", "0,5;-2", "0,5 -2,0", "{0.5,-2}"],
)
def test_ways_to_write_a_vector(cell):
    assert read_vector_column(*column([cell, cell])).tolist() == [[0.5, -2]] * 2


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["1 2 3", "1 2", "1 2"], "row 1: .* has 3 numbers, but others have 2"),
        ([[1.0, 2.0], None], "row 2: column 'c' is empty"),
        ([[1.0, 2.0], [1.0, float("nan")]], "row 2: .* holds 'nan'"),
        (["[1 2 3]", "[1 ... 3]"], r"row 2: .* holds '\.\.\.'"),
        ([1.0, 2.0], "An embedding is a list of numbers"),
        (["0 " * 70_000], "the limit is 65,536"),
    ],
)
def test_a_bad_vector_names_its_row(cells, message):
    with pytest.raises(InputError, match=message):
        read_vector_column(*column(cells))


@pytest.mark.parametrize("as_text", [False, True])
def test_a_long_column_of_labels_is_read_in_blocks(as_text, monkeypatch):
    monkeypatch.setattr("seqdiv.tables.cells.label_sets._ROWS_A_BLOCK", 16)
    monkeypatch.setattr("seqdiv.tables.cells.label_sets._CACHE_SIZE", 8)
    lists = [[f"a{row * row % 31}", f"b{row // 200}"][: row % 3] for row in range(900)]
    cells = pl.Series("tags", ["|".join(labels) for labels in lists] if as_text else lists)
    sets, starts, _ = read_labels(Table(cells.to_frame(), "frame"), ["tags"])
    assert (starts[sets + 1] - starts[sets]).tolist() == list(map(len, lists))
    pairs = set(zip(sets.tolist(), map(tuple, lists), strict=True))
    assert len(pairs) == len(set(sets.tolist())) == len(set(map(tuple, lists)))

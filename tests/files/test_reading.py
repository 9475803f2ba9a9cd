"""Files as people save them give the same table as the clean file, or a message that names the cause."""

import gzip
import io
import json
import pickle

import numpy as np
import polars as pl
import pytest
import xlsxwriter

from seqdiv import InputError
from seqdiv.files.reading import parse_table, read_table, read_vectors
from seqdiv.tables.schema.columns import Columns, find_column

HEADER = ["id", "title", "score", "genres"]
ROWS = [("007", "Amélie à Paris", "4.5", "a|b"), ("1.10", "Big, bad", "3", "b"), ("NA", "Zed", "-0.5", None)]
CLEAN = 'id,title,score,genres\n007,Amélie à Paris,4.5,a|b\n1.10,"Big, bad",3,b\nNA,Zed,-0.5,\n'
TABS = "id\ttitle\tscore\tgenres\n007\tAmélie à Paris\t4.5\ta|b\n1.10\tBig, bad\t3\tb\nNA\tZed\t-0.5\t\n"
RECORDS = [dict(zip(HEADER, row, strict=True)) for row in ROWS]
LINES = "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in RECORDS)


def workbook(**sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()


def parquet():
    buffer = io.BytesIO()
    pl.DataFrame(RECORDS).write_parquet(buffer)
    return buffer.getvalue()


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "empty rows": CLEAN.replace("\n", "\n\n  \n,,,\n"),
    "title rows": 'Films, 12" edition\n\nExported,2024\n' + CLEAN,
    "a rule above": "/" * 200 + "\n" + CLEAN,
    "separator line": "sep=;\n" + TABS.replace("\t", ";"),
    "padded cells": TABS.replace("\t", "  ; "),
    "space before a quote": CLEAN.replace(',"', ', "'),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "trailing separator in one row": CLEAN.replace("3,b", "3,b,,"),
    "short row": CLEAN.replace("-0.5,", "-0.5"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "tabs": TABS,
    "Excel's Unicode text": TABS.replace("\n", "\r\n").encode("utf-16"),
    "gzip": gzip.compress(CLEAN.encode()),
    "JSON Lines": LINES,
    "gzipped JSON Lines": gzip.compress(LINES.encode()),
    "JSON": json.dumps(RECORDS, indent=2),
    "JSON in an envelope": json.dumps({"took": 3, "hits": RECORDS}),
    "JSON columns": json.dumps(pl.DataFrame(RECORDS).to_dict(as_series=False)),
    "JSON from pandas": json.dumps({key: {n: row[key] for n, row in enumerate(RECORDS)} for key in HEADER}),
    "Parquet": parquet(),
    "xlsx": workbook(data=[HEADER, *ROWS]),
    "xlsx with notes": workbook(notes=[["Read me"]], data=[["Films"], [], HEADER, ROWS[0], [], *ROWS[1:]]),
}


def parsed(content, name="f", **options):
    return parse_table(
        content.encode() if isinstance(content, str) else content, name, **Columns().hints() | options
    )


@pytest.mark.parametrize("way", SAVED)
def test_every_way_to_save_a_table_gives_the_same_cells(way):
    frame = parsed(SAVED[way]).frame
    assert frame.columns == HEADER
    assert frame.rows() == ROWS


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1250", "Żółta łódź|Człowiek z żelaza"),
        ("cp1251", "Драма|Комедия Ирония судьбы"),
        ("cp1252", "Größe “São João” 5 €"),
        ("cp1253", "Δράμα Κωμωδία θίασος"),
        ("cp932", "ドラマ|コメディ 雨の日に小さな町で出会った二人が、失われた手紙を探して旅に出る物語です。"),
        ("cp949", "드라마|코미디 비 오는 날 작은 마을에서 만난 두 사람이 잃어버린 편지를 찾아 떠나는 이야기"),
        ("gb18030", "剧情|喜剧 两个人在下雨的小镇相遇、一起出发去寻找一封丢失的信。这是他们的故事。"),
    ],
)
def test_a_code_page_is_detected_and_the_guess_is_told(encoding, text):
    table = parsed(f"id,genres\n1,{text}\n".encode(encoding))
    assert table.frame["genres"][0] == text
    assert encoding in table.notes[0]


def test_an_unclear_code_page_is_asked_for():
    content = "id,genres\n1,活着\n".encode("gbk")
    with pytest.raises(InputError, match="encoding="):
        parsed(content)
    assert parsed(content, encoding="gbk").frame["genres"][0] == "活着"


@pytest.mark.parametrize(
    ("content", "titles"),
    [
        ('id,title\n1,12" single\n2,7" single\n', ['12" single', '7" single']),
        ('id,title\n1,"two\nlines"\n2,"say ""hi"""\n', ["two\nlines", 'say "hi"']),
        ('id\ttitle\n1\t"Heat" again\n2\t"open\n3\tx\n', ['"Heat" again', '"open', "x"]),
        ('id,title\r\n1,"two\r\nlines"\r\n2,"a\rb"\r\n', ["two\r\nlines", "a\rb"]),
        ('id,title\r\n1,12" single\r\n2,7" single\r\n', ['12" single', '7" single']),
        ("id,title\n#1,score\n2,id\n", ["score", "id"]),
    ],
)
def test_odd_cells_cost_no_row(content, titles):
    assert parsed(content).frame["title"].to_list() == titles


def test_a_title_that_is_also_a_column_name_is_not_the_header():
    assert parsed("Genres\n\nid,kind\n1,a\n").frame.rows() == [("1", "a")]


def test_unusual_names_help_to_find_the_header():
    table = parsed("made by,us,on,Monday\nsku;ctr\nx;0,5\n", expect=["sku", "ctr"])
    assert table.frame.rows() == [("x", "0,5")]


def test_twin_columns_are_both_kept_and_neither_is_chosen():
    table = parsed("id,score,score\na,1,2\n")
    assert table.frame.row(0) == ("a", "1", "2")
    with pytest.raises(InputError, match="several columns that could be the score"):
        find_column(table, "score")


def test_rows_keep_the_numbers_that_they_have_in_the_file():
    assert parsed("Title\n\nid,score\na,1\n\nb,2\n").place(1) == "row 6"
    assert parsed(workbook(s=[[], ["id", "score"], ["a", 1], [], ["b", 2]])).place(1) == "row 5"
    assert parsed('{"id": 1}\n\n{"id": 2}\n').place(1) == "line 3"
    assert parsed('[{"id": 1}, {"id": 2}]').place(1) == "record 2"


def test_a_spreadsheet_keeps_every_digit():
    frame = parsed(workbook(s=[["id", "score"], [7, 1.25e-12], [12345678901234, 0.1234567890123]])).frame
    assert frame["id"].to_list() == ["7", "12345678901234"]
    assert frame["score"].cast(pl.Float64).to_list() == [1.25e-12, 0.1234567890123]


def test_json_loses_nothing_to_types():
    frame = parsed(
        '{"id": 1.10, "big": 123456789012345678901, "mixed": 1, "meta": {"a": 1}}\n'
        '{"id": 1.1, "big": 1, "mixed": "x", "meta": {"b": [2]}, "late": true}\n'
    ).frame
    assert frame.to_dict(as_series=False) == {
        "id": ["1.10", "1.1"],
        "big": ["123456789012345678901", "1"],
        "mixed": ["1", "x"],
        "meta": [{"a": 1, "b": None}, {"a": None, "b": [2]}],
        "late": [None, True],
    }


def test_json_lists_keep_their_gaps():
    cells = [None, ["a", None], [], ["b"], None, []]
    assert parsed(json.dumps([{"tags": cell} for cell in cells])).frame["tags"].to_list() == cells


def test_a_trec_run():
    table = parsed("301 Q0 FT-1 1 9.5 bm25\n\n301\tQ0\t007\t2\t-1e3\tbm25\n")
    assert table.frame.select("qid", "docno", "score").rows() == [
        ("301", "FT-1", "9.5"),
        ("301", "007", "-1e3"),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "f is empty"),
        ("id,score\na,1\nb,2,3\n", "f, row 3: 3 cells, but the table has 2 columns"),
        ('id,score\na,1\n"b,2\nc,3\n', "f, row 3: a cell opens with a quote"),
        ("id,score,tags\na,1,x\nb,2,y\nTotal,3,\n", "f, row 4: 'Total' is a row of totals"),
        ("id,title\n1,été à Noël\n".encode() + b"2,No\xebl\n", "f, line 3: the byte 0xEB"),
        ('{"id": 1}\n{"id": 2}\n{"id": }\n', "f, line 3, column 8"),
        ('{"id": 1}\n{"id": 2}\n7\n', "f, line 3: '7' is not an object"),
        ('[{"id": ' + "[" * 100_000, "nested too deeply"),
        ("1 Q0 a 1 2 r\n1 Q0 b 2 r\n", "f, line 2: 5 fields"),
        (pickle.dumps(RECORDS), "a pickle"),
        (gzip.compress(pickle.dumps(RECORDS)), "a pickle"),
        (gzip.compress(CLEAN.encode())[:-9], "damaged gzip"),
        (parquet()[:-20], "not a readable Parquet"),
        (SAVED["xlsx"][:-200], "not a readable workbook"),
        ("id," + "x," * 20_000, "the limit is 16,384"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_a_faulty_file_gets_a_message_with_the_place(content, message):
    with pytest.raises(InputError, match=message):
        parsed(content)


@pytest.mark.parametrize(
    "content",
    [
        '007::Big, bad::4.5\n1.10::Star Wars: A "New" Hope::3\n',
        '007,"Big, bad",4.5\n1.10,"Star Wars: A ""New"" Hope",3\n',
        '007\tBig, bad\t4.5\n1.10\tStar Wars: A "New" Hope\t3\n',
        '007 "Big, bad"  4.5\n1.10 "Star Wars: A ""New"" Hope" 3\n',
        'ID;Title;Score\n007;Big, bad;4.5\n1.10;"Star Wars: A ""New"" Hope";3\n',
        workbook(s=[["007", "Big, bad", 4.5], ["1.10", 'Star Wars: A "New" Hope', 3]]),
    ],
    ids=["::", "commas", "tabs", "spaces", "a header after all", "xlsx"],
)
def test_a_file_without_a_header(content):
    table = parsed(content, columns=["id", "title", "score"])
    assert table.frame.columns == ["id", "title", "score"]
    assert table.frame.rows() == [("007", "Big, bad", "4.5"), ("1.10", 'Star Wars: A "New" Hope', "3")]


def test_too_few_or_too_many_names():
    assert parsed("a,1,x\n", columns=["id", "score"]).frame.columns == ["id", "score", "column_3"]
    with pytest.raises(InputError, match="has 2 columns, but 3 are named"):
        parsed("a,1\n", columns=["id", "score", "tags"])


def test_double_colons_in_a_cell_part_nothing():
    assert parsed("id,score\nstd::map,1\n").frame.rows() == [("std::map", "1")]


@pytest.mark.parametrize("hide", ["hide", "very_hidden"])
def test_a_hidden_sheet_is_not_read(hide):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        old, current = book.add_worksheet("old"), book.add_worksheet("current")
        old.write_row(0, 0, ["user", "id", "score"])
        old.write("XFD1048576", "stray")
        current.write_column(0, 0, ["id", "new"])
        current.activate()
        getattr(old, hide)()
    assert parsed(buffer.getvalue()).frame.rows() == [("new",)]


def test_a_file_that_exists_is_no_pattern(tmp_path):
    path = tmp_path / "films [1]*.parquet"
    path.write_bytes(parquet())
    assert read_table(path).frame.rows() == ROWS


def test_vectors_are_read_but_never_unpickled(tmp_path):
    np.save(tmp_path / "good.npy", np.eye(2))
    assert read_vectors(tmp_path / "good.npy").tolist() == [[1, 0], [0, 1]]
    np.save(tmp_path / "objects.npy", np.array([[1], [1, 2]], dtype=object), allow_pickle=True)
    (tmp_path / "pickle.npy").write_bytes(pickle.dumps(np.eye(2)))
    for name in ("objects.npy", "pickle.npy"):
        with pytest.raises(InputError, match=r"not a \.npy file of numbers"):
            read_vectors(tmp_path / name)

"""What is written reads back, and appears whole or not at all."""

import datetime

import polars as pl
import pytest

from seqdiv import InputError
from seqdiv.files import writing
from seqdiv.files.formats.trec import as_run
from seqdiv.files.reading import read_table
from seqdiv.files.writing import output_format, write_table


@pytest.mark.parametrize("name", ["o.csv", "o.TSV", "o.parquet", "o.jsonl", "o.csv.gz", "o.jsonl.gz"])
def test_text_reads_back_across_blocks(tmp_path, monkeypatch, name):
    monkeypatch.setattr(writing, "_ROWS_A_BLOCK", 2)
    frame = pl.DataFrame({"id": ["007", "1.10", "NA"], "title": ['a "b", c\td', "two\nlines é", None]})
    write_table(frame, tmp_path / name, output_format(tmp_path / name))
    assert read_table(tmp_path / name, expect=["id"]).frame.equals(frame)


def test_csv_spells_out_the_types_that_it_lacks(tmp_path):
    cells = {
        "tags": [["é", "b"]],
        "meta": [{"n": 1}],
        "raw": [b"\xff"],
        "time": [datetime.timedelta(minutes=1)],
    }
    write_table(pl.DataFrame(cells), tmp_path / "o.csv", "csv")
    assert read_table(tmp_path / "o.csv").frame.row(0) == ('["é", "b"]', '{"n": 1}', "ff", "0:01:00")


def test_formulas_are_escaped_but_numbers_are_not(tmp_path):
    cells = ["=1+1", "@SUM(A1)", "+A1", "-2+3", " =1", "-2.5", "a=b"]
    write_table(pl.DataFrame({"=x": cells, "n": -1}), tmp_path / "o.csv", "csv", escape_formulas=True)
    expected = ["'=x,n", *(f"'{cell},-1" for cell in cells[:5]), "-2.5,-1", "a=b,-1"]
    assert (tmp_path / "o.csv").read_text().splitlines() == expected


def test_an_interrupted_write_leaves_the_old_file(tmp_path, monkeypatch):
    def interrupted(*_):
        yield b"half"
        raise KeyboardInterrupt

    monkeypatch.setattr(writing, "_blocks", interrupted)
    (tmp_path / "o.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_table(pl.DataFrame(), tmp_path / "o.csv", "csv")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("o.csv", "old")]


def test_what_cannot_be_written_is_refused_early(tmp_path):
    with pytest.raises(InputError, match=r"\.xlsx is not a format that seqdiv writes"):
        output_format(tmp_path / "o.xlsx")
    with pytest.raises(InputError, match="there is no folder"):
        output_format(tmp_path / "missing" / "o.csv")
    with pytest.raises(InputError, match="is for CSV and TSV"):
        output_format(None, "jsonl", escape_formulas=True)


def test_a_run_cannot_hold_a_space():
    with pytest.raises(InputError, match="cannot hold 'a b'"):
        as_run(pl.Series(["q"]), pl.Series(["a b"]), pl.Series([1]))

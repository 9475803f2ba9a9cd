"""Input past a limit, or costly for its size, ends soon in a result or in a refusal that names the limit."""

import gzip
import io
import json
import re
import zipfile

import polars as pl
import pytest
import xlsxwriter

from seqdiv import InputError
from seqdiv.core.options import Options
from seqdiv.files import decoding, limits
from seqdiv.files.reading import read_table
from seqdiv.tables.build_lists import find_candidates
from seqdiv.tables.schema.columns import Columns
from tests.files.test_reading import SAVED, parsed

MEBIBYTE = 2**20


def packed(start, piece, mebibytes):
    """A gzip of many members, which is quick to make however much it holds."""
    return gzip.compress(start) + gzip.compress(piece * (MEBIBYTE // len(piece))) * mebibytes


def rewritten(workbook, pattern, replacement):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(pattern, replacement, old.read(name)))
    return buffer.getvalue()


def with_stray_cell(address):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "id")
        sheet.write(address, "oops")
    return buffer.getvalue()


@pytest.mark.parametrize("address", ["XFD1048576", "GH1048576", "XFD5000"])
@pytest.mark.parametrize("dimension", [rb"\g<0>", b"", b'<dimension ref="A1:B2"/>'])
def test_a_stray_cell_whatever_the_sheet_declares(address, dimension):
    with pytest.raises(InputError, match=r"limit is 20,000,000 empty cells.*stray cells"):
        parsed(rewritten(with_stray_cell(address), rb"<dimension [^>]*>", dimension))


def test_a_small_sheet_that_declares_itself_huge():
    huge = b'<dimension ref="A1:XFD1048576"/>'
    assert len(parsed(rewritten(SAVED["xlsx"], rb"<dimension [^>]*>", huge)).frame) == 3
    with pytest.raises(InputError, match="declares 4,000,000,000 texts"):
        parsed(rewritten(SAVED["xlsx"], rb'ount="\d+"', b'ount="4000000000"'))


@pytest.mark.parametrize(
    ("start", "piece", "message"),
    [
        (b"", b"x", "line 1: the line is longer than the limit of 16 MiB"),
        (b"id,score\n", b"x", "line 2: the line is longer than the limit of 16 MiB"),
        (b'{"id": 1}\n{"id": "', b"x", "line 2: the line is longer than the limit of 16 MiB"),
        (b'[{"id": "', b"x", "the limit of 400 times its size"),
        (b"id,score\n", b"\n", "the limit of 400 times its size"),
        (b"id,score\n", b"a,1\n", "the limit of 400 times its size"),
    ],
)
def test_a_gzip_of_9_gib(start, piece, message):
    with pytest.raises(InputError, match=message):
        parsed(packed(start, piece, 9 * 1024))


@pytest.mark.parametrize(
    "content",
    [
        ",".join(f"c{number}" for number in range(16_000)) + "\n" + "a,1\n" * 50_000,
        "".join(json.dumps({"id": 1, f"key{number}": 1}) + "\n" for number in range(16_000)),
        json.dumps({f"key{number}": {0: 1, number: 1} for number in range(16_000)} | {"score": {0: 1}}),
        "id,score,tags" + "\n" * 10_000_000,
        "1 Q0 a 1 2 r" + "\n" * 10_000_000,
    ],
    ids=["short rows", "distinct keys", "distinct rows", "blank lines", "blank lines in a run"],
)
def test_a_small_file_for_a_huge_table(content):
    with pytest.raises(InputError, match="the limit is 20,000,000 empty cells"):
        parsed(content)


def test_line_breaks_in_a_cell_are_not_rows(monkeypatch):
    monkeypatch.setattr(limits, "MAX_EMPTY_CELLS", 10)
    assert len(parsed('id,text,a,b\n1,"x' + "\n" * 100 + 'y",2,3\n').frame) == 1


def test_thousands_of_equal_names():
    assert parsed("id" + ",x" * 4_000 + "\na" + ",1" * 4_000).frame.shape == (1, 4_001)


def test_a_parquet_file_that_swells():
    buffer = io.BytesIO()
    pl.DataFrame({str(number): pl.repeat(True, 10**6, eager=True) for number in range(80)}).write_parquet(
        buffer
    )
    with pytest.raises(InputError, match="the limit of 400 times its size"):
        parsed(buffer.getvalue())


@pytest.mark.parametrize("way", ["clean", "JSON Lines", "Parquet", "xlsx"])
def test_the_limit_on_cells_in_all(monkeypatch, way):
    monkeypatch.setattr(limits, "MAX_CELLS", 11)
    with pytest.raises(InputError, match="the limit is 11 cells in all"):
        parsed(SAVED[way])


@pytest.mark.parametrize("template", ["id,title\n1,a\n2,{}\n", '{{"id": 1}}\n{{"id": 2}}\n{{"id": "{}"}}\n'])
def test_the_line_limit(monkeypatch, template):
    monkeypatch.setattr(decoding, "MAX_LINE_BYTES", 100)
    assert len(parsed(template.format("x" * 80)).frame) >= 2
    with pytest.raises(InputError, match="line 3: the line is longer than the limit"):
        parsed(template.format("x" * 101))


def test_the_size_limit_applies_to_what_gzip_unpacks(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        parsed(gzip.compress(b"id\n" + b"1\n" * 1000))


def test_a_gzip_of_mostly_zeros_is_an_ordinary_file(tmp_path):
    width = 1000
    header = "id,score," + ",".join(f"genre{j}" for j in range(width))
    flags = ["0," * j + "1" + ",0" * (width - j - 1) for j in range(width)]
    text = "\n".join([header, *(f"{i},0.5,{flags[i * 37 % width]}" for i in range(11_000))]).encode()
    packed = gzip.compress(text, 6)
    assert len(text) > max(20 * 2**20, 100 * len(packed))
    (tmp_path / "wide.csv.gz").write_bytes(packed)
    assert read_table(tmp_path / "wide.csv.gz").frame.shape == (11_000, width + 2)


def ranked(document):
    text = document if isinstance(document, str) else json.dumps(document)
    return find_candidates(parsed(text), Columns(categories=""), Options.checked())


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ('{"a":' * 100_000 + "1" + "}" * 100_000, "nested too deeply"),
        ({"user": 1, "hits": [{"id": 1, "score": 1, f"key{n}": 1} for n in range(6000)]}, "empty cells"),
        ({"user": 1, "recs": list(range(6000)), "history": [0.5] * 7000}, "100 for each item"),
    ],
    ids=["depth", "distinct keys in a list", "a long list beside another"],
)
@pytest.mark.filterwarnings("ignore::seqdiv.InputWarning")
def test_the_limits_hold_inside_nested_json(document, message):
    with pytest.raises(InputError, match=message):
        ranked(document)


def test_records_with_many_rare_fields_stay_small():
    hits = [{"id": n, "score": 1, "more": {f"a{n % 200}": {f"b{n // 200}": 1}}} for n in range(8000)]
    assert ranked({"hits": {"hits": hits}}).table.frame.estimated_size() < 2**20

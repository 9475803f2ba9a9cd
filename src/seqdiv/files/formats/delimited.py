"""CSV and TSV, with any of the usual separators."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.formats.grid import HEADER_SEARCH_ROWS, find_header, table_below_header
from seqdiv.files.limits import MAX_COLUMNS, MAX_LINE_BYTES
from seqdiv.files.table import Table

_SEPARATORS = ",\t;|"
_ROWS_A_BLOCK = 100_000


@dataclass(frozen=True)
class _Layout:
    separator: str
    above: list[list[str]]
    start: int
    width: int
    fit: tuple[int, int]


def read_delimited(text: bytes, source: str, known: Collection[str]) -> Table:
    """Read every cell as text. The separator is the one that brings out the most `known` column names."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
    layout = max((_layout(text, separator, known) for separator in _SEPARATORS), key=lambda one: one.fit)
    if layout.fit == (0, 0):
        raise InputError(f"{source} has no header row in its first {HEADER_SEARCH_ROWS} rows.")
    if layout.width > MAX_COLUMNS:
        raise InputError(
            f"{source} has {layout.width:,} columns; the limit is {MAX_COLUMNS:,}. "
            "It needs one row an item, with any vector in a single column."
        )
    grid = _grid(text[layout.start :], source, layout)
    return replace(table_below_header(grid, source, layout.above), decimal_comma=layout.separator == ";")


def _layout(text: bytes, separator: str, known: Collection[str]) -> _Layout:
    """Where the header would be with this separator. Lines are read one by one: a title may hold a quote."""
    lines = list(islice(io.BytesIO(text), HEADER_SEARCH_ROWS))
    rows = [next(csv.reader([line.decode()], delimiter=separator, skipinitialspace=True)) for line in lines]
    header, fit = find_header(rows, known)
    start = sum(len(line) for line in lines[:header])
    width = 0
    with suppress(csv.Error, StopIteration):
        stream = io.BytesIO(text)
        stream.seek(start)
        width = len(next(csv.reader(map(bytes.decode, stream), delimiter=separator, skipinitialspace=True)))
    return _Layout(separator, rows[:header], start, width, fit if width else (0, 0))


def _grid(text: bytes, source: str, layout: _Layout) -> pl.DataFrame:
    """Polars reads regular files fast; the csv module reads the rest, or says which row is wrong."""
    if _has_regular_quotes(text, layout.separator):
        with suppress(pl.exceptions.PolarsError, OSError):
            return pl.read_csv(text, has_header=False, separator=layout.separator, infer_schema=False)
    if layout.separator != "\t":
        return _collected(_rows(text, source, layout, quoting=True))
    try:
        return _collected(_rows(text, source, layout, quoting=True))
    except InputError:
        # Many programs write TSV without quoting, and then a quote is just a character.
        return _collected(_rows(text, source, layout, quoting=False))


def _has_regular_quotes(text: bytes, separator: str) -> bool:
    """Whether each quote opens a cell, closes it or is doubled. A stray one makes Polars merge rows."""
    if b'"' not in text:
        return True
    inside_cell = rf"[^{separator}\n]"
    quoted_cell = rf'(?<!{inside_cell})"[^"]*+(?:""[^"]*+)*+"(?!{inside_cell})'
    return re.fullmatch(rf'[^"]*+(?:{quoted_cell}[^"]*+)*+'.encode(), text) is not None


def _rows(text: bytes, source: str, layout: _Layout, quoting: bool) -> Iterator[list[str]]:
    """Each row, as wide as the header."""
    reader = csv.reader(
        map(bytes.decode, io.BytesIO(text)),
        delimiter=layout.separator,
        quoting=csv.QUOTE_MINIMAL if quoting else csv.QUOTE_NONE,
        skipinitialspace=True,
        strict=True,
    )
    number = len(layout.above) + 1
    try:
        for row in reader:
            if any(cell.strip() for cell in row[layout.width :]):
                raise InputError(
                    f"{source}, row {number}: {len(row)} cells, but the header has {layout.width}. "
                    f"Put quotes around a cell that holds {layout.separator!r}."
                )
            yield row[: layout.width] + [""] * (layout.width - len(row))
            number += 1
    except csv.Error:
        raise InputError(
            f"{source}, row {number}: a cell opens with a quote, but does not end with one. "
            "Close the quote, and double any quote inside the cell."
        ) from None


def _collected(rows: Iterator[list[str]]) -> pl.DataFrame:
    blocks = []
    while block := list(islice(rows, _ROWS_A_BLOCK)):
        columns = enumerate(zip(*block, strict=True))
        blocks.append(pl.DataFrame([pl.Series(str(number), cells, pl.String) for number, cells in columns]))
    return pl.concat(blocks)

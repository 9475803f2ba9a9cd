"""CSV and TSV, with any of the usual separators."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.formats.grid import HEADER_SEARCH_ROWS, find_header, table_below_header, table_named
from seqdiv.files.limits import MAX_LINE_BYTES, cells_fit, check_cells, check_columns
from seqdiv.files.table import Hints, Table

_SEPARATORS = ",\t;|"
_UNIT = "\x1f"  # stands in for a separator of several characters
_CELLS_A_BLOCK = 500_000


@dataclass(frozen=True)
class _Layout:
    separator: str
    above: list[list[str]]
    start: int
    width: int
    fit: tuple[int, int]


def read_delimited(text: bytes, source: str, hints: Hints) -> Table:
    """Read every cell as text. The separator is the one that brings out the most known column names."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
    known = hints.known
    layout = _best_layout(text, _SEPARATORS, known, len(hints.columns))
    if layout.fit[0] == 0 and _has_double_colons(text):
        text = text.replace(b"::", _UNIT.encode())
        layout = _best_layout(text, _UNIT, known, len(hints.columns))
    elif (layout.width == 1 and layout.fit[0] == 0 and hints.kind == "pairs") or layout.width < len(
        hints.columns
    ):
        layout = _best_layout(text, _SEPARATORS + " ", known, len(hints.columns))
    if layout.fit == (0, 0):
        raise InputError(f"{source} has no header row in its first {HEADER_SEARCH_ROWS} rows.")
    check_columns(layout.width, source)
    grid = _grid(text[layout.start :], source, layout)
    if hints.columns:
        table = table_named(grid, source, hints.columns)
    else:
        table = table_below_header(grid, source, layout.above, hints)
    return replace(table, decimal_comma=layout.separator == ";")


def _has_double_colons(text: bytes) -> bool:
    """Whether the first lines each have the same number of `::`, as in MovieLens, after a bare cell."""
    lines = [line for line in islice(io.BytesIO(text), HEADER_SEARCH_ROWS) if line.strip()]
    return len({line.count(b"::") for line in lines}) == 1 and re.match(rb"[^,;|\t]*::", lines[0]) is not None


def _best_layout(text: bytes, separators: str, known: Collection[str], named: int) -> _Layout:
    layouts = (
        _headerless_layout(text, separator, named) if named else _layout(text, separator, known)
        for separator in separators
    )
    return max(layouts, key=lambda layout: layout.fit)


def _first_rows(lines: list[bytes], separator: str) -> list[list[str]]:
    """Lines are read one by one: a title may hold a quote."""
    texts = (line.decode().replace("\r", " ") for line in lines)
    return [next(csv.reader([text], delimiter=separator, skipinitialspace=True)) for text in texts]


def _headerless_layout(text: bytes, separator: str, named: int) -> _Layout:
    """A separator fits by how many of the first rows it cuts into `named` cells, or else into more."""
    lines = [line.rstrip(b" \n") for line in islice(io.BytesIO(text), HEADER_SEARCH_ROWS)]
    widths = [len(row) for row in _first_rows(lines, separator)]
    fit = 1 + 2 * widths.count(named) + sum(width > named for width in widths) + (max(widths) > 1)
    return _Layout(separator, [], 0, max(widths), (0, fit if max(widths) else 0))


def _layout(text: bytes, separator: str, known: Collection[str]) -> _Layout:
    """Where the header would be with this separator."""
    lines = list(islice(io.BytesIO(text), HEADER_SEARCH_ROWS))
    rows = _first_rows(lines, separator)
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
    lines = text.count(b"\n")
    filled = len(text) - lines - text.count(layout.separator.encode())  # each byte could be a cell
    is_regular = _has_regular_quotes(text, layout.separator)
    if is_regular and not cells_fit(lines, layout.width, filled):
        lines = _unquoted_line_ends(text)
    check_cells(lines, layout.width, filled, source)

    if is_regular and layout.separator != " ":
        with suppress(pl.exceptions.PolarsError, OSError):
            grid = pl.read_csv(text, has_header=False, separator=layout.separator, infer_schema=False)
            if grid.width == layout.width:
                return grid
    if layout.separator not in ("\t", _UNIT):
        return _collected(_rows(text, source, layout, quoting=True), layout.width)
    try:
        return _collected(_rows(text, source, layout, quoting=layout.separator == "\t"), layout.width)
    except InputError:
        # Many programs write TSV without quoting, and then a quote is just a character.
        return _collected(_rows(text, source, layout, quoting=False), layout.width)


def _unquoted_line_ends(text: bytes) -> int:
    count, is_quoted = 0, False
    for start in range(0, len(text), 2**24):
        block = np.frombuffer(text[start : start + 2**24], np.uint8)
        inside = np.logical_xor.accumulate(block == ord('"')) ^ is_quoted
        count, is_quoted = count + int(np.count_nonzero((block == ord("\n")) & ~inside)), inside[-1]
    return count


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
                    f"{source}, row {number}: {len(row)} cells, but the table has {layout.width} columns. "
                    f"Put quotes around a cell that holds {layout.separator!r}."
                )
            yield row[: layout.width] + [""] * (layout.width - len(row))
            number += 1
    except csv.Error:
        raise InputError(
            f"{source}, row {number}: a cell opens with a quote, but does not end with one. "
            "Close the quote, and double any quote inside the cell."
        ) from None


def _collected(rows: Iterator[list[str]], width: int) -> pl.DataFrame:
    blocks = []
    while block := list(islice(rows, 1000 + _CELLS_A_BLOCK // width)):
        columns = enumerate(zip(*block, strict=True))
        blocks.append(pl.DataFrame([pl.Series(str(number), cells, pl.String) for number, cells in columns]))
    return pl.concat(blocks)

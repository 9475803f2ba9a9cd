"""Read the data sets' text and CSV files, and name the line when one is wrong."""

import codecs
import itertools
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import numpy.typing as npt
import polars as pl

from seqdiv.comparison.workload import Item
from seqdiv.errors import InputError
from seqdiv.files.reading import read_table
from seqdiv.files.table import Table, first_true, listed, quoted
from seqdiv.paper.datasets.ratings import RATING
from seqdiv.tables.cells.numbers import read_numbers
from seqdiv.tables.ids.keys import as_text
from seqdiv.tables.schema.columns import matching

_BYTE_ORDER_MARK = codecs.BOM_UTF8.decode("latin-1")
_LONGEST_QUOTE = 60


@contextmanager
def lines_of(path: Path, expected: str) -> Iterator[Iterator[str]]:
    """Yield the file's lines, less the blank ones. A `ValueError` in the block is blamed on the last one."""
    number, line = 0, ""

    def filled(lines: Iterator[str]) -> Iterator[str]:
        nonlocal number, line
        for line in lines:
            number += 1
            if text := line.removeprefix(_BYTE_ORDER_MARK).strip():
                yield text

    try:
        with path.open(encoding="latin-1") as file:
            lines = filled(file)
            if first := next(lines, None):
                yield itertools.chain([first], lines)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"{path}, line {number}: expected {expected}, but found {line.strip()[:_LONGEST_QUOTE]!r}. "
            "Use the data set's original file."
        ) from error
    if not first:
        raise InputError(f"{path} is empty. Download it again.")


def read_number_table(
    path: Path,
    expected: str,
    dtype: npt.DTypeLike,
    delimiter: str | None = None,
    columns: Sequence[int] | None = None,
) -> np.ndarray:
    """A table of numbers, split at white space unless a delimiter is given. It has two dimensions."""
    with lines_of(path, expected) as lines:
        return np.loadtxt(lines, dtype, comments=None, delimiter=delimiter, usecols=columns, ndmin=2)


def read_csv_ratings(path: Path, user: str, item: str, value: str) -> np.ndarray:
    table, (user, item, value) = _table_and_columns(path, user, item, value)
    rows = np.empty(len(table.frame), RATING)
    rows["user"], rows["item"] = _ids(table, user), _ids(table, item)
    rows["value"] = read_numbers(table, value)
    return rows


def read_csv_items(path: Path, item: str, categories: str, title: str | None = None) -> dict[int, Item]:
    """Categories are written `A|B` or `[27, 9]`. Without a column of titles an item goes by its id."""
    table, columns = _table_and_columns(path, item, categories, title or item)
    labels, titles = (as_text(table.frame[column]).fill_null("") for column in columns[1:])
    return {
        item_id: Item(name if title else f"item {name}", tuple(filter(None, re.split(r"\s*[][|,]\s*", cell))))
        for item_id, cell, name in zip(_ids(table, columns[0]).tolist(), labels, titles, strict=True)
    }


def _table_and_columns(path: Path, *names: str) -> tuple[Table, list[str]]:
    table = read_table(path, expect=names)
    columns = []
    for name in names:
        found = matching(table, [name])
        if len(found) != 1 or table.frame[found[0]].dtype.is_nested():
            raise InputError(
                f"{path} needs one column {name!r} of plain values, but has {listed(table.frame.columns)}. "
                "Use the data set's original file."
            )
        columns += found
    return table, columns


def _ids(table: Table, column: str) -> np.ndarray:
    cells = as_text(table.frame[column]).fill_null("")
    ids = cells.cast(pl.Int64, strict=False)
    if (row := first_true(ids.is_null())) is not None:
        raise table.error(
            row,
            f"{quoted(cells[row])} in column {quoted(column)} is not a whole number. Use the original file.",
        )
    return ids.to_numpy()

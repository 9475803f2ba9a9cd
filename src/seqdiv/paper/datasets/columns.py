"""Ratings and items from the data sets' CSV files, whose columns are found by name."""

import re
from pathlib import Path

import numpy as np
import polars as pl

from seqdiv.comparison.workload import Item
from seqdiv.errors import InputError
from seqdiv.files.reading import read_table
from seqdiv.files.table import Table, first_true, listed, quoted
from seqdiv.paper.datasets.ratings import RATING
from seqdiv.tables.cells.numbers import read_numbers
from seqdiv.tables.ids.keys import as_text
from seqdiv.tables.schema.columns import matching


def read_csv_ratings(path: Path, user: str, item: str, value: str) -> np.ndarray:
    table, (user, item, value) = _read(path, user, item, value)
    rows = np.empty(len(table.frame), RATING)
    rows["user"], rows["item"], rows["value"] = (
        _ids(table, user),
        _ids(table, item),
        read_numbers(table, value),
    )
    return rows


def read_csv_items(path: Path, item: str, categories: str, title: str | None = None) -> dict[int, Item]:
    """Categories are written `A|B` or `[27, 9]`. Without a column of titles an item goes by its id."""
    table, columns = _read(path, item, categories, title or item)
    labels, titles = (as_text(table.frame[column]).fill_null("") for column in columns[1:])
    return {
        item_id: Item(name if title else f"item {name}", tuple(filter(None, re.split(r"\s*[][|,]\s*", cell))))
        for item_id, cell, name in zip(_ids(table, columns[0]).tolist(), labels, titles, strict=True)
    }


def _read(path: Path, *names: str) -> tuple[Table, list[str]]:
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

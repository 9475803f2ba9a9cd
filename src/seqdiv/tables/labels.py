"""Read a column of categories: lists, or text such as `a|b`, `a, b`, `a;b` and `["a", "b"]`."""

import numpy as np
import polars as pl
from scipy import sparse

from seqdiv.errors import InputError
from seqdiv.files.table import Table, quoted
from seqdiv.tables.keys import as_text, factorize

_UNIT = "\x1f"  # ASCII's own separator, which no label holds
_BRACKETED = r"""(?s)^(\[[^\[\]]*\]|\{[^{}]*\}|[\[({]\s*["'].*["'],?\s*[\])}])$"""
_QUOTED_OR_BARE = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^,;|\s][^,;|]*"""


def read_labels(table: Table, column: str) -> tuple[sparse.csr_array, np.ndarray]:
    """A 0/1 matrix with a row for each distinct cell, and each table row's index in it."""
    cells = table.frame[column]
    if isinstance(cells.dtype, pl.Array):
        cells = cells.arr.to_list()
    is_list = isinstance(cells.dtype, pl.List)
    scalars = cells.head(0).explode() if is_list else cells
    if scalars.dtype.is_nested() or scalars.dtype in (pl.Object, pl.Binary):
        raise InputError(
            f"{table.source}: column {quoted(column)} holds {cells.dtype}. "
            "Categories are lists of labels, or text such as 'Drama|Comedy'."
        )
    if is_list:
        members, distinct = factorize(cells.cast(pl.List(pl.String)).list.join(_UNIT))
        lists = distinct.fill_null("").str.split(_UNIT)
    else:
        members, distinct = factorize(cells)
        lists = _split(as_text(distinct).fill_null("").str.strip_chars())

    # Splitting gives each cell one label at least, so labels and owners line up.
    owners = np.repeat(np.arange(len(lists)), lists.list.len().to_numpy())
    labels = _evened(lists.explode()) if len(lists) else pl.Series(dtype=pl.String)
    filled = labels != ""
    indices, names = factorize(labels.filter(filled))
    owners = owners[filled.to_numpy()]
    if (
        set(names.head(3)) in ({"0", "1"}, {"0.0", "1.0"}, {"true", "false"})
        and np.bincount(owners).min() > 2
    ):
        raise InputError(
            f"{table.source}: column {quoted(column)} holds flags, not labels. "
            f"List each item's categories, or pass the flags with {table.option('embedding')}."
        )
    shape = (len(lists), max(len(names), 1))
    return sparse.csr_array((np.ones(len(indices), bool), (owners, indices)), shape=shape), members


def _evened(labels: pl.Series) -> pl.Series:
    """One spelling for "Drama", " DRAMA" and "drama.", and for the forms that Unicode has of a letter."""
    indices, distinct = factorize(labels)
    distinct = distinct.str.normalize("NFKC").str.strip_chars().str.to_lowercase()
    return distinct.str.replace(r"(\w)\.$", "${1}").gather(indices)


def _split(cells: pl.Series) -> pl.Series:
    """Split each cell at its strongest separator: a bar, else a semicolon, else a comma."""
    cell = pl.col("cell")
    frame = cells.to_frame("cell")
    # Beside "Food, Drink|Travel", the cell "Food, Drink" is one label.
    whole_labels = pl.concat(
        [cells.filter(cells.str.contains(mark, literal=True)).str.split(mark).explode() for mark in "|;"]
    ).str.strip_chars()
    lists = (
        pl.when(cell.str.contains(_BRACKETED))
        .then(_inside_brackets(cell))
        .when(cell.str.contains("|", literal=True))
        .then(cell.str.split("|"))
        .when(cell.is_in(whole_labels.unique().implode()))
        .then(cell.str.split(_UNIT))
        .when(cell.str.contains(";", literal=True))
        .then(cell.str.split(";"))
        .otherwise(cell.str.split(","))
    )
    return frame.select(lists).to_series()


def _inside_brackets(cell: pl.Expr) -> pl.Expr:
    inside = cell.str.slice(1).str.head(-1)
    # NumPy prints an array of numbers without commas.
    inside = (
        pl.when(inside.str.contains(r"^[\d\s]+$")).then(inside.str.replace_all(r"\s+", ",")).otherwise(inside)
    )
    unquoted = pl.element().str.replace(r"""(?s)^["'](.*)["']$""", "${1}")
    return inside.str.extract_all(_QUOTED_OR_BARE).list.eval(unquoted).list.join(_UNIT).str.split(_UNIT)

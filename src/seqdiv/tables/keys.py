"""Group keys and item ids: number them, and match them across tables."""

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.table import Table, first_true, quoted


def read_keys(table: Table, column: str) -> tuple[np.ndarray, pl.Series]:
    """Number a column of groups or ids in order of first appearance.

    Returns:
        Each row's number, and the distinct keys as text, so that 7, 7.0 and "7" match but "007" does not.

    Raises:
        InputError: A cell is empty, or the column cannot hold keys.
    """
    cells = table.frame[column]
    if cells.dtype.is_nested() or cells.dtype == pl.Object:
        raise InputError(
            f"{table.source}: column {quoted(column)} holds lists or objects. "
            "Give one row an item, with text or whole numbers for groups and ids."
        )
    numbers, distinct = factorize(cells)
    keys = as_text(distinct)
    if (empty := first_true(keys.fill_null("") == "")) is not None:
        row = int(np.argmax(numbers == empty))
        raise table.error(row, f"column {quoted(column)} is empty. Fill it in, or delete the row.")
    return numbers, keys


def as_text(keys: pl.Series) -> pl.Series:
    """Keys of any type as text. A float column, as pandas makes of integers with a gap, loses its ".0"."""
    if keys.dtype.is_float():
        return keys.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if keys.dtype == pl.Binary:
        return keys.bin.encode("hex")
    if keys.dtype == pl.Duration:
        return keys.to_physical().cast(pl.String)
    return keys.cast(pl.String)


def factorize(cells: pl.Series) -> tuple[np.ndarray, pl.Series]:
    """Each cell's index among the distinct cells, and those cells in order of first appearance."""
    if cells.dtype == pl.Null:
        cells = cells.cast(pl.String)
    distinct = cells.unique(maintain_order=True)
    return positions_in(distinct, cells), distinct


def positions_in(distinct: pl.Series, cells: pl.Series) -> np.ndarray:
    """Each cell's index in `distinct`, or -1 if it is not there."""
    index = distinct.to_frame("key").with_row_index("at")
    found = cells.to_frame("key").join(index, on="key", how="left", nulls_equal=True, maintain_order="left")
    return found["at"].cast(pl.Int64).fill_null(-1).to_numpy()


def first_repeat(numbers: np.ndarray) -> tuple[int, int] | None:
    """The first row whose number an earlier row has, and that earlier row."""
    ordered = np.sort(numbers)
    if not (ordered[1:] == ordered[:-1]).any():
        return None
    row = int(pl.Series(numbers).is_first_distinct().not_().arg_true()[0])
    return row, int(np.argmax(numbers == numbers[row]))

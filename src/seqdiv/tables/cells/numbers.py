"""Read a column of numbers, also as spreadsheets in other countries spell them."""

import numpy as np
import polars as pl

from seqdiv.files.table import Table, first_true, quoted
from seqdiv.tables.cells.printed import MISSING, without_type_names

_WITH_POINT = r"^[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?$"
_WITH_COMMA = r"^[-+]?(\d*|[1-9]\d{0,2}([. ']\d{3})+)(,\d+)?([eE][-+]?\d+)?$"


def read_numbers(
    table: Table, column: str, *, mask: float | None = None, blank: float | None = None, if_empty: str = ""
) -> np.ndarray:
    """A column as finite float64, whether it holds numbers or text.

    Args:
        mask: An infinity to let through, because it marks an item as masked.
        blank: The number for an empty cell, which is otherwise an error.
        if_empty: A sentence to end that error with.

    Raises:
        InputError: A cell is empty, not a number, ambiguous, NaN or infinite. The message names the row.
    """
    cells = table.column(column)
    if cells.dtype.is_numeric() or cells.dtype in (pl.Boolean, pl.Null):
        numbers = cells.cast(pl.Float64)
    elif isinstance(cells.dtype, pl.String | pl.Categorical | pl.Enum):
        numbers = _from_text(table, column, cells.cast(pl.String))
    else:
        numbers = pl.repeat(None, len(cells), dtype=pl.Float64, eager=True)

    if blank is not None:
        numbers = numbers.zip_with(~is_missing(cells), pl.Series([blank]))
    usable = numbers.is_finite() if mask is None else numbers.is_finite() | (numbers == mask)
    if (row := first_true(~usable.fill_null(False))) is not None:
        [cell] = cells.slice(row, 1).to_list()
        found = "is empty" if cell is None else f"holds {quoted(cell)}, which is not a finite number"
        remedy = "" if mask is None else f", or {mask} to send the item to the end"
        more = f" {if_empty}" if if_empty and is_missing(cells.slice(row, 1))[0] else ""
        raise table.error(row, f"column {quoted(column)} {found}. Put a number there{remedy}.{more}")
    return numbers.to_numpy()


def is_missing(cells: pl.Series) -> pl.Series:
    """Whether each cell is empty, NaN, or a word such as NA."""
    if cells.dtype == pl.String:
        return cells.is_in([*MISSING, "", "missing"]).fill_null(True)
    return cells.is_nan().fill_null(True) if cells.dtype.is_float() else cells.is_null()


def holds_fractions(cells: pl.Series) -> bool:
    """Whether the first cells are numbers, and not all whole."""
    cells = cells.head(1000)
    if cells.dtype == pl.String:
        return cells.str.contains(r"^[-+]?\d*[.,]\d*[1-9]\d*([eE][-+]?\d+)?\s*%?$").any()
    return cells.dtype.is_numeric() and (cells.cast(pl.Float64).drop_nans() % 1 != 0).any()


def may_hold_numbers(cells: pl.Series) -> bool:
    """Whether a column's type, or else its first cells, could be those of numbers."""
    if cells.dtype == pl.String and len(cells):
        return cells.head(1000).str.contains(r"^\s*[-+.,]*\d[-+\d.,eE\s%]*$").any()
    return cells.dtype.is_numeric() or cells.is_empty()


def _from_text(table: Table, column: str, text: pl.Series) -> pl.Series:
    """One decimal mark must fit the whole column. A cell that it does not fit becomes null."""
    numbers = _parsed(text)
    if numbers.null_count() == text.null_count():
        return numbers
    text = without_type_names(text.str.normalize("NFKC").str.strip_chars())
    text = text.str.replace(r"^\[\s*([^\s,]*)\s*\]$", "${1}")  # an array of one number
    text = text.zip_with(~is_missing(text), _NULL)
    text = text.str.replace_all("\N{MINUS SIGN}", "-").str.replace_all("\N{RIGHT SINGLE QUOTATION MARK}", "'")
    scale = 1 + 99 * text.str.ends_with("%").cast(pl.Float64)
    text = text.str.replace(r"\s*%$", "")

    by_point = _parsed(text.str.replace_all(r"[, ']", "").zip_with(text.str.contains(_WITH_POINT), text))
    comma_text = text.str.replace_all(r"[. ']", "").str.replace(",", ".")
    by_comma = _parsed(
        comma_text.zip_with(text.str.contains(_WITH_COMMA) | text.str.contains("(?i)inf"), _NULL)
    )
    if table.is_batch:  # the rest of the column is out of sight, so a point is a decimal mark
        by_point = by_point.fill_null(by_comma)
        by_comma = by_comma.zip_with(text.str.contains(",").fill_null(False), by_point)
    elif by_point.null_count() != by_comma.null_count():
        return min(by_point, by_comma, key=pl.Series.null_count) / scale
    elif table.decimal_comma:
        return by_comma / scale
    if by_point.null_count() == text.null_count() and (row := first_true(by_point != by_comma)) is not None:
        raise table.error(
            row,
            f"{quoted(text[row])} in column {quoted(column)} could be {by_point[row]:g} or "
            f"{by_comma[row]:g}. Write it with a decimal point and no thousands separator.",
        )
    return by_point / scale


_NULL = pl.Series([None], dtype=pl.String)


def _parsed(text: pl.Series) -> pl.Series:
    return text.cast(pl.Float64, strict=False)

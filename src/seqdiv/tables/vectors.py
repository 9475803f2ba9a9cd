"""Read embeddings from a column: lists of numbers, or text such as `[0.1, 0.2]` and `0.1 0.2`."""

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.limits import MAX_DIMENSIONS
from seqdiv.files.table import Table, first_true, quoted


def read_vector_column(table: Table, column: str) -> np.ndarray:
    """A matrix with a row for each row of the table."""
    cells = table.frame[column]
    if cells.is_empty():
        return np.empty((0, 1), np.float32)
    if isinstance(cells.dtype, pl.Array):
        cells = cells.arr.to_list()
    elif isinstance(cells.dtype, pl.String | pl.Categorical | pl.Null):
        cells = _split(cells.cast(pl.String))
    if not isinstance(cells.dtype, pl.List) or not _holds_numbers(cells.head(0).explode().dtype):
        raise InputError(
            f"{table.source}: column {quoted(column)} holds {cells.dtype}. "
            "An embedding is a list of numbers, or text such as '[0.1, 0.2]'."
        )

    lengths = cells.list.len().fill_null(0)
    if (row := first_true(lengths == 0)) is not None:
        raise table.error(row, f"column {quoted(column)} is empty. Every item needs a vector.")
    usual = lengths.mode().max()
    if (row := first_true(lengths != usual)) is not None:
        raise table.error(
            row,
            f"the vector in column {quoted(column)} has {lengths[row]} numbers, but others have {usual!r}. "
            "Embed every item with the same model.",
        )
    check_dimensions(lengths[0], table.source)

    flat = cells.explode()
    numbers = flat if flat.dtype == pl.Float32 else flat.cast(pl.Float64, strict=False)
    if (at := first_true(~numbers.is_finite().fill_null(False))) is not None:
        raise table.error(
            at // lengths[0],
            f"the vector in column {quoted(column)} holds {quoted(flat[at])}, which is not a finite number. "
            "Write each vector in full.",
        )
    return numbers.to_numpy().reshape(len(cells), -1)


def check_dimensions(dimensions: int, source: str) -> None:
    """Refuse vectors that are longer than the limit."""
    if dimensions > MAX_DIMENSIONS:
        raise InputError(
            f"{source}: the vectors have {dimensions:,} dimensions; the limit is {MAX_DIMENSIONS:,}. "
            "Check that there is one vector a row."
        )


def _holds_numbers(dtype: pl.DataType) -> bool:
    return dtype.is_numeric() or dtype in (pl.String, pl.Boolean, pl.Null)


def _split(text: pl.Series) -> pl.Series:
    text = text.str.strip_chars("[](){} \t\n")
    # A comma is a decimal mark only where something else parts the numbers: "0,1;0,2" or "0,1 0,2".
    has_decimal_comma = text.str.contains(r"[;|]|^[^,\s]+,\d\S*\s+[^,\s]+,\d") & ~text.str.contains(
        ".", literal=True
    )
    text = text.str.replace_all(",", ".", literal=True).zip_with(has_decimal_comma.fill_null(False), text)
    return text.str.extract_all(r"[^,;|\s]+")

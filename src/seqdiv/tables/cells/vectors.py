"""Read embeddings from a column: lists of numbers, or text such as `[0.1, 0.2]` and `0.1 0.2`."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.limits import MAX_DIMENSIONS
from seqdiv.files.table import Table, first_true, quoted
from seqdiv.spelling import option
from seqdiv.tables.cells.numbers import read_numbers
from seqdiv.tables.cells.printed import without_type_names


def read_vectors_in(table: Table, columns: Sequence[str], metric: str | None = None) -> np.ndarray:
    """A vector for each row of the table, from a column of vectors or a column for each dimension."""
    check_dimensions(len(columns), table.source)
    blocks = [
        read_vector_column(_unpacked(table, column) if metric == "hamming" else table, column)
        if len(columns) == 1 or table.column(column).dtype.is_nested()
        else read_numbers(table, column)
        for column in columns
    ]
    vectors = blocks[0] if len(blocks) == 1 else np.column_stack(blocks)
    # Whole numbers get back the type by which the core knows bits and bytes.
    for dtype in [np.bool_] * (metric == "hamming") + [np.uint8, np.int8]:
        with np.errstate(invalid="ignore"):
            if all((rows.astype(dtype) == rows).all() for rows in (vectors[:1], vectors)):
                return vectors.astype(dtype)
    return vectors


def _unpacked(table: Table, column: str) -> Table:
    """The table with bytes, and text such as `0110`, as lists of numbers."""
    cells = table.column(column)
    if cells.dtype == pl.Binary:
        cells = cells.cast(pl.List(pl.UInt8))
    elif cells.dtype == pl.String:
        cells = cells.str.replace_all("", " ").zip_with(cells.str.contains("^[01]+$").fill_null(False), cells)
    return Table(cells.to_frame(column), table.source, name_row=table.place)


def holds_vectors(cells: pl.Series) -> bool:
    """Whether a column has several numbers in a cell."""
    return cells.dtype.is_nested() or (
        cells.dtype == pl.String and cells.head(100).str.contains(r"[\[\s]").any()
    )


def check_matrix(vectors: np.ndarray, tables: list[Table]) -> Table:
    """Check vectors that were given by themselves, and find the first table that has a row for each."""
    name = option("embeddings")
    if vectors.ndim != 2 or vectors.dtype.kind not in "fiub":
        raise InputError(
            f"{name} has shape {vectors.shape} and type {vectors.dtype}. It needs a row of numbers an item."
        )
    check_dimensions(vectors.shape[1], name)
    table = next((table for table in tables if len(table.frame) == len(vectors)), None)
    if table is None:
        sizes = " and ".join(f"{table.source} has {len(table.frame):,}" for table in tables)
        raise InputError(
            f"{name} has {len(vectors):,} rows, but {sizes}. Give a vector for each row, "
            f"or list the items of a corpus in {option('items')}."
        )
    # A row's extremes show NaN and infinity without a mask as large as the matrix.
    finite = np.isfinite(vectors.max(axis=1, initial=0)) & np.isfinite(vectors.min(axis=1, initial=0))
    if not finite.all():
        row = int(finite.argmin())
        raise table.error(
            row, f"its vector, at index {row} of {name}, holds NaN or infinity. Embed it again."
        )
    return table


def read_vector_column(table: Table, column: str) -> np.ndarray:
    """A matrix with a row for each row of the table."""
    cells = table.column(column)
    if cells.is_empty():
        return np.empty((0, 1), np.float32)
    if isinstance(cells.dtype, pl.Array):
        cells = cells.arr.to_list()
    elif isinstance(cells.dtype, pl.String | pl.Categorical | pl.Null):
        cells = _split(cells.cast(pl.String))
    if not isinstance(cells.dtype, pl.List) or not _holds_numbers(cells.head(0).explode().dtype):
        raise InputError(
            f"{table.source}: column {quoted(column)} holds {cells.dtype}. "
            "An embedding is a list of numbers, or text such as '[0.1, 0.2]'. "
            f"Bytes need {option('metric', 'hamming')}."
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
    text = without_type_names(text.str.strip_chars()).str.strip_chars("[](){} \t\n")
    if text.head(100).str.contains(r"\df-?\d").any():  # Julia writes 0.5f0
        text = text.str.replace_all(r"(\d)f(-?\d)", "${1}e${2}")
    # A comma is a decimal mark only where something else parts the numbers: "0,1;0,2" or "0,1 0,2".
    has_decimal_comma = text.str.contains(r"[;|]|^[^,\s]+,\d\S*\s+[^,\s]+,\d") & ~text.str.contains(
        ".", literal=True
    )
    text = text.str.replace_all(",", ".", literal=True).zip_with(has_decimal_comma.fill_null(False), text)
    return text.str.extract_all(r"[^,;|\s]+")

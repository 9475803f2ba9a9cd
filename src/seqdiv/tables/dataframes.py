"""See a pandas, Polars or Arrow table as a `Table`. pandas goes through NumPy, so it needs no PyArrow."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import narwhals as nw
import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.table import Table, first_line
from seqdiv.tables.columns import USUAL_NAMES, plain
from seqdiv.tables.values import column_of

_PLAIN_TYPES = frozenset([type(None), str, int, float, bool, dict])


def is_frame(value: object) -> bool:
    """Whether a value is a data frame of a kind that Narwhals knows."""
    return nw.dependencies.is_into_dataframe(value)


def as_frame(native: Any, name: str) -> nw.DataFrame[Any]:
    """The Narwhals view of the argument called `name`."""
    try:
        return nw.from_native(native, eager_only=True)
    except TypeError:
        raise InputError(
            f"{name} must be a pandas, Polars or Arrow table; got {type(native).__name__}. "
            "Load a file or collect a lazy frame first, and use seqdiv.integrations.spark for Spark."
        ) from None
    except nw.exceptions.DuplicateError:
        raise InputError(f"{name} has two columns of the same name. Rename one.") from None


def as_table(native: Any, name: str, expect: Iterable[str]) -> Table:
    """Convert only the columns that could play a role. The others are there by name, for messages."""
    frame = as_frame(native, name)
    if frame.implementation.is_polars():
        return Table(frame.to_native(), name, from_file=False)
    wanted = {plain(column) for column in chain(expect, *USUAL_NAMES.values())}
    columns = {}
    for column in frame.columns:
        if plain(str(column)) in wanted:
            columns[str(column)] = _converted(frame.get_column(column), name)
        else:
            columns[str(column)] = pl.repeat(None, len(frame), eager=True)
    if frame.implementation.is_pandas():
        # Named levels of the index serve as columns, as after set_index("movieId").
        for level in native.index.names:
            if isinstance(level, str) and plain(level) in wanted and level not in columns:
                columns[level] = _from_pandas(native.index.get_level_values(level).to_series())
    return Table(pl.DataFrame(columns), name, from_file=False)


def _converted(column: nw.Series[Any], name: str) -> pl.Series:
    try:
        return _from_pandas(column.to_native()) if column.implementation.is_pandas() else column.to_polars()
    except (pl.exceptions.PolarsError, TypeError, ValueError) as error:
        raise InputError(f"{name}: column {column.name!r} cannot be read ({first_line(error)}).") from None


def _from_pandas(column: Any) -> pl.Series:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iufb":
        return pl.Series(column.to_numpy())
    if getattr(column.dtype, "storage", "") == "pyarrow":
        return pl.Series(column)
    cells: list[Any] = [
        None if is_missing else cell
        for cell, is_missing in zip(column.tolist(), column.isna().tolist(), strict=True)
    ]
    if cells and all(_is_vector(cell) and len(cell) == len(cells[0]) for cell in cells):
        return pl.Series(np.stack(cells))
    return column_of("", [_plain_value(cell) for cell in cells])


def _is_vector(cell: object) -> bool:
    return isinstance(cell, np.ndarray) and cell.ndim == 1 and cell.size > 0 and cell.dtype.kind == "f"


def _plain_value(cell: Any) -> Any:
    """A cell in the types that JSON has."""
    if hasattr(cell, "tolist"):
        cell = cell.tolist()
    if type(cell) in _PLAIN_TYPES or (type(cell) is list and _PLAIN_TYPES.issuperset(map(type, cell))):
        return cell
    if isinstance(cell, set | frozenset):
        cell = sorted(cell, key=str)
    if isinstance(cell, list | tuple):
        return [_plain_value(part) for part in cell]
    return str(cell)

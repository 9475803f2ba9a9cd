"""Make a Polars column from Python's objects."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.values import column_of
from seqdiv.tables.ids.keys import Keys, as_text, can_be_keys, kind_of

_JSON_TYPES = frozenset([type(None), str, int, float, bool])


def column_from(values: Sequence[Any]) -> pl.Series:
    """As `column_of`, for any objects. Bytes, decimals and times keep their types if they fill the column."""
    if len(values) and all(_is_vector(cell) and len(cell) == len(values[0]) for cell in values):
        return pl.Series(np.stack(values))
    cells = [_unwrapped(value) for value in values]
    kinds = set(map(type, cells)) - {type(None)}
    if len(kinds) == 1 and kinds <= {bytes, Decimal, date, datetime}:
        with suppress(pl.exceptions.PolarsError, TypeError, ValueError, RuntimeError, OverflowError):
            return pl.Series(cells)
    return column_of("", cells if kinds <= _JSON_TYPES else [_as_json(cell) for cell in cells])


def as_keys(ids: list[Any], name: str) -> Keys:
    """Python's values as keys."""
    by_type = len(set(map(type, ids))) == 1
    columns = [column_from(ids)] if by_type else [column_from([id]) for id in ids]
    if not all(map(can_be_keys, columns)) or any(cells.has_nulls() for cells in columns):
        raise InputError(f"{name} must hold single ids, such as numbers or text; got {ids!r:.60}.")
    texts = pl.concat([pl.Series(dtype=pl.String), *map(as_text, columns)])
    return Keys(texts, "text" if not by_type else "bytes" if holds_uuids(ids) else kind_of(columns[0].dtype))


def holds_uuids(values: Sequence[Any]) -> bool:
    return isinstance(_unwrapped(next((value for value in values if value is not None), None)), UUID)


def _is_vector(cell: object) -> bool:
    return isinstance(cell, np.ndarray) and cell.ndim == 1 and cell.size > 0 and cell.dtype.kind == "f"


def _unwrapped(cell: Any) -> Any:
    """The Python value in a scalar or an array of NumPy, pandas or Arrow."""
    if type(cell) in _JSON_TYPES:
        return cell
    if isinstance(cell, np.datetime64):
        return cell.astype("datetime64[us]").item()
    for method in ("to_pydatetime", "as_py", "tolist"):
        if hasattr(cell, method):
            cell = getattr(cell, method)()
            break
    if isinstance(cell, datetime) and cell.tzinfo:
        return cell.astimezone(UTC).replace(tzinfo=None)
    return bytes(cell) if isinstance(cell, bytearray | memoryview) else cell


def _as_json(cell: Any) -> Any:
    """A cell in the types that JSON has."""
    cell = _unwrapped(cell)
    if type(cell) in _JSON_TYPES or (type(cell) is list and _JSON_TYPES.issuperset(map(type, cell))):
        return cell
    if hasattr(cell, "asDict") or hasattr(cell, "_asdict"):  # a row of Spark, or a named tuple
        cell = cell.asDict() if hasattr(cell, "asDict") else cell._asdict()
    if isinstance(cell, Mapping):
        return {str(key): _as_json(value) for key, value in cell.items()}
    if isinstance(cell, list | tuple | set | frozenset):
        return [_as_json(part) for part in (cell if isinstance(cell, Sequence) else sorted(cell, key=str))]
    return as_text(pl.Series([cell]))[0] if isinstance(cell, bytes | date) else str(cell)


def flattened(lists: pl.Series) -> tuple[np.ndarray, pl.Series]:
    """The length of each list, and all their entries."""
    lengths = lists.list.len().fill_null(0)
    filled = lists if (lengths > 0).all() else lists.filter(lengths > 0)
    cells = filled.explode() if len(filled) else pl.Series(dtype=lists.dtype.inner)  # type: ignore[attr-defined]
    return lengths.cast(pl.Int64).to_numpy(), cells

"""Give ranked rows back to a Python caller, in the form of the table that they came from."""

from collections.abc import Mapping
from typing import Any

import narwhals as nw
import numpy as np
import polars as pl

from seqdiv.tables.candidates import Candidates
from seqdiv.tables.rank_rows import renamed_columns, with_added


def native_rows(
    native: Any, candidates: Candidates, flat_rows: np.ndarray, added: dict[str, pl.Series]
) -> Any:
    """Some rows of `native`, which is as `dataframes.collected` gives it, with more columns."""
    rows, nesting = candidates.rows[flat_rows], candidates.nesting
    if isinstance(native, pl.DataFrame):
        return with_added(candidates.table.frame[rows], added)
    names = {column: column for column in _names_in(native)}
    renamed = renamed_columns(candidates.table.frame.columns if nesting else names, added)
    if nesting is not None and nesting.owners is not None:
        new = [name for name in candidates.table.frame.columns if name not in nesting.outer.values()]
        inner = {renamed.get(name, name): candidates.table.column(name).gather(rows) for name in new}
        names = {name: nesting.outer.get(name, name) for name in names if name not in nesting.lists}
        rows, added = nesting.owners[rows], inner | added
    names = {old: renamed.get(new, new) for old, new in names.items()}
    if isinstance(native, list):
        return _records(native, rows, names, added)
    if nw.dependencies.is_pandas_like_dataframe(native):
        return _pandas_rows(native, rows, names, added)
    return _arrow_rows(native, rows, names, added)


def _names_in(native: Any) -> list[Any]:
    if isinstance(native, list):
        return [key for record in native for key in record]
    return list(native.columns if nw.dependencies.is_pandas_like_dataframe(native) else native.column_names)


def _records(
    records: list[Mapping[Any, Any]], rows: np.ndarray, names: dict[Any, Any], added: dict[str, pl.Series]
) -> list[dict[Any, Any]]:
    return [
        {names[key]: value for key, value in records[row].items() if key in names} | more
        for row, more in zip(rows.tolist(), pl.DataFrame(added).to_dicts(), strict=True)
    ]


def _pandas_rows(frame: Any, rows: np.ndarray, names: dict[Any, Any], added: dict[str, pl.Series]) -> Any:
    result = frame.iloc[rows, [column in names for column in frame.columns]].rename(columns=names)
    for name, cells in added.items():
        values = (
            cells.to_numpy() if cells.dtype.is_numeric() else np.fromiter(cells.to_list(), object, len(cells))
        )
        result.insert(len(result.columns), name, values)
    return result


def _arrow_rows(table: Any, rows: np.ndarray, names: dict[Any, Any], added: dict[str, pl.Series]) -> Any:
    import pyarrow as pa

    fields = [table.field(old).with_name(new) for old, new in names.items()]
    columns = [_taken(table[name], rows) for name in names]
    more = pl.DataFrame(added).to_arrow()
    schema = pa.schema([*fields, *more.schema], table.schema.metadata)
    return pa.Table.from_arrays([*columns, *more.columns], schema=schema)


def _taken(column: Any, rows: np.ndarray) -> Any:
    import pyarrow as pa

    try:
        return column.take(rows)
    except pa.ArrowNotImplementedError:  # PyArrow takes no rows of views, such as string_view
        return pa.array([column[row].as_py() for row in rows.tolist()], column.type)

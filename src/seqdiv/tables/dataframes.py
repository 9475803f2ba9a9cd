"""See a Python caller's table as a `Table`, and give ranked rows back in the same form."""

import multiprocessing
import os
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from typing import Any, Self

import narwhals as nw
import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.limits import check_cells, check_columns
from seqdiv.files.names import plain
from seqdiv.files.table import Table, first_line
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.cells.python_values import column_from, holds_uuids
from seqdiv.tables.rank_rows import renamed_columns, with_added
from seqdiv.tables.schema.usual_names import USUAL_NAMES

_UNREADABLE = (pl.exceptions.PolarsError, pl.exceptions.PanicException, TypeError, ValueError)
_TRIAL_SECONDS = 3
_polars_works_in: int | None = None
"""The process that first read a table."""


def is_frame(value: object) -> bool:
    """Whether a value is a table of a kind that `as_table` takes, and not a list of ids."""
    if isinstance(value, list | tuple):
        return bool(value) and all(map(_is_record, value))
    if nw.dependencies.is_into_series(value):
        return False
    return isinstance(value, pl.LazyFrame) or _is_pandas(value) or hasattr(value, "__arrow_c_stream__")


def _refuse_a_fork() -> None:
    """Polars' threads do not survive a fork, and a child that needs them waits for ever."""
    global _polars_works_in
    if _polars_works_in == os.getpid():
        return
    is_stuck = _polars_works_in is not None
    if not is_stuck and multiprocessing.parent_process() is not None:  # whose own use of Polars is unknown
        trial = threading.Thread(target=pl.LazyFrame({"a": [1, 1]}).unique().collect, daemon=True)
        trial.start()
        trial.join(_TRIAL_SECONDS)
        is_stuck = trial.is_alive()
    if is_stuck:
        raise RuntimeError(
            "Tables cannot be read in a process that was forked after its parent used Polars, as rank_table "
            'does. Start the workers with multiprocessing.get_context("spawn"), or use threads.'
        )
    _polars_works_in = os.getpid()


def collected(native: Any, name: str) -> Any:
    """A table that can be read more than once: of Polars, pandas or PyArrow, or a list of records."""
    _refuse_a_fork()
    if isinstance(native, pl.LazyFrame):
        return native.collect()
    if isinstance(native, pl.DataFrame) or _is_pandas(native) or (isinstance(native, list) and not native):
        return native
    if not is_frame(native):
        raise InputError(
            f"{name} must be a table: a data frame, an Arrow stream or a list of dicts; got "
            f"{type(native).__name__}. Load a file first, and use seqdiv.integrations.spark for Spark."
        )
    if isinstance(native, list | tuple):
        return [record.asDict() if hasattr(record, "asDict") else record for record in native]
    import pyarrow as pa

    return native if isinstance(native, pa.Table) else pa.RecordBatchReader.from_stream(native).read_all()


def as_table(native: Any, name: str, expect: Iterable[str] = ()) -> Table:
    """The argument called `name`. Only columns with usual names or in `expect` are sure to be in `frame`."""
    native = collected(native, name)
    if isinstance(native, pl.DataFrame):
        objects = {
            column: native[column].to_list() for column, dtype in native.schema.items() if dtype == pl.Object
        }
        return _LazyTable(
            native,
            name,
            from_file=False,
            uuids=[column for column, cells in objects.items() if holds_uuids(cells)],
            convert=lambda column: (
                column_from(objects[column]) if column in objects else native[column].alias("")
            ),
        )
    columns = _columns_of(native, name)
    placeholder = pl.repeat(None, len(native), eager=True)
    uuids: list[str] = []

    def convert(column: str) -> pl.Series:
        try:
            cells, are_uuids = columns[column]()
        except _UNREADABLE as error:
            raise InputError(f"{name}: column {column!r} cannot be read ({first_line(error)}).") from None
        uuids.extend([column] * are_uuids)
        return cells.alias("")

    wanted = {plain(column) for column in chain(expect, *USUAL_NAMES.values())}
    ready = {column: convert(column) for column in columns if plain(column) in wanted}
    frame = pl.DataFrame({column: ready.get(column, placeholder) for column in columns})
    return _LazyTable(frame, name, from_file=False, uuids=uuids, convert=convert, ready=ready)


@dataclass(frozen=True, eq=False)
class _LazyTable(Table):
    """Converts a column when it is asked for, so that unused ones cost nothing and may hold anything."""

    convert: Callable[[str], pl.Series] = pl.Series
    ready: dict[str, pl.Series] = field(default_factory=dict)

    def column(self, name: str) -> pl.Series:
        if name in self.derived:
            return super().column(name)
        if name not in self.ready:
            self.ready[name] = self.convert(name)
        return self.ready[name]

    def with_cells(self, column: str, cells: pl.Series) -> Self:
        return replace(super().with_cells(column, cells), ready=self.ready | {column: cells})


def _is_record(value: object) -> bool:
    return isinstance(value, Mapping) or hasattr(value, "asDict")


def _is_pandas(value: object) -> bool:
    return nw.dependencies.is_pandas_like_dataframe(value)


Column = tuple[pl.Series, bool]
"""Cells, and whether they were UUIDs."""


def _columns_of(native: Any, name: str) -> dict[str, Callable[[], Column]]:
    """How to convert each column."""
    if isinstance(native, list):
        keys = list(dict.fromkeys(chain.from_iterable(native)))
        check_columns(len(keys), name)
        check_cells(len(native), len(keys), sum(map(len, native)), name)
        return {str(key): partial(_from_records, native, key) for key in keys}
    names = [str(column) for column in (native.columns if _is_pandas(native) else native.column_names)]
    if len(set(names)) < len(names):
        raise InputError(f"{name} has two columns of the same name. Rename one.")
    if not _is_pandas(native):
        return {column: partial(_from_arrow, native[column]) for column in names}
    # Named levels of the index serve as columns, as after set_index("movieId").
    levels = [level for level in native.index.names if isinstance(level, str) and level not in names]
    return {
        level: partial(_from_pandas, native.index.get_level_values(level).to_series()) for level in levels
    } | {
        column: partial(_from_pandas, cells) for column, (_, cells) in zip(names, native.items(), strict=True)
    }


def _from_records(records: Sequence[Mapping[Any, Any]], key: Any) -> Column:
    return _from_objects([record.get(key) for record in records])


def _from_objects(cells: list[Any]) -> Column:
    return column_from(cells), holds_uuids(cells)


def _from_arrow(column: Any) -> Column:
    if "interval" in str(column.type) or "extension<" in str(column.type).removeprefix(
        "extension<arrow.fixed"
    ):
        return _from_objects(column.to_pylist())
    return pl.Series(column), False


def _from_pandas(column: Any) -> Column:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iufb":
        return pl.Series(column.to_numpy()), False
    if getattr(column.dtype, "storage", "") == "pyarrow":
        return _from_arrow(column.array.__arrow_array__())
    missing = column.isna().tolist()
    return _from_objects([None if gap else cell for cell, gap in zip(column.tolist(), missing, strict=True)])


def native_rows(
    native: Any, candidates: Candidates, flat_rows: np.ndarray, added: dict[str, pl.Series]
) -> Any:
    """Some rows of `native`, which is as `dataframes.collected` gives it, with more columns."""
    rows, nesting = candidates.rows[flat_rows], candidates.nesting
    frame = candidates.table.frame.drop(candidates.table.derived)
    if isinstance(native, pl.DataFrame):
        return with_added(frame[rows], added)
    names = {column: column for column in _names_in(native)}
    renamed = renamed_columns(frame.columns if nesting else names, added)
    if nesting is not None and nesting.owners is not None:
        new = [name for name in frame.columns if name not in nesting.outer.values()]
        inner = {renamed.get(name, name): candidates.table.column(name).gather(rows) for name in new}
        names = {name: nesting.outer.get(name, name) for name in names if str(name) not in nesting.lists}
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

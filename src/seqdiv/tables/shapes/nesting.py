"""Tables with a whole list in each row, as ALS and implicit write them, become a row for each item.

The list is a column of records or of (id, score) pairs, or a column of ids beside a column of scores.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from seqdiv.errors import InputError, warn
from seqdiv.files.formats.parquet import uuids_as_text
from seqdiv.files.names import plain, unused_name
from seqdiv.files.table import Table, first_true, listed, quoted
from seqdiv.offsets import offsets_of, owners_of
from seqdiv.tables.cells.python_values import column_from, parse_literal
from seqdiv.tables.schema.columns import Columns, plausible
from seqdiv.tables.schema.usual_names import ROLES


@dataclass(frozen=True, eq=False)
class Nesting:
    """How a table was, or is to be, taken apart.

    Attributes:
        lists: The columns that hold the lists.
        inner: The columns that these become.
        outer: The other columns, each with the name that it gets.
        owners: The row that each new row came from.
    """

    lists: list[str]
    inner: list[str]
    outer: dict[str, str]
    owners: np.ndarray | None = None


def find_nesting(
    types: dict[str, pl.DataType], names: Columns, source: str, others: Collection[str] = ()
) -> Nesting | None:
    """How to take apart a table with these types of columns. `others` name further facts about an item."""
    scores = _scores_among(types, names)
    arrays = [name for name, dtype in types.items() if isinstance(dtype, pl.List | pl.Array)]
    if not set(scores) <= set(arrays):
        return None
    records = [name for name in arrays if _scores_among(_fields(types[name]), names)]
    if len(records) > 1:
        raise InputError(
            f"{source} has lists of scored items in several columns: {listed(records)}. Keep one."
        )
    if records:
        lists, inner = records, _fields(types[records[0]])
    elif scores:
        wanted = {plain(name) for name in (*names.given(), *others)}
        roles = [ROLES[role] for role in ("id", "score", "title", "categories", "embedding")]
        lists = [
            name for name in arrays if plain(name) in wanted or any(plausible([name], role) for role in roles)
        ]
        inner = lists = arrays if len(arrays) == 2 else lists
    else:
        return None
    outer = {name: name for name in types if name not in lists}
    for name in [name for name in outer if plain(name) in map(plain, inner)]:
        outer[name] = unused_name(f"list_{name}", [*outer.values(), *inner])
    return Nesting(lists, inner, outer)


def unnested(table: Table, names: Columns, others: Collection[str] = ()) -> tuple[Table, Nesting | None]:
    """The table with a row for each item, and how it was taken apart if it had to be."""
    if not all(_holds_lists(table.column(name)) for name in _scores_among(table.frame.columns, names)):
        return table, None
    columns = {name: table.column(name) for name in table.frame.columns}
    parsed = {name: _as_lists(table, name) for name, cells in columns.items() if _holds_lists(cells)}
    nesting = find_nesting(
        {name: cells.dtype for name, cells in (columns | parsed).items()}, names, table.source, others
    )
    if nesting is None:
        return table, None

    lengths = parsed[nesting.lists[0]].list.len().fill_null(0)
    for name in nesting.lists[1:]:
        if (row := first_true(parsed[name].list.len().fill_null(0) != lengths)) is not None:
            raise table.error(
                row,
                f"the lists in {listed([nesting.lists[0], name])} differ in length. Mend that.",
            )
    offsets = offsets_of(lengths.to_numpy())
    owners = owners_of(offsets)
    flat: dict[str, pl.Series] = {}
    if not nesting.outer and len(lengths) > 1:
        flat[unused_name("list", nesting.inner)] = pl.Series(owners + table.from_file)
    for name, cells in columns.items():
        if name in nesting.outer:
            flat[nesting.outer[name]] = cells.gather(owners)
        elif nesting.inner == nesting.lists:
            flat[name] = entries(parsed[name])
        else:
            flat |= entries(parsed[name]).struct.unnest().to_dict()
    flat |= {
        name: uuids_as_text(cells)
        for name, cells in flat.items()
        if name in table.uuids and cells.dtype == pl.Binary
    }

    def name_row(row: int) -> str:
        return f"{table.place(int(owners[row]))}, item {row - offsets[owners[row]] + table.from_file}"

    flat_table = Table(
        pl.DataFrame(flat),
        table.source,
        name_row=name_row,
        from_file=table.from_file,
        uuids=table.uuids,
        is_whole_file=False,
    )
    return flat_table, replace(nesting, owners=owners)


def entries(lists: pl.Series) -> pl.Series:
    """The entries of all lists, end to end."""
    filled = lists.filter(lists.list.len().fill_null(0) > 0)
    return filled.explode() if len(filled) else pl.Series(dtype=lists.dtype.inner)  # type: ignore[attr-defined]


def _scores_among(columns: Collection[str], names: Columns) -> list[str]:
    if names.score:
        return [name for name in columns if plain(name) == plain(names.score)]
    return plausible(columns, ROLES["score"], names.given())


def _fields(dtype: pl.DataType) -> list[str]:
    inner = getattr(dtype, "inner", None)
    return [field.name for field in inner.fields] if isinstance(inner, pl.Struct) else []


def _holds_lists(cells: pl.Series) -> bool:
    if cells.dtype == pl.String:
        return (cells.head(100).drop_nulls().head(1).str.strip_chars().str.starts_with("[")).any()
    return isinstance(cells.dtype, pl.List | pl.Array)


def _as_lists(table: Table, column: str) -> pl.Series:
    """A column of lists, also where text spells them. Pairs become records."""
    cells = table.column(column)
    if cells.dtype == pl.String:
        values = [text and parse_literal(text.strip()) for text in cells.to_list()]
        if any(text and not isinstance(value, list) for text, value in zip(cells, values, strict=True)):
            return cells
    elif getattr(cells.dtype, "inner", None) in (pl.List, pl.Array) and not ROLES["embedding"].is_sure(
        column
    ):
        values = cells.to_list()
    else:
        return cells.arr.to_list() if isinstance(cells.dtype, pl.Array) else cells
    pairs = [entry for value in values for entry in value or []]
    if pairs and all(map(_is_scored_pair, pairs)):
        warn(f"{table.source}: the pairs in {quoted(column)} were read as an id and then a score.")
        values = [[{"id": _whole(id), "score": score} for id, score in value or []] for value in values]
    return column_from(values)


def _is_scored_pair(entry: object) -> bool:
    if not isinstance(entry, Sequence) or isinstance(entry, str) or len(entry) != 2:
        return False
    return isinstance(_whole(entry[0]), str | int) and isinstance(entry[1], int | float)


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value

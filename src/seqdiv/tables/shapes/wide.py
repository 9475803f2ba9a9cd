"""Tables with a row for each list and a column for each item, or for each rank, get a row for each item."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from seqdiv.errors import InputError, warn
from seqdiv.files.table import Table, quoted
from seqdiv.spelling import option
from seqdiv.tables.cells.numbers import is_missing, may_hold_numbers
from seqdiv.tables.ids.keys import as_text, can_be_keys
from seqdiv.tables.schema.columns import Columns, plausible, spelled_columns
from seqdiv.tables.schema.usual_names import ROLES
from seqdiv.tables.shapes.list_cells import KnownIds
from seqdiv.tables.shapes.nesting import Nesting, repeated

_NUMBERED = re.compile(r"(\D*?)[\s_.-]*(\d{1,6})")
_ROW_NUMBERS = ("column_1", "Unnamed: 0", "index")
_SAMPLE_ROWS = 100

Melted = dict[str, list[str]]
"""For each new column, the columns that it is made from."""


def melted(table: Table, names: Columns, known: KnownIds) -> tuple[Table, Nesting] | None:
    """The table with a row for each filled cell, if the user says it is wide or the known ids show that."""
    groups = [column for name in names.named("group") for column in spelled_columns(table, name)]
    groups += plausible(table.frame.columns, ROLES["group"])
    columns = [name for name in table.frame.columns if name not in (*groups, *_ROW_NUMBERS)]
    has_keys = len(columns) < table.frame.width
    if not columns or (names.wide is None and (len(columns) < 2 or names.id or names.score)):
        return None
    by_rank = _rank_columns(table, columns, known, names.wide == "ids") if names.wide != "scores" else {}
    by_item = columns[not has_keys and not _is_item(columns[0], known) :] if names.wide != "ids" else []
    if names.wide is None:
        is_matrix = known.share(_item_names(by_item, known)) > 0.5 and all(
            may_hold_numbers(cells) or not cells.count() for cells in map(table.column, by_item)
        )
        if is_matrix and by_rank:
            raise InputError(
                f"{table.source} has a column for each item or for each rank. Say what its cells hold, "
                f"with {option('wide', 'scores')} or {option('wide', 'ids')}."
            )
        if not is_matrix and not by_rank:
            return None
        each = "rank" if by_rank else "item"
        warn(f"{table.source} was read with a row for each list and a column for each {each}.")
    if not by_rank and not by_item:
        raise InputError(f"{option('wide')} needs a column for each item or rank; {table.source} has none.")
    return _melted(table, names, by_rank or {"score": by_item}, known)


def _melted(table: Table, names: Columns, sources: Melted, known: KnownIds) -> tuple[Table, Nesting]:
    first = next(iter(sources.values()))
    height, width = len(table.frame), len(first)
    by_row = np.arange(height * width, dtype=np.int64).reshape(width, height).T.ravel()
    inner = {name: _stacked(table, columns).gather(by_row) for name, columns in sources.items()}
    filled = np.flatnonzero(~is_missing(next(iter(inner.values()))).to_numpy())
    owners, places = np.divmod(filled, width)
    inner = {name: cells.gather(filled) for name, cells in inner.items()}
    if "id" in inner and inner["id"].dtype == pl.String:  # pandas writes 7.0 in a column that has gaps
        inner["id"] = inner["id"].str.replace(r"^(\d+)\.0$", "${1}")
    if "id" not in inner:
        inner = {"id": _item_names(first, known).gather(places)} | inner
    lists = [column for columns in sources.values() for column in columns]
    nesting = Nesting.of(table.frame.columns, lists, list(inner), "id")

    def name_row(row: int) -> str:
        return f"{table.place(int(owners[row]))}, column {quoted(first[places[row]])}"

    flat = repeated(table, names, nesting, inner, owners)
    return (
        replace(flat, name_row=name_row, decimal_comma=table.decimal_comma),
        replace(nesting, owners=owners),
    )


def _stacked(table: Table, columns: list[str]) -> pl.Series:
    cells = [table.column(column) for column in columns]
    for column, own in zip(columns, cells, strict=True):
        if not can_be_keys(own):
            raise InputError(
                f"{table.source}: column {quoted(column)} holds lists, not single ids or scores."
            )
    if not all(own.dtype.is_numeric() for own in cells):
        cells = list(map(as_text, cells))
    return pl.concat([own.to_frame("cell") for own in cells], how="vertical_relaxed", rechunk=True)["cell"]


def _rank_columns(table: Table, columns: list[str], known: KnownIds, is_certain: bool) -> Melted:
    """Columns such as item_1, item_2 and so on, which hold ids; and score_1, score_2 beside them."""
    series: dict[str, dict[int, str]] = {}
    for column in columns:
        if match := _NUMBERED.fullmatch(column):
            series.setdefault(match[1], {})[int(match[2])] = column
    ordered = {
        stem: [numbered[number] for number in sorted(numbered)]
        for stem, numbered in series.items()
        if len(numbered) > 1 and min(numbered) <= 1 and max(numbered) - min(numbered) == len(numbered) - 1
    }
    scores = plausible(ordered, ROLES["score"])
    stems = [stem for stem in ordered if stem not in scores] or scores
    ids = next((stem for stem in stems if is_certain or _hold_ids(table, ordered[stem], known)), None)
    if ids is None:
        return {"id": columns} if is_certain else {}
    beside = [ordered[stem] for stem in scores if stem != ids and len(ordered[stem]) == len(ordered[ids])]
    return {"id": ordered[ids]} | ({"score": beside[0]} if beside else {})


def _hold_ids(table: Table, columns: list[str], known: KnownIds) -> bool:
    """Whether the first rows hold known ids, none of them twice."""
    cells = [table.column(column).head(_SAMPLE_ROWS) for column in columns]
    if not all(map(can_be_keys, cells)):
        return False
    pairs = pl.concat([as_text(own).to_frame("id").with_row_index() for own in cells])
    pairs = pairs.filter(~is_missing(pairs["id"]))
    return known.share(pairs["id"]) > 0.5 and not pairs.is_duplicated().any()


def _is_item(column: str, known: KnownIds) -> bool:
    return column.isdecimal() or known.share(_item_names([column], known)) > 0


def _item_names(columns: list[str], known: KnownIds) -> pl.Series:
    """The ids that a header holds. R puts an X before one that starts with a digit."""
    names = pl.Series(columns, dtype=pl.String)
    return max(names, names.str.replace(r"^X(\d)", "${1}"), key=known.share)

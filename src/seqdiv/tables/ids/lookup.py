"""Find the candidates that another table refers to: an earlier page, a history, labels."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from seqdiv.errors import InputError, warn
from seqdiv.files.table import Table, quoted
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.cells.printed import OPENING
from seqdiv.tables.ids.keys import (
    Keys,
    as_text,
    can_be_keys,
    find_groups,
    positions_in,
    read_groups,
    read_keys,
    without_leading_zeros,
)
from seqdiv.tables.schema.columns import Columns, find_column, matching, no_column
from seqdiv.tables.schema.join_columns import item_id_column
from seqdiv.tables.schema.usual_names import USUAL_NAMES
from seqdiv.tables.shapes.flatten import exploded
from seqdiv.tables.shapes.list_cells import KnownIds, holds_lists, id_separator
from seqdiv.tables.shapes.nested_fields import with_nested_fields


class Pairs(NamedTuple):
    """For each row of `table`: its list among the candidates, or -1, and its id's index in `ids`."""

    table: Table
    lists: np.ndarray
    numbers: np.ndarray
    ids: Keys


def read_pairs(table: Table, candidates: Candidates) -> Pairs:
    """Read a table of groups and ids, as `pair_rows` gives it."""
    numbers, ids = read_keys(table, item_id_column(table, id_column_of(candidates), ids=candidates.id_keys))
    if not candidates.layout.groups:
        return Pairs(table, np.zeros(len(numbers), np.int64), numbers, ids)
    group_numbers, groups = read_groups(table, group_columns_in(table, candidates.layout.groups))
    return Pairs(table, find_groups(candidates.group_keys, groups)[group_numbers], numbers, ids)


def shown_order(table: Table, lists: np.ndarray) -> np.ndarray:
    """The rows of an earlier page, each list's as its reader saw them: by rank if none repeats, or as is."""
    columns = [column for column in matching(table, ["rank"]) if can_be_keys(table.column(column))]
    if not columns:
        return np.arange(len(lists), dtype=np.int64)
    ranks = as_text(table.column(columns[0])).cast(pl.Float64, strict=False)
    is_one_page = (pl.col("rank").drop_nulls().n_unique() == pl.len()).over("list")
    keys = pl.DataFrame({"list": lists, "rank": ranks}).select(pl.when(is_one_page).then("rank").otherwise(0))
    return np.argsort(keys.to_series().to_numpy(), kind="stable")


def id_column_of(candidates: Candidates) -> str:
    """The id column, for whatever cannot do without one."""
    if candidates.id_column is None:
        raise no_column(candidates.table, "id", USUAL_NAMES["id"])
    return candidates.id_column


def group_columns_in(table: Table, groups: Sequence[str]) -> list[str]:
    """The columns of another table that match the candidates' group columns."""
    columns = []
    for group in groups:
        is_namesake = bool(matching(table, [group]))
        found = (
            find_column(table, "group", group if is_namesake else None)
            if is_namesake or len(groups) == 1
            else None
        )
        if found is None:
            raise InputError(f"{table.source} needs a column {quoted(group)} that says whose each row is.")
        columns.append(found)
    return columns


def flat_rows(candidates: Candidates, lists: np.ndarray, id_numbers: np.ndarray) -> np.ndarray:
    """The flat row of each pair of a list and an index among the candidates' ids, or -1."""
    width = len(candidates.ids)
    wanted = np.where((lists >= 0) & (id_numbers >= 0), lists * width + id_numbers, -1)
    return positions_in(
        pl.Series(candidates.list_numbers() * width + candidates.id_numbers), pl.Series(wanted)
    )


def pair_rows(table: Table, candidates: Candidates, expect: Collection[str] = ()) -> Table:
    """A table of labels, an earlier page or a history, with a row for each group and id.

    The table may have any shape that lists may. Keys that lost or gained leading zeros are spelled as
    the candidates spell them. `expect` are the names of further columns, such as grades.
    """
    layout, catalogue = candidates.layout, candidates.catalogue
    ids = pl.concat([candidates.ids, catalogue.ids.texts]) if catalogue else candidates.ids
    if table.is_batch:  # Spark has done this already
        return table
    known = KnownIds(lambda: [ids])
    table = one_id_a_row(table, id_column_of(candidates), layout.groups, known, expect)
    if column := _id_column_in(table, id_column_of(candidates)):
        table = _spelled_like(table, column, ids, candidates.table.source)
    with suppress(InputError):  # the caller says what is missing
        for column, keys in zip(group_columns_in(table, layout.groups), candidates.group_keys, strict=True):
            table = _spelled_like(table, column, keys.texts, candidates.table.source)
    return table


def one_id_a_row(
    table: Table,
    id_column: str,
    groups: Sequence[str] = (),
    known: KnownIds | None = None,
    expect: Collection[str] = (),
) -> Table:
    """As `pair_rows`, but for the spelling. A column that held lists of ids gets the name `id_column`."""
    known = known or KnownIds()
    column = _id_column_in(table, id_column)
    if column is None or _holds_several_ids(table, column, known):
        lists = [name for name in table.frame.columns if holds_lists(table, name)]
        column = column or (lists[0] if len(lists) == 1 else None)
        table, nesting = exploded(table, Columns(group=groups or None, id=column), expect, known)
        if nesting and nesting.id and id_column not in table.frame.columns:
            table = replace(table, frame=table.frame.rename({nesting.id: id_column}))
    if _id_column_in(table, id_column) is None:
        table = with_nested_fields(table, [id_column], [])
        table = with_nested_fields(table, [], [] if matching(table, [id_column]) else ["id"])
    return with_nested_fields(table, [*groups, *expect], []) if table.unit != "row" else table


def _id_column_in(table: Table, id_column: str) -> str | None:
    with suppress(InputError):
        return item_id_column(table, id_column)
    return None


def _holds_several_ids(table: Table, column: str, known: KnownIds) -> bool:
    cells = table.column(column)
    if not holds_lists(table, column):
        return id_separator(table, column, known) is not None
    return cells.dtype != pl.String or not known.share(cells.filter(cells.str.contains(OPENING)).head(1000))


def _spelled_like(table: Table, column: str, ours: pl.Series, source: str) -> Table:
    """Respell the keys that match one of `ours`, and only one, but for leading zeros."""
    if not can_be_keys(table.column(column)):
        return table
    ours, theirs = ours.unique(), as_text(table.column(column).unique())
    if not any(keys.str.contains(r"^0\d").any() for keys in (ours, theirs)):
        return table
    bare = without_leading_zeros(ours)
    is_plain = bare.is_unique() & ~ours.is_in(theirs.implode())
    strays = theirs.filter(~theirs.is_in(ours.implode())).drop_nulls().sort()
    found = positions_in(bare.filter(is_plain), without_leading_zeros(strays))
    if not (found >= 0).any():
        return table
    old, new = strays.filter(found >= 0), ours.filter(is_plain).gather(found[found >= 0])
    warn(
        f"{table.source}: {len(old):,} values of {quoted(column)} differ from those in {source} only in "
        f"leading zeros, and count as the same: {quoted(old[0])} is {quoted(new[0])}."
    )
    return table.with_cells(column, as_text(table.column(column)).replace(old, new))


def remedy_for_absent(candidates: Candidates, ids: Keys, position: int) -> str:
    """What to do about one of `ids` that no list has."""
    catalogue = candidates.catalogue
    if catalogue is None or catalogue.ids.find(ids)[position] < 0:
        return "Spell its id as it is there."
    return "The item table only describes it: add a row for it, with a score, to each list."

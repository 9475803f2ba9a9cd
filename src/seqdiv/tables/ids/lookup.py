"""Find the candidates that another table refers to: an earlier page, a history, labels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.table import Table, quoted
from seqdiv.offsets import offsets_of, owners_of
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.ids.keys import Keys, find_groups, positions_in, read_groups, read_keys
from seqdiv.tables.schema.columns import find_column, matching, no_column
from seqdiv.tables.schema.join_columns import item_id_column
from seqdiv.tables.schema.usual_names import USUAL_NAMES
from seqdiv.tables.shapes.nesting import entries


class Pairs(NamedTuple):
    """For each row of `table`: its list among the candidates, or -1, and its id's index in `ids`."""

    table: Table
    lists: np.ndarray
    numbers: np.ndarray
    ids: Keys


def read_pairs(table: Table, candidates: Candidates) -> Pairs:
    """Read a table of groups and ids. It may have a list of ids, or of records, for each group."""
    table = one_id_a_row(table, id_column_of(candidates))
    numbers, ids = read_keys(table, item_id_column(table, id_column_of(candidates), ids=candidates.id_keys))
    if not candidates.layout.groups:
        return Pairs(table, np.zeros(len(numbers), np.int64), numbers, ids)
    group_numbers, groups = read_groups(table, group_columns_in(table, candidates.layout.groups))
    return Pairs(table, find_groups(candidates.group_keys, groups)[group_numbers], numbers, ids)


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


def one_id_a_row(table: Table, id_column: str) -> Table:
    """A table of groups and ids, taken apart if it has a list for each group."""
    try:
        column = item_id_column(table, id_column)
    except InputError:
        lists = [name for name in table.frame.columns if table.column(name).dtype == pl.List]
        if len(lists) != 1:
            raise
        [column] = lists
    cells = table.column(column)
    if not isinstance(cells.dtype, pl.List):
        return table
    owners = owners_of(offsets_of(cells.list.len().fill_null(0).to_numpy()))
    flat = entries(cells)
    inner = flat.struct.unnest().to_dict() if flat.dtype == pl.Struct else {id_column: flat}
    outer = {name: table.column(name).gather(owners) for name in table.frame.columns if name != column}
    return Table(
        pl.DataFrame(outer | inner), table.source, name_row=lambda row: table.place(int(owners[row]))
    )


def remedy_for_absent(candidates: Candidates, ids: Keys, position: int) -> str:
    """What to do about one of `ids` that no list has."""
    catalogue = candidates.catalogue
    if catalogue is None or catalogue.ids.find(ids)[position] < 0:
        return "Spell its id as it is there."
    return "The item table only describes it: add a row for it, with a score, to each list."

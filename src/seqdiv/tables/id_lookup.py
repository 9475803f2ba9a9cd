"""Find the rows that the user means by ids: pinned items, seen items and histories."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.table import Table, quoted
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.columns import find_column, matching
from seqdiv.tables.features import item_id_column
from seqdiv.tables.keys import positions_in, read_keys

Ids = Sequence[str] | Table
"""Ids that hold for every list, or a table of (group, id) such as an earlier page."""


def checked_ids(ids: object, name: str) -> list[str]:
    """Ids of any type as the text by which they are matched."""
    if isinstance(ids, str | bytes | Mapping) or not isinstance(ids, Iterable):
        raise InputError(f"{name} must be a list of ids, or a table of groups and ids; got {ids!r:.40}.")
    values = [value.as_py() if hasattr(value, "as_py") else value for value in ids]
    texts = [
        str(value).removesuffix(".0") if isinstance(value, float | np.floating) else str(value)
        for value in values
    ]
    if isinstance(ids, set | frozenset):
        texts.sort()
    return list(dict.fromkeys(texts))


def with_marks(candidates: Candidates, *, pinned: Ids = (), seen: Ids = (), check: bool = True) -> Candidates:
    """The candidates with their `pinned` and `seen` rows set."""
    if check:
        check_present(candidates, pinned, "pinned")
        check_present(candidates, seen, "seen")
    pinned_rows, seen_rows = chosen_rows(candidates, pinned), chosen_rows(candidates, seen)
    if len(both := np.intersect1d(pinned_rows, seen_rows)):
        raise candidates.table.error(
            int(candidates.rows[both[0]]), "this item is both pinned and seen. Choose one of the two."
        )
    return replace(candidates, pinned=pinned_rows, seen=seen_rows)


def check_present(candidates: Candidates, ids: Ids, name: str) -> None:
    """An id that is in no list is most likely mistyped, and must not be ignored."""
    if isinstance(ids, Table):
        lists, keys = pairs_in(ids, candidates)
        absent = (lists >= 0) & (_flat_rows(candidates, lists, keys) < 0)
        if absent.any():
            row = int(absent.argmax())
            raise ids.error(
                row,
                f"item {quoted(keys[row])} is not in its list in {candidates.table.source}. "
                f"Keep {name} items among the candidates, since later items are compared with them.",
            )
        return
    absent = positions_in(candidates.ids, pl.Series(ids, dtype=pl.String)) < 0
    if absent.any():
        raise InputError(
            f"The {name} item {quoted(ids[int(absent.argmax())])} is not in column "
            f"{quoted(candidates.id_column)} of {candidates.table.source}. Spell its id as it is there."
        )


def chosen_rows(candidates: Candidates, ids: Ids) -> np.ndarray:
    """The flat rows that hold `ids`, in the order of `ids`."""
    if isinstance(ids, Table):
        rows = _flat_rows(candidates, *pairs_in(ids, candidates))
        return pl.Series(rows[rows >= 0]).unique(maintain_order=True).to_numpy()
    if not ids:
        return np.empty(0, np.int64)
    turns = positions_in(pl.Series(ids, dtype=pl.String), candidates.ids)[candidates.id_numbers]
    rows = np.flatnonzero(turns >= 0)
    return rows[np.argsort(turns[rows], kind="stable")]


def pairs_in(table: Table, candidates: Candidates) -> tuple[np.ndarray, pl.Series]:
    """For each row of another table: its list among the candidates (-1 if it has none), and its id."""
    numbers, ids = read_keys(table, item_id_column(table, candidates.id_column))
    column = candidates.group_column
    if column is None:
        return np.zeros(len(numbers), np.int64), ids.gather(numbers)
    group_numbers, groups = read_keys(table, group_column_in(table, column))
    return positions_in(candidates.groups, groups)[group_numbers], ids.gather(numbers)


def joined(tables: Sequence[Table], candidates: Candidates) -> Table:
    """Several tables of groups and ids as one, without the rows of groups that have no list."""
    pairs = [pairs_in(table, candidates) for table in tables]
    lists, ids = np.concatenate([lists for lists, _ in pairs]), pl.concat([ids for _, ids in pairs])
    columns = {candidates.id_column: ids.filter(lists >= 0)}
    if candidates.group_column is not None:
        columns[candidates.group_column] = candidates.groups.gather(lists[lists >= 0])
    return Table(pl.DataFrame(columns), " and ".join(table.source for table in tables))


def group_column_in(table: Table, group_column: str) -> str:
    """The column of another table that matches the candidates' `group_column`."""
    found = find_column(table, "group", group_column if matching(table, [group_column]) else None)
    if found is None:
        raise InputError(f"{table.source} needs a column {quoted(group_column)} that says whose each row is.")
    return found


def _flat_rows(candidates: Candidates, lists: np.ndarray, keys: pl.Series) -> np.ndarray:
    """The flat row of each (list, id), or -1."""
    width = len(candidates.ids)
    numbers = positions_in(candidates.ids, keys)
    wanted = np.where((lists >= 0) & (numbers >= 0), lists * width + numbers, -1)
    return positions_in(
        pl.Series(candidates.list_numbers() * width + candidates.id_numbers), pl.Series(wanted)
    )

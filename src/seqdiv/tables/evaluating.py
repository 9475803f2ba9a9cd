"""Measure the order that a table's lists have already."""

import numpy as np
import polars as pl

from seqdiv.core.evaluate import measure_lists
from seqdiv.core.options import Options
from seqdiv.errors import InputError
from seqdiv.files.table import Table
from seqdiv.offsets import offsets_of
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.columns import find_column, unused_name
from seqdiv.tables.id_lookup import pairs_in
from seqdiv.tables.keys import factorize
from seqdiv.tables.numbers import read_numbers


def existing_order(candidates: Candidates, rank: str | None, by_score: bool) -> tuple[np.ndarray, str]:
    """The flat rows by score, by the rank column or else as they stand; and which of these it was."""
    table = candidates.table
    if by_score:
        if rank is not None:
            raise InputError(f"Give {table.option('rank')} or {table.option('by_score')}, not both.")
        return candidates.order_by(-candidates.lists.scores), "by score"
    column = find_column(table, "rank", rank)
    if column is None:
        return np.arange(len(candidates.rows)), "in the order of the rows"
    return candidates.order_by(read_numbers(table, column)[candidates.rows]), f"by the column {column}"


def measure_order(
    candidates: Candidates, options: Options, order: np.ndarray, history: Table | None = None
) -> dict[str, np.ndarray]:
    """Each metric of the first `options.k` items of each list, with an entry a list."""
    known = None if history is None else _history(candidates, history)
    return measure_lists(candidates.lists, options, order, candidates.lists.offsets, history=known)


def metrics_frame(candidates: Candidates, metrics: dict[str, np.ndarray]) -> pl.DataFrame:
    """A row for each list, led by its group."""
    frame = pl.DataFrame(metrics)
    if candidates.group_column is None:
        return frame
    groups = candidates.cells(candidates.group_column, candidates.lists.offsets[:-1])
    return frame.insert_column(0, groups.alias(unused_name(groups.name, frame.columns)))


def _history(candidates: Candidates, history: Table) -> tuple[np.ndarray, np.ndarray]:
    """The items that each list's reader knows already, as `measure_lists` takes them."""
    catalogue, members = candidates.catalogue, candidates.catalogue_members
    if catalogue is None or members is None:
        raise InputError(
            f"{history.option('history')} needs {history.option('items')}, "
            "a table with the categories of the items in the history."
        )
    lists, ids = pairs_in(history, candidates)
    items = members[catalogue.rows_of(history, *factorize(ids))][lists >= 0]
    lists = lists[lists >= 0]
    lengths = np.bincount(lists, minlength=len(candidates.groups))
    return items[np.argsort(lists, kind="stable")], offsets_of(lengths)

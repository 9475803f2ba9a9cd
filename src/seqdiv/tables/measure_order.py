"""Measure the order that a table's lists have already."""

from itertools import pairwise, starmap

import numpy as np
import polars as pl

from seqdiv.core.evaluate import measure_lists
from seqdiv.core.options import Options
from seqdiv.errors import InputError, warn
from seqdiv.files.names import unused_name
from seqdiv.files.table import Table, quoted
from seqdiv.offsets import offsets_of
from seqdiv.spelling import option
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.cells.numbers import may_hold_numbers, read_numbers
from seqdiv.tables.ids.lookup import pair_rows, read_pairs
from seqdiv.tables.schema.columns import find_column, plausible
from seqdiv.tables.schema.usual_names import ROLES


def existing_order(candidates: Candidates, rank: str | None, by_score: bool) -> tuple[np.ndarray, str]:
    """The flat rows by score, by the rank column or else as they stand; and which of these it was."""
    table = candidates.table
    if by_score:
        if rank is not None:
            raise InputError(f"Give {option('rank')} or {option('by_score')}, not both.")
        return candidates.order_by(-candidates.scored.scores), "by score"
    fitting = [
        column
        for column in plausible(table.frame.columns, ROLES["rank"])
        if ROLES["rank"].is_sure(column) or may_hold_numbers(table.column(column))
    ]
    column = None if rank == "" else find_column(table, "rank", rank, among=fitting)
    if column is None:
        return np.arange(len(candidates.rows)), "in the order of the rows"
    if rank is None and (len(fitting) > 1 or not ROLES["rank"].is_sure(column)):
        warn(
            f"{table.source}: measuring the order in {quoted(column)}. If that is wrong, give "
            f"{option('rank')} ({option('rank', '')} for the order of the rows)."
        )
    return candidates.order_by(read_numbers(table, column)[candidates.rows]), f"by the column {column}"


def measure_order(
    candidates: Candidates, options: Options, order: np.ndarray, history: Table | None = None
) -> dict[str, np.ndarray]:
    """Each metric of the first `options.k` items of each list, with an entry a list."""
    known = None if history is None else _history(candidates, history)
    # Some metrics count the topics of all the items at hand.
    spans = (
        candidates.spans(options)
        if candidates.features.are_shared
        else pairwise(range(len(candidates.groups) + 1))
    )
    results = [
        measure_lists(lists, options, order[rows] - rows.start, lists.offsets, history=known)
        for rows, lists in starmap(candidates.block, spans)
    ]
    return {name: np.concatenate([result[name] for result in results]) for name in results[0]}


def metrics_frame(candidates: Candidates, metrics: dict[str, np.ndarray]) -> pl.DataFrame:
    """A row for each list, led by its group."""
    groups: dict[str, pl.Series] = {}
    for column in candidates.layout.groups:
        groups[unused_name(column, [*metrics, *groups])] = candidates.cells(
            column, candidates.scored.offsets[:-1]
        )
    return pl.DataFrame({**groups, **metrics})


def _history(candidates: Candidates, history: Table) -> tuple[np.ndarray, np.ndarray]:
    """The items that each list's reader knows already, as `measure_lists` takes them."""
    catalogue, features = candidates.catalogue, candidates.features
    if catalogue is None or [(part.role, part.in_items) for part in features.parts] != [("categories", True)]:
        raise InputError(
            f"{option('history')} needs {option('items')}, "
            "a table with the categories of the items in the history."
        )
    history, lists, numbers, ids = read_pairs(pair_rows(history, candidates), candidates)
    item_rows = catalogue.rows_of(history, np.arange(len(numbers)), numbers, ids)
    counted = (lists >= 0) & (item_rows >= 0)
    items, lists = features.parts[0].members[item_rows[counted]], lists[counted]
    lengths = np.bincount(lists, minlength=len(candidates.groups))
    return items[np.argsort(lists, kind="stable")], offsets_of(lengths)

"""Choose the columns by which the lists are joined to an item table.

An export often has a row key called `id` beside the item's own id. Joining on it would give each item
another's categories, so a plain `id` is trusted only if no other column could be meant.
"""

import re
from collections.abc import Sequence

import polars as pl

from seqdiv.files.names import plain
from seqdiv.files.table import Table
from seqdiv.tables.columns import Columns, find_column, matching, need_column, no_column, only_one, plausible
from seqdiv.tables.keys import Keys, as_text, can_be_keys, kind_of
from seqdiv.tables.usual_names import ITEM_NAMES, ROLES, USUAL_NAMES, snake_case

_SAMPLE_ROWS = 10_000


def join_columns(table: Table, items: Table, names: Columns, free: Sequence[str]) -> tuple[str, str]:
    """The id column of the lists, which is among `free` unless it was named, and that of the item table."""
    ours = plausible(free, ROLES["id"])
    if names.item_id and not names.id and matching(table, [names.item_id]) and plain(names.item_id) != "id":
        return need_column(table, "id", names.item_id), need_column(items, "item_id", names.item_id)
    if names.id or any(map(ROLES["id"].is_sure, ours)):
        column = need_column(table, "id", names.id or None, among=free)
        if not names.id and plain(column) == "id":
            only_one(table, "id", [column, *_rivals(table, column, items, names, free)])
    else:
        shared = [column for column in ours if matching(items, [column])]
        column = need_column(table, "id", among=shared or ours)
    return column, item_id_column(items, column, names.item_id, _sample(table, column))


def item_id_column(items: Table, id_column: str, given: str | None = None, ids: Keys | None = None) -> str:
    """The column of another table that matches the lists' `id_column`, of which `ids` are some."""
    if given or matching(items, [id_column]):
        return need_column(items, "item_id", given or id_column)
    found = plausible(items.frame.columns, ROLES["id"])
    sure = [column for column in found if ROLES["id"].is_sure(column)]
    if sure and [plain(column) for column in sure] != ["id"]:
        found = sure
    elif len(found) > 1 and ids is not None and len(items.frame):
        found = [column for column in found if _share_held(items, column, ids) >= 0.5] or sure or found
    elif sure:
        found = [column for column in found if column in sure or re.fullmatch(ITEM_NAMES, snake_case(column))]
    column = only_one(items, "item_id", found)
    if column is None:
        raise no_column(items, "item_id", USUAL_NAMES["id"])
    return column


def _rivals(table: Table, column: str, items: Table, names: Columns, free: Sequence[str]) -> list[str]:
    """The columns that could be the item's id, if `column` only numbers the rows."""
    named_so = [other for other in plausible(free, ROLES["id"]) if other != column]
    if table.frame.is_empty():  # only the names are known
        return named_so
    cells = table.column(column).head(_SAMPLE_ROWS)
    if not can_be_keys(cells) or cells.n_unique() < len(cells):
        return []
    counts_rows = (
        len(cells) > 2
        and (as_text(cells).cast(pl.Int64, strict=False).diff().slice(1) == 1).fill_null(False).all()
    )
    rivals = []
    for other in free if counts_rows else named_so:
        is_something_else = plausible([other], ROLES["rank"]) or re.fullmatch(
            ROLES["id"].but_not, snake_case(other)
        )
        if other == column or is_something_else or not (ids := _sample(table, other)):
            continue
        is_namesake = other in named_so and matching(items, [other])
        theirs = names.item_id or (other if is_namesake else find_column(items, "item_id", usual=["id"]))
        for target in matching(items, [theirs]) if theirs else plausible(items.frame.columns, ROLES["id"]):
            if _share_held(items, target, ids) >= (0.5 if other in named_so else 1) and len(ids.texts) > 1:
                rivals.append(other)
                break
    return rivals


def _sample(table: Table, column: str) -> Keys | None:
    """The first distinct keys of a column, unless it has gaps or cannot hold keys."""
    cells = table.column(column).head(_SAMPLE_ROWS)
    if cells.is_empty() or not can_be_keys(cells) or cells.has_nulls():
        return None
    return Keys(as_text(cells.unique()), kind_of(cells.dtype))


def _share_held(items: Table, column: str, ids: Keys) -> float:
    """The share of `ids` that a column holds, or 0 if it is not one with a different key in each row."""
    cells = items.column(column)
    if not can_be_keys(cells) or (texts := as_text(cells).drop_nulls()).n_unique() < len(texts):
        return 0.0
    return float((Keys(texts, kind_of(cells.dtype)).find(ids) >= 0).mean())

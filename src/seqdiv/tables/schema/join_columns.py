"""Choose the columns by which the lists are joined to an item table.

An export often has a row key called `id` beside the item's own id. Joining on it would give each item
another's categories, so a plain `id` is trusted only if no other column could be meant.
"""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from seqdiv.files.names import plain
from seqdiv.files.table import Table
from seqdiv.tables.ids.keys import Keys, as_text, can_be_keys, kind_of, read_groups
from seqdiv.tables.schema.columns import Columns, matching, need_column, no_column, only_one, plausible
from seqdiv.tables.schema.usual_names import ITEM_NAMES, ROLES, USUAL_NAMES, snake_case

_SAMPLE_ROWS = 10_000


def join_columns(
    table: Table, items: Table, names: Columns, free: Sequence[str], groups: Sequence[str]
) -> tuple[str, str]:
    """The id column of the lists, which is among `free` unless it was named, and that of the item table."""
    ours = plausible(free, ROLES["id"])
    if names.item_id and not names.id and matching(table, [names.item_id]) and plain(names.item_id) != "id":
        return need_column(table, "id", names.item_id), need_column(items, "item_id", names.item_id)
    if names.id or any(map(ROLES["id"].is_sure, ours)):
        column = need_column(table, "id", names.id or None, among=free)
        if not names.id and plain(column) == "id":
            only_one(table, "id", [column, *_rivals(table, column, items, names, free, groups)])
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


def _rivals(
    table: Table, column: str, items: Table, names: Columns, free: Sequence[str], groups: Sequence[str]
) -> list[str]:
    """The columns that could be the item's id, if `column` only numbers the rows."""
    named_so = [other for other in plausible(free, ROLES["id"]) if other != column]
    if table.frame.is_empty():  # only the names are known
        return named_so
    cells = table.column(column).head(_SAMPLE_ROWS)
    if not can_be_keys(cells) or cells.n_unique() < len(cells):
        return []
    rivals = [other for other in named_so if _share_in(items, table, other, names) >= 0.5]
    if len(cells) > 2 and _counts_up(cells, np.zeros(len(cells))):
        lists = read_groups(table, groups)[0][:_SAMPLE_ROWS]
        others = [
            other for other in free if other not in (column, *named_so) and _may_be_ids(table, other, lists)
        ]
        rivals += [other for other in others if _share_in(items, table, other, names) == 1]
    return rivals


def _may_be_ids(table: Table, column: str, lists: np.ndarray) -> bool:
    """Whether a column with another kind of name differs within each list, and is not just the position."""
    if plausible([column], ROLES["rank"]) or re.fullmatch(ROLES["id"].but_not, snake_case(column)):
        return False
    cells = table.column(column).head(_SAMPLE_ROWS)
    if not can_be_keys(cells) or pl.DataFrame({"list": lists, "cell": cells}).is_duplicated().any():
        return False
    return not _counts_up(cells, lists)


def _counts_up(cells: pl.Series, lists: np.ndarray) -> bool:
    """Whether each cell is one more than the one before it in its list."""
    numbers = pl.DataFrame({"list": lists, "number": as_text(cells).cast(pl.Int64, strict=False)})
    steps = numbers.select(pl.col("number").diff().over("list")).to_series()
    return not numbers["number"].has_nulls() and (steps == 1).all()


def _share_in(items: Table, table: Table, column: str, names: Columns) -> float:
    """The share of a column's keys that the item table has among its ids."""
    ids = _sample(table, column)
    if ids is None or len(ids.texts) < 2:
        return 0.0
    id_columns = plausible(items.frame.columns, ROLES["id"])
    targets = (
        matching(items, [names.item_id])
        if names.item_id
        else [one for one in id_columns if plain(one) in (plain(column), "id")]
    )
    return max((_share_held(items, target, ids) for target in targets or id_columns), default=0.0)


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

"""Turn a table with a row for each (group, item, score) into flat lists that the kernels can rank."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from seqdiv.core.lists import Lists
from seqdiv.files.limits import MAX_LIST_LENGTH
from seqdiv.files.table import Table, quoted
from seqdiv.offsets import offsets_of, owners_of
from seqdiv.tables.columns import USUAL_NAMES, Columns, find_column, matching, need_column
from seqdiv.tables.features import Catalogue, read_features
from seqdiv.tables.keys import first_repeat, read_keys
from seqdiv.tables.numbers import read_numbers


@dataclass(frozen=True, eq=False)
class Candidates:
    """A checked table as lists: groups in order of first appearance, each with its rows in table order.

    A "flat row" is a position in `lists`, as `rank_lists` takes and gives them.

    Attributes:
        lists: The scores (negated if lower is better) and items, for `rank_lists` and `measure_lists`.
        rows: The table's row for each flat row.
        scores: Each flat row's score as the table has it.
        group_column: None if the whole table is one list.
        feature_column: The column of categories or embeddings, in either table; None for separate vectors.
        groups: Each list's key, as text.
        ids: The distinct ids, as text.
        id_numbers: Each flat row's index in `ids`.
        catalogue: The item table, if there is one.
        catalogue_members: Each of its rows' index among the items of `lists`, if it describes them.
        pinned, seen: Flat rows, as `rank_lists` takes them.
    """

    table: Table
    lists: Lists
    rows: np.ndarray
    scores: np.ndarray
    group_column: str | None
    id_column: str
    score_column: str
    groups: pl.Series
    ids: pl.Series
    id_numbers: np.ndarray
    catalogue: Catalogue | None
    catalogue_members: np.ndarray | None
    feature_column: str | None
    pinned: np.ndarray = field(default_factory=lambda: np.empty(0, np.int64))
    seen: np.ndarray = field(default_factory=lambda: np.empty(0, np.int64))

    def list_numbers(self) -> np.ndarray:
        """Each flat row's list."""
        return owners_of(self.lists.offsets)

    def order_by(self, keys: np.ndarray) -> np.ndarray:
        """All flat rows, each list sorted by a key for each flat row. Ties keep the table's order."""
        return np.lexsort((keys, self.list_numbers()))

    def cells(self, column: str, flat_rows: np.ndarray) -> pl.Series:
        """A column of the table, or else of the item table, at some flat rows."""
        if self.catalogue is None or column in self.table.frame.columns:
            return self.table.frame[column].gather(self.rows[flat_rows])
        rows = self.catalogue.rows_of(self.table, self.id_numbers[flat_rows], self.ids)
        return self.catalogue.table.frame[column].gather(rows)

    def title_column(self) -> str | None:
        """The column of either table that names the items for people, to pass to `cells`."""
        tables = [self.table, self.catalogue.table] if self.catalogue else [self.table]
        return next((column for table in tables for column in matching(table, USUAL_NAMES["title"])), None)


def find_candidates(
    table: Table,
    names: Columns,
    *,
    items: Table | None = None,
    vectors: np.ndarray | None = None,
) -> Candidates:
    """Find the columns of a table, check every row, and lay its groups end to end.

    Args:
        names: The column names that the user gave.
        items: An item table with the categories or embeddings, joined by id.
        vectors: Embeddings, one for each row of `items` or else of `table`.

    Raises:
        InputError: A column is missing or ambiguous, or a row is unusable. No row is ever dropped.
    """
    lower_is_better = names.lower_is_better
    group_column, id_column, score_column = list_columns(table, names)
    if group_column is None:
        group_numbers, groups = np.zeros(len(table.frame), np.int64), pl.Series([""]).head(len(table.frame))
    else:
        group_numbers, groups = read_keys(table, group_column)
    id_numbers, ids = read_keys(table, id_column)
    scores = read_numbers(table, score_column, mask=np.inf if lower_is_better else -np.inf)

    lengths = np.bincount(group_numbers)
    if lengths.max(initial=0) > MAX_LIST_LENGTH:
        raise table.error(
            int(np.argmax(group_numbers == lengths.argmax())),
            f"the list that starts here has {lengths.max():,} items; the limit is {MAX_LIST_LENGTH:,}. "
            f"Name the column that parts the lists with {table.option('group')}.",
        )
    if repeat := first_repeat(group_numbers * len(ids) + id_numbers):
        row, earlier = repeat
        found = f"item {quoted(ids[int(id_numbers[row])])} is in {table.place(earlier)} already"
        if group_column is None:
            remedy = (
                f"If these are several lists, name the column that parts them with {table.option('group')}."
            )
            raise table.error(row, f"{found}. {remedy}")
        group = quoted(groups[int(group_numbers[row])])
        raise table.error(row, f"{found}, for the same {group_column} {group}. Keep one of the two.")

    catalogue = None if items is None else Catalogue.checked(items, id_column)
    features = read_features([table] if items is None else [items, table], names, vectors, names.metric)
    members, catalogue_members = features.members, None
    if catalogue is not None:
        item_rows = catalogue.rows_of(table, id_numbers, ids)
        if features.table is items:
            members, catalogue_members = features.members[item_rows], features.members

    rows = np.argsort(group_numbers, kind="stable")
    scores = scores[rows]
    offsets = offsets_of(lengths)
    lists = Lists.checked(
        -scores if lower_is_better else scores,
        offsets,
        features.items,
        members[rows],
        place=lambda row: f"the score in {table.source}, {table.place(int(rows[row]))},",
    )
    return Candidates(
        table=table,
        lists=lists,
        rows=rows,
        scores=scores,
        group_column=group_column,
        id_column=id_column,
        score_column=score_column,
        feature_column=features.column,
        groups=groups,
        ids=ids,
        id_numbers=id_numbers[rows],
        catalogue=catalogue,
        catalogue_members=catalogue_members,
    )


def list_columns(table: Table, names: Columns) -> tuple[str | None, str, str]:
    """The table's group column (None for a single list), id column and score column."""
    taken = names.given()
    group = None if names.group == "" else find_column(table, "group", names.group, taken=taken)
    return (
        group,
        need_column(table, "id", names.id, taken=taken),
        need_column(table, "score", names.score, taken=taken),
    )

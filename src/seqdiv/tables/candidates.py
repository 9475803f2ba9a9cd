"""A table's rows as flat lists that the engine can rank."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import polars as pl

from seqdiv.core.lists import Lists
from seqdiv.core.options import Options
from seqdiv.files.table import Table
from seqdiv.offsets import owners_of
from seqdiv.tables.cells.features import Features, needs_wording
from seqdiv.tables.ids.catalogue import Catalogue
from seqdiv.tables.ids.keys import Keys
from seqdiv.tables.schema.columns import plausible
from seqdiv.tables.schema.layout import Layout
from seqdiv.tables.schema.usual_names import ROLES
from seqdiv.tables.shapes.nesting import Nesting

_ROWS_A_BLOCK = 2**14


def score_place(table: Table, rows: np.ndarray) -> Callable[[int], str]:
    """How the core's messages name a flat row."""
    return lambda row: (
        f"the score in {table.source}, {table.place(int(rows[row]))}," if rows[row] >= 0 else "a seen item"
    )


def _no_rows() -> np.ndarray:
    return np.empty(0, np.int64)


@dataclass(frozen=True, eq=False)
class Candidates:
    """A checked table as lists: groups in order of first appearance, each with its rows in table order.

    A "flat row" is a position in `lists`, as `rank_lists` takes and gives them.

    Attributes:
        table: A row for each item of each list. If it was given with a row for each list, see `nesting`.
        scored: The scores (negated if lower is better) as lists without items. See `block` and `lists`.
        rows: The table's row for each flat row; negative for a seen item that is no candidate.
        scores: Each flat row's score as the table has it.
        group_keys: For each group column, each list's key.
        id_keys: The distinct ids. A table without ids has its rows' numbers instead.
        id_numbers: Each flat row's index among them.
        catalogue: The item table, if there is one.
        item_rows: Each flat row's row in it, or -1.
        described: The table's columns that describe items, and below their rows those of earlier pages.
            In `rows`, -2 is the last of these, -3 the one before, and -1 is none.
        pinned, seen: Flat rows, as `rank_lists` takes them.
    """

    table: Table
    layout: Layout
    scored: Lists
    features: Features
    rows: np.ndarray
    scores: np.ndarray
    group_keys: list[Keys]
    id_keys: Keys
    id_numbers: np.ndarray
    catalogue: Catalogue | None
    item_rows: np.ndarray
    nesting: Nesting | None = None
    described: Table | None = None
    pinned: np.ndarray = field(default_factory=_no_rows)
    seen: np.ndarray = field(default_factory=_no_rows)

    @property
    def group_column(self) -> str | None:
        """The group's columns as a name for people; None if the whole table is one list."""
        return ", ".join(self.layout.groups) or None

    @property
    def id_column(self) -> str | None:
        return self.layout.id

    @property
    def score_column(self) -> str:
        """A name for people. Lists without scores have only an order."""
        return self.layout.score or "order"

    @cached_property
    def groups(self) -> pl.Series:
        """Each list's key, as text for people."""
        texts = pl.Series([""]).head(len(self.scored.offsets) - 1)
        for number, keys in enumerate(self.group_keys):
            texts = texts + ", " + keys.texts if number else keys.texts
        return texts

    @property
    def ids(self) -> pl.Series:
        """The distinct ids, as text."""
        return self.id_keys.texts

    @property
    def tables(self) -> list[Table]:
        """The table, and then the item table if there is one."""
        return [self.table, self.catalogue.table] if self.catalogue else [self.table]

    def spelling_of(self, ids: Keys) -> pl.Series:
        """Another table's ids as text, spelled as here where they are among the candidates."""
        found = pl.Series(self.id_keys.find(ids)).replace(-1, None)
        return self.ids.gather(found).fill_null(ids.texts)

    def for_options(self, options: Options) -> "Candidates":
        """The candidates with the features that these options rank by."""
        return self.with_wording() if needs_wording(options) else self

    def with_wording(self) -> "Candidates":
        """With embeddings that are checked against the text, if the table has both."""
        features = self.features.with_wording
        return self if features is self.features else replace(self, features=features)

    @cached_property
    def lists(self) -> Lists:
        """All lists, with items that are made for the whole table."""
        items, members = self.features.items_at(self.rows, self.item_rows)
        return self.scored._replace(items=items, members=members)

    def spans(self, options: Options) -> list[tuple[int, int]]:
        """Runs of lists that can share their items without one list's result depending on another."""
        offsets = self.scored.offsets
        count = len(offsets) - 1
        if self.features.are_shared or count <= 1:
            return [(0, count)]
        most = 1 if options.method.stochastic else min(count, self.features.lists_at_once)
        starts = (np.arange(count) % most == 0) | (np.diff(offsets) > _ROWS_A_BLOCK)
        starts[1:] |= np.diff(offsets[:-1] // _ROWS_A_BLOCK) > 0
        return list(pairwise([*np.flatnonzero(starts).tolist(), count]))

    def block(self, first_list: int, last_list: int) -> tuple[slice, Lists]:
        """The flat rows and the lists of one of `spans`."""
        scored = self.scored
        first, last = int(scored.offsets[first_list]), int(scored.offsets[last_list])
        rows, offsets = slice(first, last), scored.offsets[first_list : last_list + 1] - first
        if self.features.are_shared:
            return rows, self.lists
        items, members = self.features.items_at(self.rows[rows], self.item_rows[rows], offsets)
        return rows, scored._replace(
            scores=scored.scores[rows],
            offsets=offsets,
            items=items,
            members=members,
            place=score_place(self.table, self.rows[rows]),
            lone=scored.lone - first if scored.lone is not None and first <= scored.lone < last else None,
        )

    def list_numbers(self) -> np.ndarray:
        """Each flat row's list."""
        return owners_of(self.scored.offsets)

    def order_by(self, keys: np.ndarray) -> np.ndarray:
        """All flat rows, each list sorted by a key for each flat row. Ties keep the table's order."""
        return np.lexsort((keys, self.list_numbers()))

    def owner_of(self, column: str) -> tuple[Table, np.ndarray]:
        """The table, or else the item table, that has a column, and its row or -1 for each flat row."""
        if self.described is not None and column in self.described.frame.columns:
            return self.described, np.where(
                self.rows < -1, self.rows + 1 + len(self.described.frame), self.rows
            )
        if self.catalogue is None or column in self.table.frame.columns:
            return self.table, self.rows if self.described is None else np.maximum(self.rows, -1)
        return self.catalogue.table, self.item_rows

    def cells(self, column: str, flat_rows: np.ndarray) -> pl.Series:
        """A column of either table at some flat rows."""
        table, rows = self.owner_of(column)
        return table.column(column).gather(pl.Series(rows[flat_rows]).replace(-1, None))

    def title_column(self) -> str | None:
        """The column of either table that names the items for people, to pass to `cells`."""
        titles = [one for table in self.tables for one in plausible(table.frame.columns, ROLES["title"])]
        return min(titles, key=lambda column: not ROLES["title"].is_sure(column), default=None)

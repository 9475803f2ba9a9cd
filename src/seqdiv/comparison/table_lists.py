"""The lists of a user's own table, as a comparison takes them, and the columns to count on a page."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from seqdiv.comparison.workload import Block, Item, Workload, select
from seqdiv.core.options import Options
from seqdiv.core.rules import AtMost
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.rule_values import rule_values, with_values
from seqdiv.tables.schema.columns import matching, need_column
from seqdiv.tables.schema.usual_names import USUAL_NAMES

_SOURCES = ("source", "author", "artist", "brand", "seller", "publisher", "site", "domain")
USUALLY_COUNTED = (*USUAL_NAMES["categories"], *_SOURCES)


class TableLists(Workload):
    """The lists under the rules of `options`. Items are shown with their cells of the columns `counted`.

    `wording` says whether some setting will check the vectors against the text, which is slower.
    """

    def __init__(self, candidates: Candidates, options: Options, counted: list[str], wording: bool) -> None:
        self.candidates, self.counted = candidates, counted
        self.offsets = candidates.scored.offsets
        self.sizes = np.diff(self.offsets)
        self.score_sign = options.score_sign
        self.has_items = bool(candidates.features.parts)
        self._features = [candidates.features]
        if wording and candidates.features.with_wording is not candidates.features:
            self._features.append(candidates.features.with_wording)
        if not all(features.are_shared for features in self._features):
            self.rows_per_block = 1  # `rank` builds such items from each list alone

        self._options, self._rule_values = options, rule_values(candidates, options.rules)
        self._marked = Block(candidates.scored, pinned=candidates.pinned, seen=candidates.seen)
        texts = [source.columns[0] for source in candidates.layout.sources if source.role == "text"]
        texts += [column for table in candidates.tables for column in matching(table, USUAL_NAMES["text"])]
        self._title = candidates.title_column() or next(iter(texts), None)

    def block(self, numbers: np.ndarray) -> Block:
        found = self.candidates
        rows, offsets = select(self.offsets, numbers)
        bare = self._marked.take(rows, offsets)
        item_rows = found.item_rows[rows] if found.catalogue else found.item_rows
        described = (features.items_at(found.rows[rows], item_rows) for features in self._features)
        lists, *with_wording = (
            bare.lists._replace(items=items, members=members) for items, members in described
        )
        rules = with_values(self._options, self._rule_values, rows).rules
        return Block(lists, None, bare.pinned, bare.seen, rules, *with_wording)

    def name(self, number: int) -> str:
        column = self.candidates.group_column
        return f"{column} {self.candidates.groups[number]}" if column else "the only list"

    def item(self, number: int, place: int) -> Item:
        found, row = self.candidates, int(self.offsets[number]) + place
        title = self._title and self._cell(self._title, row)
        labels = [label for column in self.counted for label in _as_labels(self._cell(column, row))]
        return Item(str(title or found.ids[int(found.id_numbers[row])]), tuple(labels))

    def _cell(self, column: str, row: int) -> object:
        return self.candidates.cells(column, np.array([row])).to_list()[0]


def _as_labels(cell: object) -> list[str]:
    labels = cell if isinstance(cell, list) else [] if cell is None else str(cell).split("|")
    return [str(label) for label in labels if label is not None]


def counted_columns(candidates: Candidates, options: Options, asked: Sequence[str]) -> list[str]:
    """Those `asked` for, the categories, what a rule caps, and whatever has a usual name."""
    layout, tables = candidates.layout, candidates.tables
    columns = [
        need_column(next((table for table in tables if matching(table, [name])), tables[-1]), "count", name)
        for name in asked
    ]
    columns += [
        one.columns[0] for one in layout.sources if one.role == "categories" and len(one.columns) == 1
    ]
    columns += [
        layout.rules[rule.column].columns[0]
        for rule in options.rules
        if isinstance(rule, AtMost) and rule.column
    ]
    for table in tables:
        usual = (
            column for column in matching(table, USUALLY_COUNTED) if column not in (*layout.groups, layout.id)
        )
        columns += [column for column in usual if _holds_labels(table.column(column))]
    return list(dict.fromkeys(columns))


def _holds_labels(cells: pl.Series) -> bool:
    """A column that nobody asked for must not stop the comparison, whatever it holds."""
    dtype = cells.dtype.inner if isinstance(cells.dtype, pl.List | pl.Array) else cells.dtype
    return cells.null_count() < len(cells) and (
        dtype.is_integer() or dtype in (pl.String, pl.Categorical, pl.Enum)
    )

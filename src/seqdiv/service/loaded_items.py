"""The catalogue of `--items`: read once, and joined to each request by id."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Ints
from seqdiv.core.options import Options
from seqdiv.core.rules import Rule
from seqdiv.core.rules.labels import Labels, read_labels
from seqdiv.errors import InputError
from seqdiv.files.table import Table
from seqdiv.items.base import Items
from seqdiv.items.categories import Categories
from seqdiv.records.fields import USUAL_NAMES, bare
from seqdiv.spelling import option
from seqdiv.tables.build_lists import read_candidates
from seqdiv.tables.rule_values import rule_values
from seqdiv.tables.schema.columns import Columns
from seqdiv.tables.schema.feature_columns import rule_sources
from seqdiv.tables.schema.layout import find_layout

_MOST_RULE_COLUMNS = 64  # that are kept once they have been read

ValueOfRow = Callable[[int], Any]


class LoadedItems:
    """An item table, read as one list without scores.

    Attributes:
        row_of: Each id's row. An id that is a whole number is there both as text and as a number.
        id_names: What an item of a request may call its id, without letter case and underscores.
        keeps_unknown: Whether an item that the table lacks is ranked all the same.
    """

    def __init__(
        self,
        table: Table,
        names: Columns,
        options: Options,
        vectors: NDArray[Any] | None,
        keeps_unknown: bool,
    ) -> None:
        layout = find_layout(table, names, options._replace(rules=()), has_vectors=vectors is not None)
        if layout.id is None:
            raise InputError(
                f"{table.source} has no column that is clearly a unique id. Name it with {option('item_id')}."
            )
        listed = read_candidates(table, layout, names, None, vectors, options=Options.checked())
        self._parts, self.metric = listed.features.with_wording.parts, names.metric or "cosine"
        # Workers get a pickle, which cannot hold functions. Clients need not learn the file's path.
        self._listed = replace(
            listed,
            table=replace(table, source="the catalogue"),
            scored=listed.scored._replace(place=str),
            features=replace(listed.features, read_wording=None),
        )
        self._rule_columns: dict[tuple[type, str | None], Labels | NDArray[Any]] = {}
        self.id_names = [bare(name) for name in ("id", layout.id, *USUAL_NAMES["id"])]
        self.keeps_unknown = keeps_unknown
        self.row_of: dict[Any, int] = {text: row for row, text in enumerate(listed.ids)}
        self.row_of |= {int(text): row for text, row in self.row_of.items() if _is_whole_number(text)}

    def prepare(self) -> None:
        """Build in a worker what a pickle does not hold, so that no request waits for it."""
        _ = self.fields, self.shared

    @cached_property
    def fields(self) -> dict[str, ValueOfRow]:
        """For "categories", "embedding" or "text": a row's value, as a record would hold it."""
        return {part.role: _feature(part.role, part.data, part.members) for part in self._parts}

    @cached_property
    def shared(self) -> tuple[Items, Ints] | None:
        """Items that serve every request, and each row's item or else -1. None if they depend on the list."""
        features = self._listed.features
        if len(self._parts) != 1 or not features.are_shared or self.metric != "cosine":
            return None
        [part] = self._parts
        is_described = np.asarray((part.data != 0).sum(axis=1)).ravel()[part.members] > 0
        rows = np.arange(len(part.members), dtype=np.int64)
        items, members = features.items_at(rows, rows)
        return items, np.where(is_described, members, -1).astype(np.int64)

    def rule_values(self, rule: Rule) -> Labels | NDArray[Any]:
        """Every row's labels, flag or cost in the column that a rule names."""
        key = type(rule), rule.column
        if (values := self._rule_columns.get(key)) is None:
            layout = replace(self._listed.layout, rules=rule_sources(self._listed.table, None, [rule]))
            [values] = rule_values(replace(self._listed, layout=layout), [rule])
            if len(self._rule_columns) < _MOST_RULE_COLUMNS:
                self._rule_columns[key] = values
        return values

    def rule_field(self, rule: Rule) -> ValueOfRow:
        """The same, a row at a time."""
        values = self.rule_values(rule)
        return _labels_of_row(values) if isinstance(values, Labels) else values.item


def _is_whole_number(text: str) -> bool:
    return len(text) < 21 and text.removeprefix("-").isdecimal() and str(int(text)) == text


def _feature(role: str, data: Any, members: Ints) -> ValueOfRow:
    if role == "categories":
        labels = read_labels(Categories(data), role)
        return _labels_of_row(labels._replace(sets=labels.sets[members]))
    return lambda row: data[members.item(row)]


def _labels_of_row(labels: Labels) -> ValueOfRow:
    def of_row(row: int) -> list[int]:
        number = labels.sets.item(row)
        return labels.codes[labels.starts.item(number) : labels.starts.item(number + 1)].tolist()

    return of_row

"""Fill a table's values into rules that name its columns or its ids."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from seqdiv.core.options import Options
from seqdiv.core.rules import AtLeast, AtMost, Budget, Place, Rule
from seqdiv.core.rules.labels import Labels
from seqdiv.errors import InputError
from seqdiv.files.names import plain
from seqdiv.files.table import Table, first_true, quoted
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.cells.label_sets import has_label, read_labels, read_names
from seqdiv.tables.cells.numbers import read_numbers
from seqdiv.tables.cells.python_values import as_keys
from seqdiv.tables.ids.keys import as_text, can_be_keys
from seqdiv.tables.ids.lookup import id_column_of, remedy_for_absent
from seqdiv.tables.schema.usual_names import ROLES

_FLAGS = dict.fromkeys(["1", "1.0", "true", "t", "yes", "y"], True) | dict.fromkeys(
    ["0", "0.0", "false", "f", "no", "n", ""], False
)


def rule_values(candidates: Candidates, rules: Sequence[Rule]) -> list[Any]:
    """For each rule, its value for each flat row, or None if it needs none."""
    return [_values(candidates, rule) for rule in rules]


def with_values(options: Options, values: Sequence[Any], rows: slice | np.ndarray) -> Options:
    """The options with `rule_values` filled in, for some flat rows."""
    rules = list(options.rules)
    for at, own in enumerate(values):
        if own is not None:
            rules[at] = rules[at].with_values(
                own._replace(sets=own.sets[rows]) if isinstance(own, Labels) else own[rows]
            )
    return options._replace(rules=tuple(rules))


def labels_by_row(candidates: Candidates, column: str) -> Labels:
    """Each flat row's labels in a column of either table. Only categories are parted at commas."""
    table, rows = candidates.owner_of(column)
    categories = [source.columns for source in candidates.layout.sources if source.role == "categories"]
    if (column,) in categories or ROLES["categories"].is_sure(column):
        sets, starts, codes = read_labels(table, [column], check=False)
    else:
        sets, starts, codes = read_names(table, column)
    # A row of -1 finds an added set without labels.
    return Labels(np.append(sets, len(starts) - 1)[rows], np.append(starts, starts[-1]), codes)


def _values(candidates: Candidates, rule: Rule) -> Any:
    if isinstance(rule, Place):
        return _is_placed(candidates, rule)
    if not isinstance(rule, AtMost | AtLeast | Budget):
        return None
    if rule.column is None:
        raise InputError(f"The rule '{rule}' holds values, but for a table it takes the name of a column.")
    [column] = candidates.layout.rules[rule.column].columns
    if isinstance(rule, AtMost):
        return labels_by_row(candidates, column)
    table, rows = candidates.owner_of(column)
    if isinstance(rule, Budget):
        return _costs(candidates, table, rows, column)
    is_by_label = plain(rule.column) != plain(column)
    flags = has_label(table, column, rule.column.partition(":")[2]) if is_by_label else _flags(table, column)
    return np.append(flags, False)[rows]


def _is_placed(candidates: Candidates, rule: Place) -> np.ndarray:
    column = id_column_of(candidates)
    item = as_keys([rule.item], "The item of Place")
    [number] = candidates.id_keys.find(item)
    if number < 0 and not candidates.table.is_batch:
        raise InputError(
            f"The item {quoted(rule.item)} is to be placed, but is not in column {quoted(column)} of "
            f"{candidates.table.source}. {remedy_for_absent(candidates, item, 0)}"
        )
    return candidates.id_numbers == number


def _flags(table: Table, column: str) -> np.ndarray:
    cells = table.column(column)
    if not can_be_keys(cells):
        cells = pl.Series([str(cell) for cell in cells.to_list()], dtype=pl.String)
    words = as_text(cells).fill_null("").str.to_lowercase()
    if (row := first_true(~words.is_in(list(_FLAGS)))) is not None:
        raise table.error(
            row,
            f"column {quoted(column)} holds {quoted(cells[row])}, which is neither true nor false. "
            f"To count the items with a label, write {column}:LABEL in the rule.",
        )
    return words.is_in([word for word, flag in _FLAGS.items() if flag]).to_numpy()


def _costs(candidates: Candidates, table: Table, rows: np.ndarray, column: str) -> np.ndarray:
    costs = read_numbers(table, column)
    if (costs < 0).any():
        row = int(costs.argmin())
        raise table.error(row, f"column {quoted(column)} holds {costs[row]:g}, but a cost is 0 or more.")
    if len(unknown := candidates.rows[(rows < 0) & (candidates.rows >= 0)]):
        raise candidates.table.error(
            int(unknown[0]), f"this item is not in {table.source}, so it has no cost."
        )
    return np.append(costs, 0)[rows]

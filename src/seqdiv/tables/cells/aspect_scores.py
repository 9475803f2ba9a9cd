"""Read how well each item serves each aspect, and how much the aspects count."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seqdiv.checks import real_array
from seqdiv.errors import InputError
from seqdiv.files.table import Table, listed, quoted
from seqdiv.spelling import option
from seqdiv.tables.cells.numbers import read_numbers
from seqdiv.tables.cells.vectors import holds_vectors, read_vector_column, read_vectors_in
from seqdiv.tables.schema.columns import Columns
from seqdiv.tables.schema.layout import Layout


class AspectWeights(NamedTuple):
    """None, a weight for each aspect, or a row of such weights for each row of the table."""

    values: np.ndarray | None

    def of_list(self, rows: np.ndarray) -> np.ndarray | None:
        """A list's weights are those in its first row."""
        if self.values is None or self.values.ndim == 1:
            return self.values
        return self.values[rows[0]] if len(rows) else None

    def of_lists(self, first_rows: np.ndarray, count: int) -> np.ndarray:
        """A row of `count` weights for each list."""
        values = np.ones(count) if self.values is None else self.values.astype(np.float64)
        return np.tile(values, (len(first_rows), 1)) if values.ndim == 1 else values[first_rows]


def read_aspects(table: Table, columns: Sequence[str], given: bool) -> np.ndarray:
    """A column for each aspect, or one of lists. An empty cell is an aspect that the item does not serve."""
    if len(columns) == 1 and holds_vectors(table.column(columns[0])):
        scores = read_vector_column(table, columns[0])
    else:
        blank = 0.0 if given else -np.inf
        scores = np.column_stack(
            [read_numbers(table, column, mask=-np.inf, blank=blank) for column in columns]
        )
    if given and (wrong := (scores < 0) | (scores > 1)).any():
        row, at = np.argwhere(wrong)[0]
        raise table.error(
            int(row),
            f"column {quoted(columns[min(at, len(columns) - 1)])} holds {scores[row, at]:g}, but "
            f"{option('aspects_given')} takes chances from 0 to 1.",
        )
    return scores


def read_aspect_weights(table: Table, layout: Layout, names: Columns, count: int) -> AspectWeights:
    """The weights of `count` aspects, as numbers or from columns of the lists' own table."""
    if names.aspect_weights is None:
        return AspectWeights(None)
    if layout.aspect_weights:
        values = read_vectors_in(table, layout.aspect_weights).astype(np.float64)
        if (wrong := (values < 0).any(axis=1)).any():
            raise table.error(
                int(wrong.argmax()), f"a weight in {listed(layout.aspect_weights)} is negative."
            )
    else:
        values = real_array(names.aspect_weights, "aspect_weights", 1)
        if not ((values >= 0) & (values < 1e100)).all():
            raise InputError(f"{option('aspect_weights')} takes weights of 0 or more; got {values.tolist()}.")
    if len(table.frame) and values.shape[-1] != count:
        raise InputError(
            f"{option('aspect_weights')} gives {values.shape[-1]} weights, but there are {count} aspects."
        )
    return AspectWeights(values if len(table.frame) else None)

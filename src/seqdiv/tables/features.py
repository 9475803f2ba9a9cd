"""Find what tells a table's items apart: categories or vectors, in the table itself or in an item table."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.table import Table, listed, quoted
from seqdiv.items.categories import Categories
from seqdiv.items.embeddings import Embeddings
from seqdiv.tables.columns import Columns, find_column, matching, need_column
from seqdiv.tables.keys import first_repeat, positions_in, read_keys
from seqdiv.tables.labels import read_labels
from seqdiv.tables.vectors import check_dimensions, read_vector_column


@dataclass(frozen=True, eq=False)
class Catalogue:
    """An item table: one row for each id."""

    table: Table
    ids: pl.Series

    @classmethod
    def checked(cls, table: Table, id_column: str) -> "Catalogue":
        """Check an item table, whose ids are under the name `id_column` or under a usual name."""
        numbers, ids = read_keys(table, item_id_column(table, id_column))
        if repeat := first_repeat(numbers):
            row, earlier = repeat
            raise table.error(
                row,
                f"item {quoted(ids[int(numbers[row])])} is in {table.place(earlier)} already. "
                "An item table has one row for each id.",
            )
        return cls(table, ids)

    def rows_of(self, table: Table, numbers: np.ndarray, ids: pl.Series) -> np.ndarray:
        """The item table's row for each row of `table`, whose ids are as `read_keys` gave them."""
        rows = positions_in(self.ids, ids)
        missing = np.flatnonzero(rows < 0)
        if len(missing):
            others = f", nor are {len(missing) - 1:,} other items" if len(missing) > 1 else ""
            raise table.error(
                int(np.argmax(numbers == missing[0])),
                f"item {quoted(ids[int(missing[0])])} is not in {self.table.source}{others}. "
                "Spell its id as it is there, add it, or delete the row.",
            )
        return rows[numbers]


@dataclass(frozen=True, eq=False)
class Features:
    """Items, the table and column that they came from, and the index among them of each of its rows."""

    table: Table
    column: str | None
    items: Categories | Embeddings
    members: np.ndarray


def item_id_column(items: Table, id_column: str) -> str:
    """The column of an item table that joins it to the column `id_column` of the lists."""
    return need_column(items, "id", id_column if matching(items, [id_column]) else None)


def feature_column(tables: list[Table], names: Columns) -> tuple[Table, str, str]:
    """The first of `tables` with categories or embeddings, which of the two it has, and in which column."""
    option = tables[0].option
    given = {role: name for role in ("categories", "embedding") if (name := getattr(names, role)) is not None}
    if len(given) > 1:
        raise InputError(f"Give {option('categories')} or {option('embedding')}, not both.")
    for role, name in given.items():
        table = next((table for table in tables if matching(table, [name])), tables[0])
        return table, role, need_column(table, role, name)

    for table in tables:
        categories = find_column(table, "categories", taken=names.given())
        embedding = find_column(table, "embedding", taken=names.given())
        if categories and embedding:
            raise InputError(
                f"{table.source} has both categories ({quoted(categories)}) and embeddings "
                f"({quoted(embedding)}). Choose with {option('categories')} or {option('embedding')}."
            )
        if categories:
            return table, "categories", categories
        if embedding:
            return table, "embedding", embedding
    raise InputError(
        f"{tables[0].source} has no column of categories (such as genres, tags) or of embeddings. "
        f"Its columns are: {listed(tables[0].frame.columns)}. Name the right one with {option('categories')} "
        f"or {option('embedding')}, or supply them with {option('items')} or {option('embeddings')}."
    )


def read_features(tables: list[Table], names: Columns, vectors: np.ndarray | None, metric: Any) -> Features:
    """Build the items from `vectors`, or else from the first of `tables` that describes them."""
    option = tables[0].option
    if vectors is not None:
        if names.categories is not None or names.embedding is not None:
            raise InputError(
                f"Give only one of {option('embeddings')}, {option('embedding')} and {option('categories')}."
            )
        table, column = _owner_of(vectors, tables), None
    else:
        table, role, column = feature_column(tables, names)
        check_metric(metric, role, table)
        if role == "categories":
            matrix, members = read_labels(table, column)
            return Features(table, column, Categories(matrix), members)
        vectors = read_vector_column(table, column)
    return Features(table, column, Embeddings(vectors, metric=metric or "cosine"), np.arange(len(vectors)))


def check_metric(metric: str | None, role: str, table: Table) -> None:
    """Categories have one distance only."""
    if metric is not None and role == "categories":
        raise InputError(f"{table.option('metric')} is for embeddings, not for categories. Leave it out.")


def _owner_of(vectors: np.ndarray, tables: list[Table]) -> Table:
    """The first table that has a row for each of the separately given vectors."""
    option = tables[0].option("embeddings")
    if vectors.ndim != 2 or vectors.dtype.kind not in "fiub":
        raise InputError(
            f"{option} has shape {vectors.shape} and type {vectors.dtype}. It needs a row of numbers an item."
        )
    check_dimensions(vectors.shape[1], option)
    table = next((table for table in tables if len(table.frame) == len(vectors)), None)
    if table is None:
        sizes = " and ".join(f"{table.source} has {len(table.frame):,}" for table in tables)
        raise InputError(
            f"{option} has {len(vectors):,} rows, but {sizes}. Give a vector for each row, "
            f"or list the items of a corpus in {tables[0].option('items')}."
        )
    # A row's extremes show NaN and infinity without a mask as large as the matrix.
    finite = np.isfinite(vectors.max(axis=1, initial=0)) & np.isfinite(vectors.min(axis=1, initial=0))
    if not finite.all():
        row = int(finite.argmin())
        raise table.error(
            row, f"its vector, at index {row} of {option}, holds NaN or infinity. Embed it again."
        )
    return table

"""Read what tells a table's items apart, from either table, and make `Items` of it."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import polars as pl

import seqdiv
from seqdiv.core.options import Options
from seqdiv.errors import InputError
from seqdiv.files.table import Table
from seqdiv.items.base import Items
from seqdiv.items.embeddings import as_items
from seqdiv.offsets import owners_of
from seqdiv.spelling import option
from seqdiv.tables.cells.aspect_scores import AspectWeights, read_aspect_weights, read_aspects
from seqdiv.tables.cells.label_sets import read_labels
from seqdiv.tables.cells.vectors import check_matrix, read_vectors_in
from seqdiv.tables.schema.columns import Columns
from seqdiv.tables.schema.feature_columns import Source
from seqdiv.tables.schema.layout import Layout

_MOST_DENSE_CELLS = 2**22
_ASPECT_LISTS = 64  # each list has topics of its own, and pays a little for those of the others


class Part(NamedTuple):
    """One kind of feature.

    Attributes:
        data: A matrix or a series, with an entry for each distinct item.
        members: The entry for each row of the item table, or else of the lists' own table. If items may be
            missing from the item table, a last member stands for them, which their row of -1 finds.
    """

    role: str
    data: Any
    members: np.ndarray
    in_items: bool

    def at(self, rows: np.ndarray, item_rows: np.ndarray) -> np.ndarray:
        return self.members[item_rows if self.in_items else rows]


@dataclass(frozen=True, eq=False)
class Features:
    """All the kinds of feature in use. There may be none.

    Attributes:
        read_wording: Reads text that is not among the `parts`, for `with_wording`.
        is_checked: Whether the parts are text and its embeddings, which make one `Texts` and not a `Mix`.
    """

    parts: Sequence[Part]
    names: Columns
    aspect_weights: AspectWeights
    read_wording: Callable[[], Part] | None = None
    is_checked: bool = False

    @cached_property
    def with_wording(self) -> "Features":
        """With embeddings that are checked against the text, if there are both and no weights mix them."""
        parts = {part.role: part for part in self.parts}
        if self.is_checked or self.names.mix is not None or self.names.metric not in (None, "cosine"):
            return self
        if self.read_wording is not None:
            parts["text"] = self.read_wording()
        if parts.keys() != {"text", "embedding"}:
            return self
        return replace(self, parts=[parts["text"], parts["embedding"]], is_checked=True)

    @property
    def in_items(self) -> bool:
        """Whether the item table alone describes the items."""
        return all(part.in_items for part in self.parts)

    @property
    def are_shared(self) -> bool:
        """Whether one `Items` serves all lists. The other kinds are scaled by the items at hand."""
        return [part.role for part in self.parts] in ([], ["categories"], ["embedding"])

    def for_table(self, table: Table, layout: Layout) -> "Features":
        """Read the lists' own features again, from `Candidates.described`."""
        own = {source.role: source for source in layout.sources if not source.in_items}
        read = partial(_read_described, table, self.names)
        parts = [read(own[part.role]) if part.role in own else part for part in self.parts]
        if layout.wording is None or layout.wording.in_items:
            return replace(self, parts=parts)
        return replace(self, parts=parts, read_wording=partial(read, layout.wording))

    @property
    def lists_at_once(self) -> int:
        """How many lists `items_at` can serve. Text and Euclidean distances are scaled by each list."""
        roles = [part.role for part in self.parts]
        if "text" in roles or self.names.metric == "euclidean":
            return 1
        return _ASPECT_LISTS if "aspects" in roles else sys.maxsize

    def items_at(
        self, rows: np.ndarray, item_rows: np.ndarray, offsets: np.ndarray | None = None
    ) -> tuple[Items, np.ndarray]:
        """Items for some rows, given by their places in both tables, and each row's index among them.

        The rows are those of one list, or else of the lists that `offsets` part them into.
        """
        if not self.parts:
            return as_items(None, 1), np.zeros(len(rows), np.int64)
        if self.are_shared:
            return self._shared, self.parts[0].at(rows, item_rows)
        if self.is_checked:
            texts, vectors = (part.data[part.at(rows, item_rows)] for part in self.parts)
            return seqdiv.Texts(texts.to_list(), vectors=vectors), np.arange(len(rows), dtype=np.int64)
        kinds = [
            self._items(part.role, part.data[part.at(rows, item_rows)], rows, offsets) for part in self.parts
        ]
        weights = [(self.names.mix or {}).get(part.role, 1) for part in self.parts]
        items = kinds[0] if len(kinds) == 1 else seqdiv.Mix(zip(kinds, weights, strict=True))
        return items, np.arange(len(rows), dtype=np.int64)

    @cached_property
    def _shared(self) -> Items:
        return self._items(self.parts[0].role, self.parts[0].data, np.empty(0, np.int64))

    def _items(self, role: str, data: Any, rows: np.ndarray, offsets: np.ndarray | None = None) -> Items:
        if role == "categories":
            return seqdiv.Categories(data)
        if role == "text":
            return seqdiv.Texts(data.to_list())
        if role == "aspects" and offsets is not None and len(offsets) > 2:
            weights = self.aspect_weights.of_lists(rows[offsets[:-1]], data.shape[1])
            return seqdiv.Aspects._of_lists(data, offsets, weights, self.names.aspects_given)
        if role == "aspects":
            return seqdiv.Aspects(data, self.aspect_weights.of_list(rows), given=self.names.aspects_given)
        metric: Any = self.names.metric or "cosine"
        return seqdiv.Embeddings(data, metric)


def needs_wording(options: Options) -> bool:
    """Whether embeddings alone would take facts in like wording for copies, or a model may read the text."""
    return options.objective == "distinct" or options.model is not None


def read_features(
    table: Table, items: Table | None, layout: Layout, vectors: np.ndarray | None, names: Columns
) -> Features:
    """Read the columns of `layout.sources`. `vectors` follow the rows of `items`, or else of `table`."""

    read = partial(_read, table, items, names)
    parts = list(map(read, layout.sources))
    if vectors is not None:
        owner = check_matrix(vectors, [table] if items is None else [items, table])
        part = Part("embedding", vectors, np.arange(len(vectors), dtype=np.int64), owner is items)
        parts.append(_with_blank(part, names))
    count = next((part.data.shape[1] for part in parts if part.role == "aspects"), 0)
    wording = None if layout.wording is None else partial(read, layout.wording)
    return Features(parts, names, read_aspect_weights(table, layout, names, count), wording)


def _read(table: Table, items: Table | None, names: Columns, source: Source) -> Part:
    table = items if items is not None and source.in_items else table
    members = np.arange(len(table.frame), dtype=np.int64)
    data: Any
    if source.role == "categories":
        members, starts, codes = read_labels(table, source.columns)
        data = _label_matrix(starts, codes)
    elif source.role == "text":
        data = _read_texts(table, source.columns)
    elif source.role == "aspects":
        data = read_aspects(table, source.columns, names.aspects_given)
    else:
        data = read_vectors_in(table, source.columns, names.metric)
    return _with_blank(Part(source.role, data, members, source.in_items), names)


def _read_described(table: Table, names: Columns, source: Source) -> Part:
    """The row -1 stands for no row, so the members of earlier pages end at -2."""
    part = _read(table, None, names, source)
    return part._replace(members=np.append(part.members, 0))


def _label_matrix(starts: np.ndarray, codes: np.ndarray) -> Any:
    """A row for each set of labels. A small one is dense, which spares the import of SciPy."""
    shape = (len(starts) - 1, int(codes.max(initial=0)) + 1)
    if shape[0] * shape[1] > _MOST_DENSE_CELLS:
        from scipy import sparse

        return sparse.csr_array((np.ones(len(codes), bool), codes, starts), shape)
    matrix = np.zeros(shape, bool)
    matrix[owners_of(starts), codes] = True
    return matrix


def _read_texts(table: Table, columns: Sequence[str]) -> pl.Series:
    """Several columns, such as a title and a body, make one text."""
    texts = pl.DataFrame([table.column(column).alias(str(at)) for at, column in enumerate(columns)])
    wrapped = [cells for cells in texts if cells.dtype == pl.List(pl.String) and (cells.list.len() < 2).all()]
    texts = texts.with_columns(cells.list.first() for cells in wrapped)  # Solr puts any text in a list
    for column, dtype in zip(columns, texts.dtypes, strict=True):
        if dtype.is_nested() or dtype in (pl.Object, pl.Binary):
            raise InputError(
                f"{table.source}: column {column!r} holds {dtype}, but {option('text')} takes text."
            )
    return texts.select(pl.concat_str(pl.all(), separator=" ", ignore_nulls=True)).to_series()


def _with_blank(part: Part, names: Columns) -> Part:
    """Add an item of which nothing is known, if rows that the item table lacks are kept."""
    if not part.in_items or names.missing_items != "keep":
        return part
    count, data = part.data.shape[0], part.data
    if hasattr(data, "tocsr"):
        data = data.copy()
        data.resize(count + 1, data.shape[1])
    elif part.role == "text":
        data = data.extend_constant("", 1)
    else:
        blank = -np.inf if part.role == "aspects" and not names.aspects_given else 0
        data = np.pad(data, [(0, 1), (0, 0)], constant_values=blank)
    return part._replace(data=data, members=np.append(part.members, count))

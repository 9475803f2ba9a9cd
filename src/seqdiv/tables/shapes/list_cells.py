"""Take the entries out of a column with a list in each cell, and tell whether they are ids."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from seqdiv.errors import warn
from seqdiv.files.table import Table, first_true, only_unicode, quoted
from seqdiv.tables.cells.printed import MISSING, OPENING, parse_printed
from seqdiv.tables.cells.python_values import column_from, flattened
from seqdiv.tables.ids.keys import as_text, can_be_keys, without_leading_zeros
from seqdiv.tables.schema.columns import plausible
from seqdiv.tables.schema.usual_names import LIST_NAMES, ROLES, snake_case
from seqdiv.tables.shapes.nested_fields import fields_of, holds_records

_SAMPLE_CELLS = 200
_SEPARATORS = "|;, "
_CODE = r"^[\w.-]*\d[\w.-]*(:-?\d*\.[-+\de]+)?$"  # such as 318, B00X4 or 318:0.9, and hardly a word
_ID_AND_SCORE = r"^(?<id>.+):(?<score>[-+]?\d*\.\d+(?:[eE][-+]?\d+)?)$"


class KnownIds:
    """The ids of another table, which show where a table of an unusual shape keeps its own."""

    def __init__(self, columns: Callable[[], Iterable[pl.Series]] = tuple) -> None:
        self._columns = columns

    @cached_property
    def _texts(self) -> pl.Series:
        texts = [as_text(cells) for cells in self._columns() if can_be_keys(cells)]
        return without_leading_zeros(pl.concat([pl.Series(dtype=pl.String), *texts]))

    def share(self, cells: pl.Series) -> float:
        """The share of the filled cells that are among these ids."""
        cells = cells.drop_nulls()
        if cells.is_empty() or not can_be_keys(cells):
            return 0.0
        return int(without_leading_zeros(as_text(cells)).is_in(self._texts.implode()).sum()) / len(cells)

    def hold(self, separator: str) -> bool:
        return self._texts.str.contains(separator, literal=True).any()


class Entries(NamedTuple):
    """The lists of a column, end to end. `fields` has their columns if the entries are records."""

    lengths: np.ndarray
    cells: pl.Series
    fields: dict[str, pl.Series]

    @property
    def dtype(self) -> pl.DataType:
        return pl.List(pl.Struct(dict.fromkeys(self.fields, pl.Null)) if self.fields else pl.Null)


def is_named_like_ids(column: str) -> bool:
    return bool(re.fullmatch(LIST_NAMES, snake_case(column)))


def holds_lists(table: Table, column: str) -> bool:
    """Whether the first cells are lists, printed lists, or maps from ids to scores."""
    cells = table.column(column)
    if holds_records(cells):
        return is_named_like_ids(column) or bool(plausible([column], ROLES["score"]))
    if cells.dtype == pl.String:
        return cells.drop_nulls().head(_SAMPLE_CELLS).str.contains(OPENING).any()
    return isinstance(cells.dtype, pl.List | pl.Array)


def id_separator(table: Table, column: str, known: KnownIds) -> str | None:
    """What parts the ids in cells such as `11 12 13`, if the parts are more like ids than the whole cells."""
    cells = table.column(column)
    if cells.dtype != pl.String:
        return None
    given = table.separator_of(column)
    for mark in [given] if given else _SEPARATORS:
        sample = cells.filter(cells.str.contains(mark, literal=True)).head(_SAMPLE_CELLS)
        if sample.is_empty() or sample.str.contains(r"\d:\d\d:\d\d").all():  # a date and its time
            continue
        parts = split_entries(sample, mark)
        ids = parts.fields.get("id", parts.cells)
        if given or known.share(ids) > known.share(sample):
            return mark
        if not known.hold(mark) and parts.cells.str.contains(_CODE).all():
            return mark
    return None


def split_entries(cells: pl.Series, separator: str) -> Entries:
    """The entries of text without brackets."""
    texts = cells.zip_with(~cells.is_in(MISSING).fill_null(True), pl.Series([""]))
    part = pl.element().str.strip_chars()
    return _with_fields(*flattened(texts.str.split(separator).list.eval(part.filter(part != ""))), "")


def list_entries(table: Table, column: str) -> Entries | None:
    """The entries of a column that `holds_lists`, or None if some cell is no list after all."""
    cells = table.column(column)
    if isinstance(cells.dtype, pl.Array):
        cells = cells.arr.to_list()
    may_be_pairs = getattr(cells.dtype, "inner", None) in (pl.List, pl.Array)
    if isinstance(cells.dtype, pl.List) and (not may_be_pairs or ROLES["embedding"].is_sure(column)):
        return _with_fields(*flattened(cells), table.source)
    lists = [_as_list(cell) for cell in cells.to_list()]
    if None in lists:
        return None
    values = list(chain.from_iterable(filter(None, lists)))
    if values and isinstance(values[0], str) and values[0].startswith("("):  # Postgres quotes its pairs
        values = [parse_printed(value) if isinstance(value, str) else value for value in values]
    if "..." in values:
        row = next(row for row, entries in enumerate(lists) if "..." in (entries or ()))
        raise table.error(row, f"the list in {quoted(column)} was cut short with '...'. Write it in full.")
    lengths = np.array([len(entries or ()) for entries in lists], np.int64)
    with only_unicode(table.source):
        if values and all(map(_is_scored_pair, values)):
            warn(f"{table.source}: the pairs in {quoted(column)} were read as an id and then a score.")
            ids, scores = zip(*values, strict=True)
            fields = {"id": column_from(list(map(_whole, ids))), "score": column_from(scores)}
            return Entries(lengths, fields["id"], fields)
        return _with_fields(lengths, column_from(values), table.source)


def _with_fields(lengths: np.ndarray, cells: pl.Series, source: str) -> Entries:
    fields = fields_of(cells, source) if holds_records(cells) else {}
    if list(fields) in (["key", "value"], ["_1", "_2"]):  # a map in Parquet, and a pair in Spark
        fields = dict(zip(("id", "score"), fields.values(), strict=True))
    elif cells.dtype == pl.String and len(cells) and first_true(~cells.str.contains(_ID_AND_SCORE)) is None:
        fields = cells.str.extract_groups(_ID_AND_SCORE).struct.unnest().to_dict()
    return Entries(lengths, cells, fields)


def _as_list(cell: Any) -> list[Any] | None:
    if isinstance(cell, str):
        text = cell.strip()
        if not text or text in MISSING or text in ("integer(0)", "numeric(0)"):
            return []
        cell = parse_printed(text)
        if isinstance(cell, str | int | float):  # R writes a list of one without c()
            return [cell]
        if cell is None:
            return None
    if isinstance(cell, dict):
        pairs = [[id, score] for id, score in cell.items() if score is not None]
        return pairs if _are_ids(cell) and all(map(_is_scored_pair, pairs)) else None
    return cell or []


def _are_ids(keys: Iterable[str]) -> bool:
    """Whether the keys of a record are ids, and not the names of its fields."""
    return not any(plausible([key], ROLES[role]) for key in keys for role in ("id", "score") if key.isalpha())


def _is_scored_pair(entry: object) -> bool:
    if not isinstance(entry, list) or len(entry) != 2:
        return False
    return isinstance(_whole(entry[0]), str | int) and isinstance(entry[1], int | float)


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value

"""Reach the fields inside a column of records, such as `_source.genres`, as columns of their own."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.limits import check_cells, check_columns
from seqdiv.files.names import plain
from seqdiv.files.table import Table, only_unicode
from seqdiv.records.fields import ABSENT, CONTAINERS, value_at
from seqdiv.tables.cells.printed import parse_printed
from seqdiv.tables.cells.python_values import column_from
from seqdiv.tables.schema.columns import matching, plausible
from seqdiv.tables.schema.usual_names import ITEM_NAMES, LAST_RESORTS, ROLES, snake_case

Path = tuple[str, ...]
"""A column, and then a field of each record on the way."""

_SAMPLE_ROWS = 1000
_MAX_DEPTH = 8
_MAX_PATHS = 1000


class NestedFields:
    """The fields in a table's columns of records, or of text that spells records.

    Attributes:
        paths: Each field that is no record itself, with whether it holds lists.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self._records: dict[str, list[Any]] = {}
        self.paths: dict[Path, bool] = {}
        for column in table.frame.columns:
            with suppress(InputError):  # a column that is not used may hold anything
                cells = table.column(column)
                if isinstance(cells.dtype, pl.Struct):
                    self._add(_typed_paths(cells.dtype, (column,)))
                elif holds_records(cells):
                    for text in cells.drop_nulls().head(_SAMPLE_ROWS):
                        self._add(_paths_in(parse_printed(text), (column,)))

    def _add(self, paths: Iterator[tuple[Path, bool]]) -> None:
        for path, is_list in paths:
            if len(path) > 1 and len(self.paths) < _MAX_PATHS:
                self.paths[path] = is_list or self.paths.get(path, False)

    def named(self, name: str) -> Path | None:
        """The field that a dotted name, or the end of one, stands for."""
        for path in sorted(self.paths, key=_precedence):
            if any(plain(".".join(path[start:])) == plain(name) for start in range(len(path))):
                return path
        # A field of a late row, a whole record, or an entry of a list such as "authors.0".
        column, _, rest = name.partition(".")
        if rest and column in self._table.frame.columns and self.cells((column, rest)).count():
            return column, rest
        return None

    def usual(self, role: str) -> list[Path]:
        """The fields that are named for a role, and belong to the item itself and not to its author."""
        paths = sorted(self.paths, key=_precedence)
        found = [path for path in paths if plausible(path[-1:], ROLES[role])]
        if not found and role in LAST_RESORTS:
            found = [path for path in paths if plausible(path[-1:], LAST_RESORTS[role])]
        return found if role in ("categories", "embedding") else list(filter(_is_the_items_own, found))

    def cells(self, path: Path) -> pl.Series:
        cells = self._table.column(path[0])
        if isinstance(cells.dtype, pl.Struct) and path in self.paths:
            for name in path[1:]:
                cells = cells.struct.unnest().get_column(name)
            return cells
        if path[0] not in self._records:
            self._records[path[0]] = _python_values(cells)
        values = [value_at(record, ".".join(path[1:])) for record in self._records[path[0]]]
        with only_unicode(self._table.source):
            return column_from([None if value is ABSENT else value for value in values])


def with_nested_fields(table: Table, named: Collection[str], roles: Sequence[str]) -> Table:
    """Add a column for each nested field that is `named`, or has a usual name for one of `roles`."""
    lacking = [name for name in named if not re.search(r"[,*?]", name) and not matching(table, [name])]
    if not lacking and not roles:
        return table
    fields = NestedFields(table)
    found = {name: path for name in lacking if (path := fields.named(name))}
    taken = {plain(name) for name in (*table.frame.columns, *found)}
    for path in chain.from_iterable(map(fields.usual, roles)):
        if plain(path[-1]) not in taken and path not in found.values():
            taken.add(plain(path[-1]))
            found[path[-1]] = path
    return table.with_derived({name: fields.cells(path) for name, path in found.items()})


def holds_records(cells: pl.Series) -> bool:
    if cells.dtype != pl.String:
        return isinstance(cells.dtype, pl.Struct)
    first = cells.drop_nulls().head(1)
    return first.str.contains(r"^\s*(\{|\w+\()").any() and isinstance(parse_printed(first[0]), dict)


def fields_of(cells: pl.Series, source: str) -> dict[str, pl.Series]:
    """A column for each field of a column that `holds_records`."""
    if isinstance(cells.dtype, pl.Struct):
        return cells.struct.unnest().to_dict()
    records = [record if isinstance(record, dict) else {} for record in _python_values(cells)]
    keys = dict.fromkeys(chain.from_iterable(records))
    check_columns(len(keys), source)
    check_cells(len(records), len(keys), sum(map(len, records)), source)
    with only_unicode(source):
        return {key: column_from([record.get(key) for record in records]) for key in keys}


def _python_values(cells: pl.Series) -> list[Any]:
    values = cells.to_list()
    return [text and parse_printed(text) for text in values] if cells.dtype == pl.String else values


def _typed_paths(dtype: Any, path: Path) -> Iterator[tuple[Path, bool]]:
    if isinstance(dtype, pl.Struct):
        for field in dtype.fields:
            yield from _typed_paths(field.dtype, (*path, field.name))
    else:
        yield path, isinstance(dtype, pl.List | pl.Array)


def _paths_in(value: Any, path: Path) -> Iterator[tuple[Path, bool]]:
    if isinstance(value, dict) and len(path) <= _MAX_DEPTH:
        for key, inner in value.items():
            yield from _paths_in(inner, (*path, key))
    elif value is not None:
        yield path, isinstance(value, list)


def _is_the_items_own(path: Path) -> bool:
    return all(
        name in (*CONTAINERS, "_additional", "attributes") or re.fullmatch(ITEM_NAMES, snake_case(name))
        for name in path[:-1]
    )


def _precedence(path: Path) -> tuple[bool, int]:
    """So `_source.text` comes before `highlight.text`, and before `_source.parent.text`."""
    return not _is_the_items_own(path), len(path)

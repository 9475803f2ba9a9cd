"""Find the records in a JSON document: an array anywhere inside it, columns, or a map."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.limits import check_cells
from seqdiv.files.table import Hints, Table, quoted

Document = dict[str, Any]
Records = list[Any]

_MAX_DEPTH = 8
_NUMBER = re.compile(r"[-+\d.eE]+")


def records_in(document: Any, hints: Hints, size: int, source: str) -> tuple[Records, Table]:
    """The records of a document of `size` bytes, and a table without rows that says where they were."""
    table = Table(pl.DataFrame(), source, unit="record")
    for _ in range(_MAX_DEPTH):
        if not isinstance(document, dict):
            return (_rows(document) if isinstance(document, list) else [document]), table
        # Beside a user or a query, the rest is that one's list, as in a file of several such lines.
        if any(hints.is_group(key) and isinstance(value, str | int) for key, value in document.items()):
            break
        is_run = _is_run(document, hints)
        if (not is_run or any(map(hints.is_known, document))) and (
            records := _from_columns(document, hints, size, source)
        ):
            return records, table
        table = replace(table, is_whole_file=False)
        if is_run:
            return _from_run(document, table)
        if records := _from_map(document, hints):
            return records, table
        if arrays := dict(_arrays_in(document, "", _MAX_DEPTH)):
            return _likeliest(arrays, hints, table)
        inner = [value for value in document.values() if isinstance(value, dict | list)]
        if len(inner) != 1 or not isinstance(inner[0], dict) or any(map(hints.is_known, document)):
            break
        [document] = inner
    if _has_only_empty_arrays(document, hints):
        raise InputError(f"{source} has no records. It needs an object for each item.")
    return [document], table


def _rows(array: list[Any]) -> Records:
    """An array of arrays of records answers several queries."""
    are_lists = all(isinstance(entry, list) for entry in array)
    return [{"items": entry} for entry in array] if are_lists and _holds_records(array) else array


def _holds_records(value: Any) -> bool:
    return isinstance(value, list) and isinstance(_first_record(value), dict)


def _first_record(array: list[Any]) -> Any:
    first = next(filter(None, array), None)
    return first[0] if isinstance(first, list) else first


def _from_columns(document: Document, hints: Hints, size: int, source: str) -> Records | None:
    """As pandas, R and SQL services write them: {"id": ["a"]}, {"id": {"0": "a"}}, or names beside rows."""
    names = document.get("columns", document.get("schema"))
    rows = next((document[key] for key in ("data", "rows", "datarows", "values") if key in document), None)
    if isinstance(names, list) and isinstance(rows, list) and rows:
        names = [str(name.get("name") if isinstance(name, dict) else name) for name in names]
        if all(isinstance(row, list) and len(row) == len(names) for row in rows):
            return [dict(zip(names, row, strict=True)) for row in rows]

    values = list(document.values())
    has_names = any(map(hints.is_known, document))
    if values and all(isinstance(value, dict) for value in values):
        first = values[0].keys()
        if all(value.keys() & first for value in values) and (has_names or _kinds_differ(values, hints)):
            labels = dict.fromkeys(chain.from_iterable(values))
            check_cells(len(labels), len(values), size, source)
            return [{key: column.get(label) for key, column in document.items()} for label in labels]
    arrays = {key: value for key, value in document.items() if isinstance(value, list)}
    ids = next(
        (value for key, value in arrays.items() if hints.is_id(key) and not _holds_records(value)), None
    )
    if ids is not None:  # beside which an answer may hold anything else
        arrays = {key: value for key, value in arrays.items() if len(value) == len(ids)}
    elif (
        len(arrays) < len(values)
        or all(map(_holds_records, values))
        or len(set(map(len, values))) != 1
        or not (has_names or _kinds_differ(values, hints))
    ):
        return None
    return [dict(zip(arrays, cells, strict=True)) for cells in zip(*arrays.values(), strict=True)]


def _kinds_differ(columns: list[Any], hints: Hints) -> bool:
    """Whether these look like columns, of which some hold numbers and others text."""
    if isinstance(columns[0], dict):
        if any(map(hints.is_known, columns[0])):
            return False
        columns = [column.values() for column in columns]
    return len({isinstance(next(iter(column)), int | float) for column in columns if column}) > 1


def _is_run(document: Document, hints: Hints) -> bool:
    """Whether it is {query: {id: score}}, as ranx, BEIR and pytrec_eval write runs and qrels."""
    lists = list(document.values())
    if hints.kind == "items" or not all(isinstance(scores, dict) for scores in lists) or not any(lists):
        return False
    values = list(islice(chain.from_iterable(scores.values() for scores in lists), 1000))
    if any(isinstance(value, list | dict | bool) for value in values):
        return False
    words = sum(isinstance(value, str) and not _NUMBER.fullmatch(value) for value in values)
    return words <= len(values) / 4 and not any(map(hints.is_known, _shared_keys(lists, least=1)))


def _from_run(document: Document, table: Table) -> tuple[Records, Table]:
    records = [
        {"query": query, "id": id, "score": score}
        for query, scores in document.items()
        for id, score in scores.items()
    ]

    def name_row(row: int) -> str:
        return f"query {quoted(records[row]['query'])}, id {quoted(records[row]['id'])}"

    return records, replace(table, name_row=name_row)


def _shared_keys(records: list[Document], least: int = 2) -> set[str]:
    filled = list(filter(None, records))
    return set(filled[0]).intersection(*filled) if len(filled) >= least else set()


def _from_map(document: Document, hints: Hints) -> Records | None:
    """A map from users to their lists, or from ids to what describes the items."""
    values = [value for value in document.values() if value is not None]
    if not values or any(map(hints.is_known, document)):
        return None
    if all(isinstance(value, dict) for value in values):
        shared = _shared_keys(values, least=1)
        if not shared or (len(values) == 1 and not any(map(hints.is_known, shared))):
            return None
        if len(values) == 1 and any(_arrays_in(document, "", 2)):
            return None
        ids = [values[0].get(key) for key in shared if hints.is_id(key)]
        if hints.kind != "items" and (any(isinstance(id, list) for id in ids) or not hints.known & shared):
            name = "query"
        else:
            name = "key" if ids else "id"
        return [{name: key} | record for key, record in document.items() if record]
    if any(map(_holds_records, values)):
        if not all(isinstance(value, list) for value in values):
            return None
        firsts = [_first_record(value) for value in values]
        if not _shared_keys([first for first in firsts if isinstance(first, dict)]):
            return None
    elif any(isinstance(value, dict) for value in values) or len(set(map(type, values))) > 1:
        return None
    if hints.kind == "items":
        first = next(filter(None, values), None)
        is_vector = isinstance(first, list) and any(isinstance(entry, float) for entry in first)
        key, name = "id", "embedding" if is_vector else "categories" if isinstance(first, list) else "value"
    elif isinstance(values[0], list) or (hints.kind == "pairs" and not isinstance(values[0], float)):
        key, name = "query", "items"
    elif isinstance(values[0], int | float):
        key, name = "id", "score"
    else:
        return None
    return [{key: label, name: value} for label, value in document.items()]


def _arrays_in(document: Document, path: str, depth: int) -> Iterator[tuple[str, list[Any]]]:
    """Each array of records, with its dotted path."""
    for key, value in document.items():
        if _holds_records(value):
            yield path + key, value
        elif isinstance(value, dict) and depth > 1:
            yield from _arrays_in(value, f"{path[-200:]}{key[:200]}.", depth - 1)


def _likeliest(arrays: dict[str, list[Any]], hints: Hints, table: Table) -> tuple[Records, Table]:
    """The hits are the array whose records have the most known names, and not the facets or the schema."""

    def fit(path: str) -> tuple[int, int]:
        names = _first_record(arrays[path])
        return sum(hints.is_known(name) + hints.is_id(name) for name in names if name != "name"), -len(path)

    path = max(arrays, key=fit)
    notes = (f"{table.source}: the records in {quoted(path)} were read.",) if len(arrays) > 1 else ()
    return _rows(arrays[path]), replace(table, is_ordered=True, notes=notes)


def _has_only_empty_arrays(document: Document, hints: Hints) -> bool:
    """Whether it is an answer without hits."""
    inner = [document, *(value for value in document.values() if isinstance(value, dict))]
    arrays = [value for part in inner for value in part.values() if isinstance(value, list)]
    return bool(arrays) and not any(arrays) and not any(map(hints.is_known, document))

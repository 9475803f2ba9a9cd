"""JSON and JSON Lines.

The standard library parses them: it says where a fault is, and leaves each value's type alone.
"""

import json
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.decoding import check_line_lengths
from seqdiv.files.limits import MAX_COLUMNS
from seqdiv.files.table import Table, first_line, quoted
from seqdiv.tables.columns import USUAL_NAMES, matching
from seqdiv.tables.values import column_of


def read_records(text: bytes, source: str) -> Table:
    """Read one object a line, an array of objects, or an object that holds such an array or the columns."""
    table = _table(text, source, parse_float=float)
    keys = matching(table, USUAL_NAMES["group"] + USUAL_NAMES["id"])
    if fractional := [key for key in keys if table.frame[key].dtype.is_float()]:
        as_typed = _table(text, source, parse_float=str).frame  # as an id, 1.10 is not 1.1
        return replace(table, frame=table.frame.with_columns(as_typed[key] for key in fractional))
    return table


def _table(text: bytes, source: str, parse_float: Callable[[str], Any]) -> Table:
    decoder = json.JSONDecoder(parse_float=parse_float)
    if re.match(rb"\s*\{[^\n]*\}[ \t,]*\n\s*\{", text):
        check_line_lengths(text, source)
        lines = {number: line for number, line in enumerate(text.split(b"\n"), start=1) if line.strip()}
        records = [_parsed(decoder, line, source, number) for number, line in lines.items()]
        table = Table(pl.DataFrame(), source, np.array(list(lines)), unit="line")
    else:
        records = _records_in(_parsed(decoder, text, source, 1))
        table = Table(pl.DataFrame(), source, unit="record")

    for row, record in enumerate(records):
        if not isinstance(record, dict):
            raise table.error(row, f'{quoted(record)} is not an object such as {{"id": "a", "score": 1}}.')
    keys = dict.fromkeys(chain.from_iterable(records))
    if not keys:
        raise InputError(f"{source} has no records. It needs an object for each item.")
    if len(keys) > MAX_COLUMNS:
        raise InputError(
            f"{source} has {len(keys):,} different keys; the limit is {MAX_COLUMNS:,}. "
            "It needs an object for each item, with the same keys in each."
        )
    try:
        columns = {key: column_of(key, [record.get(key) for record in records]) for key in keys}
    except (UnicodeError, RecursionError) as error:
        raise InputError(f"{source} holds a value that no table can: {first_line(error)}.") from None
    return replace(table, frame=pl.DataFrame(columns))


def _parsed(decoder: json.JSONDecoder, text: bytes, source: str, line: int) -> Any:
    try:
        return decoder.decode(text.decode())
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {line + error.lineno - 1}, column {error.colno}: this is not valid JSON "
            f"({error.msg}). JSON allows no comments, and no comma after the last item."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{source}, line {line}: the JSON is nested too deeply, or a number is too long."
        ) from None


def _records_in(document: Any) -> list[Any]:
    if not isinstance(document, dict):
        return document if isinstance(document, list) else [document]
    values = list(document.values())
    arrays = [value for value in values if value and isinstance(value, list) and isinstance(value[0], dict)]
    if len(arrays) == 1:
        return arrays[0]
    # Columns, as pandas writes them: {"id": {"0": "a", "1": "b"}}, or {"id": ["a", "b"]}.
    if values and all(isinstance(value, dict) for value in values):
        rows = dict.fromkeys(chain.from_iterable(values))
        return [{key: column.get(row) for key, column in document.items()} for row in rows]
    if values and all(isinstance(value, list) and len(value) == len(values[0]) for value in values):
        return [dict(zip(document, cells, strict=True)) for cells in zip(*values, strict=True)]
    return [document]

"""JSON and JSON Lines.

The standard library parses them: it says where a fault is, and leaves each value's type alone.
"""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.decoding import check_line_lengths
from seqdiv.files.formats.json_shapes import records_in
from seqdiv.files.limits import check_cells, check_columns
from seqdiv.files.table import Hints, Table, only_unicode, quoted
from seqdiv.files.values import column_of


def read_records(text: bytes, source: str, hints: Hints) -> Table:
    """Read one object a line, or a document of any shape that `records_in` knows."""
    table = _table(text, source, hints, parse_float=float)
    types = table.frame.schema
    keys = [name for name in types if hints.is_group(name) or hints.is_id(name)]
    if fractional := [name for name in keys if types[name].is_float()]:
        as_typed = _table(text, source, hints, parse_float=str).frame  # as an id, 1.10 is not 1.1
        return replace(table, frame=table.frame.with_columns(as_typed[name] for name in fractional))
    return table


def _table(text: bytes, source: str, hints: Hints, parse_float: Callable[[str], Any]) -> Table:
    decoder = json.JSONDecoder(parse_float=parse_float)
    if re.match(rb"\s*+\{[^\n]*\}[ \t,]*\n\s*+\{", text):
        check_line_lengths(text, source)
        lines = dict(_filled_lines(text))
        records = [_parsed(decoder, line, source, number) for number, line in lines.items()]
        table = Table(pl.DataFrame(), source, np.array(list(lines)), unit="line")
    else:
        document = _parsed(decoder, text, source, 1)
        records, table = records_in(document, hints, len(text), source)

    for row, record in enumerate(records):
        if not isinstance(record, dict):
            raise table.error(row, f'{quoted(record)} is not an object such as {{"id": "a", "score": 1}}.')
    keys = dict.fromkeys(chain.from_iterable(records))
    if not keys:
        raise InputError(f"{source} has no records. It needs an object for each item.")
    check_columns(len(keys), source)
    check_cells(len(records), len(keys), len(text), source)
    with only_unicode(source):
        columns = {key: column_of(key, [record.get(key) for record in records]) for key in keys}
    return replace(table, frame=pl.DataFrame(columns))


def _filled_lines(text: bytes) -> Iterator[tuple[int, bytes]]:
    """Each line that is not blank, with its number."""
    number = 1
    for match in re.finditer(rb"(\s*+)([^\n]*)", text):
        number += match[1].count(b"\n")
        if match[2]:
            yield number, match[1].rpartition(b"\n")[2] + match[2]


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

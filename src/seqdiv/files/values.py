"""Make a Polars column from Python values, without the coercions that would lose some of them."""

import json
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
import polars as pl

_MAX_DEPTH = 8
_MAX_FIELDS = 256


def column_of(name: str, values: Sequence[Any]) -> pl.Series:
    """A typed column if the values are of one kind; otherwise text, with JSON for what is not a string."""
    dtype = _common_type(values, depth=0)
    if isinstance(dtype, pl.List):
        return _list_column(values, dtype).alias(name)
    if dtype is not None:
        return pl.Series(name, values, dtype)
    texts = [
        value
        if value is None or isinstance(value, str)
        else json.dumps(value, ensure_ascii=False, default=str)
        for value in values
    ]
    return pl.Series(name, texts, pl.String)


def _list_column(lists: Sequence[list[Any] | None], dtype: pl.List) -> pl.Series:
    """Cut one flat column into lists. Given them one by one, Polars would build a column for each."""
    lengths = np.array([-1 if cell is None else len(cell) for cell in lists])
    flat = pl.Series(list(chain.from_iterable(filter(None, lists))), dtype=dtype.inner)
    owners = np.repeat(np.arange(len(lists)), np.maximum(lengths, 0))
    filled = pl.DataFrame({"owner": owners, "cell": flat}).group_by("owner", maintain_order=True).agg("cell")
    cells = pl.concat([pl.Series([None, []], dtype=dtype), filled["cell"]])
    return cells.gather(np.where(lengths > 0, 1 + np.cumsum(lengths > 0), 1 + lengths))


def _common_type(values: Sequence[Any], depth: int) -> pl.DataType | None:
    values = [value for value in values if value is not None]
    kinds = set(map(type, values))
    if kinds <= {str}:
        return pl.String()
    if kinds == {bool}:
        return pl.Boolean()
    if kinds == {int}:
        return pl.Int64() if min(values) >= -(2**63) and max(values) < 2**63 else None
    if kinds == {float}:
        return pl.Float64()
    if kinds == {int, float}:
        return pl.Float64() if all(abs(value) <= 2**53 for value in values if type(value) is int) else None
    if kinds == {list} and depth < _MAX_DEPTH:
        inner = _common_type(list(chain.from_iterable(values)), depth + 1)
        return None if inner is None else pl.List(inner)
    if kinds == {dict} and depth < _MAX_DEPTH:
        return _struct_type(values, depth)
    return None


def _struct_type(records: Sequence[dict[Any, Any]], depth: int) -> pl.DataType | None:
    keys = dict.fromkeys(chain.from_iterable(records))
    if not 0 < len(keys) <= _MAX_FIELDS:
        return None
    fields = {}
    for key in keys:
        dtype = _common_type([record.get(key) for record in records], depth + 1)
        if dtype is None or not isinstance(key, str):
            return None
        fields[key] = dtype
    return pl.Struct(fields)

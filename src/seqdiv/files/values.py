"""Make a Polars column from Python values, without the coercions that would lose some of them."""

import json
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
import polars as pl

_MAX_DEPTH = 8
_MAX_FIELDS = 256
_MAX_EMPTY_FIELDS = 100_000


def column_of(name: str, values: Sequence[Any]) -> pl.Series:
    """A typed column if the values are of one kind; otherwise text, with JSON for what is not a string."""
    dtype = _common_type(values, depth=0)
    if dtype is not None and dtype.is_nested() and not _is_dense(values, dtype):
        dtype = None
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


def _is_dense(values: Sequence[Any], dtype: Any) -> bool:
    """Each record gets every field that any has, so records with many rare keys are better kept as text."""
    if isinstance(dtype, pl.List):
        return not dtype.inner.is_nested() or _is_dense(
            list(chain.from_iterable(filter(None, values))), dtype.inner
        )
    if not isinstance(dtype, pl.Struct):
        return True
    records = list(filter(None, values))
    if len(values) * _width(dtype) > _MAX_EMPTY_FIELDS + 4 * sum(map(_size, records)):
        return False
    nested = [field for field in dtype.fields if field.dtype.is_nested()]
    return all(_is_dense([record.get(field.name) for record in records], field.dtype) for field in nested)


def _width(dtype: Any) -> int:
    return sum(_width(field.dtype) for field in dtype.fields) if isinstance(dtype, pl.Struct) else 1


def _size(value: Any) -> int:
    return sum(map(_size, value.values())) if type(value) is dict else 1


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

"""Bring the keys of several DataFrames into one form, by the rule of `tables.keys`."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import polars as pl
import pyarrow as pa
from pyspark.sql import DataFrame, functions, types

from seqdiv.tables.ids.keys import Kind, as_text, common_kind, respelled


class Keyed(NamedTuple):
    """A DataFrame whose columns have plain names, and the kind of those that hold keys as text already."""

    frame: DataFrame
    kinds: dict[str, Kind]


def in_one_form(tables: Sequence[Keyed], key: str) -> tuple[list[Keyed], Kind]:
    """Make the column `key` comparable between the tables that have it, and say which kind it is."""
    dtypes = [table.frame.schema[key].dataType if key in table.frame.columns else None for table in tables]
    present = [dtype for dtype in dtypes if dtype is not None]
    kind = common_kind(
        table.kinds.get(key) or _kind_of(dtype) for table, dtype in zip(tables, dtypes, strict=True)
    )
    are_whole = all(isinstance(dtype, types.IntegralType) for dtype in present)
    if are_whole or (len(set(present)) == 1 and not isinstance(present[0], types.StringType)):
        return list(tables), kind
    return [
        table if dtype is None else table._replace(frame=_with_text(table.frame, key, dtype, kind))
        for table, dtype in zip(tables, dtypes, strict=True)
    ], kind


def _kind_of(dtype: types.DataType | None) -> Kind:
    if isinstance(dtype, types.NumericType):
        return "number"
    if isinstance(dtype, types.DateType | types.TimestampType | types.TimestampNTZType):
        return "time"
    if isinstance(dtype, types.BooleanType):
        return "boolean"
    return "bytes" if isinstance(dtype, types.BinaryType) else "text"


def _with_text(frame: DataFrame, key: str, dtype: types.DataType, kind: Kind) -> DataFrame:
    """Spark itself spells whole numbers and trims text, which is most keys. Python does the rest."""
    if isinstance(dtype, types.IntegralType) and kind == "number":
        return frame.withColumn(key, functions.col(key).cast("string"))
    if isinstance(dtype, types.StringType) and kind == "text":
        return frame.withColumn(key, functions.regexp_replace(key, r"(?U)^\s+|\s+$", ""))
    schema = frame.withColumn(key, functions.lit(None).cast("string")).schema
    return frame.mapInArrow(partial(_spelled, key, kind), schema)


def _spelled(key: str, kind: Kind, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    for batch in batches:
        texts = respelled(as_text(pl.Series(batch[key])), kind).to_arrow().cast(pa.string())
        yield batch.set_column(batch.schema.get_field_index(key), key, texts)

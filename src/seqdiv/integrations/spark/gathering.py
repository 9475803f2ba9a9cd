"""Bring all that a list needs to one task: its rows, its pinned and seen ids, and its items' features.

Every column travels under a plain name, since `mapInArrow` fails on one with a dot in it.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import polars as pl
import pyarrow as pa
from pyspark.sql import DataFrame, functions, types

from seqdiv.files.table import Table
from seqdiv.integrations.spark.executor import ID, IN_ITEMS, ORDER, PAGE_RANK, ROLE
from seqdiv.integrations.spark.schemas import exactly, for_arrow, header_of
from seqdiv.tables.ids.keys import Keys, Kind, as_text, common_kind, read_groups, read_keys, respelled
from seqdiv.tables.ids.lookup import group_columns_in, one_id_a_row, shown_order
from seqdiv.tables.schema.join_columns import item_id_column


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


_MOST_BROADCAST_BYTES = 256 * 2**20
_UNKNOWN_BYTES = 2**50  # Spark reports an unknown size as a share of the largest number


def id_rows(
    ids: DataFrame | Table | Keys,
    role: str,
    id: str,
    groups: dict[str, str],
    df: DataFrame,
    described: dict[str, tuple[str, types.DataType]],
) -> Keyed:
    """Pinned or seen ids as rows that can travel with the candidates.

    Args:
        groups: The candidates' group columns, with the names under which they travel.
        described: The columns that describe an item, with their travelling names and types. A Spark
            DataFrame that has them, as an earlier page does, takes them along.
    """
    if isinstance(ids, Keys):
        marks = _sent({ID: ids}, df)
    elif isinstance(ids, Table):
        table = one_id_a_row(ids, id, list(groups))
        columns = dict(zip(groups.values(), group_columns_in(table, list(groups)), strict=True))
        read = {
            key: read_keys(table, column)
            for key, column in (columns | {ID: item_id_column(table, id)}).items()
        }
        lists = read_groups(table, list(columns.values()))[0]
        order = shown_order(table, lists) if role == "seen" else slice(None)
        marks = _sent({key: keys.at(numbers[order]) for key, (numbers, keys) in read.items()}, df)
    else:
        header = header_of(ids, role)
        column = item_id_column(header, id)
        is_array = isinstance(ids.schema[column].dataType, types.ArrayType)
        keys = map(exactly, group_columns_in(header, list(groups)))
        cells = functions.explode(exactly(column)) if is_array else exactly(column)
        more = {
            sent: for_arrow(ids, name).cast(dtype)
            for name, (sent, dtype) in described.items()
            if name in ids.columns and not is_array
        }
        if "rank" in ids.columns and isinstance(ids.schema["rank"].dataType, types.NumericType):
            more[PAGE_RANK] = exactly("rank").cast("double")
        marks = Keyed(ids.select(*keys, cells, *more.values()).toDF(*groups.values(), ID, *more), {})
    numbered = {ORDER: functions.monotonically_increasing_id(), ROLE: functions.lit(role)}
    return marks._replace(frame=marks.frame.withColumns(numbered))


def _sent(columns: dict[str, Keys], df: DataFrame) -> Keyed:
    """Keys from the driver as a DataFrame in the session of `df`."""
    schema = types.StructType([types.StructField(name, types.StringType()) for name in columns])
    rows = list(zip(*(keys.texts.to_list() for keys in columns.values()), strict=True))
    return Keyed(
        df.sparkSession.createDataFrame(rows, schema), {name: keys.kind for name, keys in columns.items()}
    )


def gathered(
    rows: DataFrame,
    marks: Sequence[DataFrame],
    items: DataFrame | None,
    groups: Sequence[str],
    broadcast: bool,
) -> DataFrame:
    """All rows, sorted by group within partitions that hold whole groups."""
    candidates = rows
    for marked in marks:
        if groups and groups[0] not in marked.columns:  # these ids hold for every list
            marked = candidates.select(*groups).distinct().crossJoin(functions.broadcast(marked))
        rows = rows.unionByName(marked, allowMissingColumns=True)
    if items is not None:
        items = items.withColumn(IN_ITEMS, functions.lit(True))
        rows = rows if broadcast else rows.join(items, ID, "left")
    rows = rows.repartition(*groups) if groups else rows.repartition(1)
    if items is not None and broadcast:
        # Joined after the shuffle, which this join leaves as it is, so that no vector travels with a row.
        rows = rows.join(functions.broadcast(items), ID, "left")
    return rows.sortWithinPartitions(*groups, ORDER)


def fits_a_broadcast(items: Any) -> bool:
    """Yes, unless it has no hint and is known to be large. The size of ALS's factors is unknown."""
    with suppress(AttributeError):  # Spark Connect does not tell
        plans = items._jdf.queryExecution()
        size = int(str(plans.optimizedPlan().stats().sizeInBytes()))
        has_hint = "strategy=broadcast" in plans.analyzed().toString()
        return has_hint or not _MOST_BROADCAST_BYTES < size < _UNKNOWN_BYTES
    return True

"""Rank the lists in a Spark DataFrame. Executors do all the work, on Arrow batches of whole groups."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import polars as pl

from seqdiv.errors import InputError, needs_extra
from seqdiv.files.table import Table, first_true, quoted
from seqdiv.tables.candidates import find_candidates, list_columns
from seqdiv.tables.columns import Columns, unused_name
from seqdiv.tables.features import check_metric, feature_column, item_id_column
from seqdiv.tables.id_lookup import Ids, checked_ids, group_column_in, with_marks
from seqdiv.tables.ranking import added_columns, rank_candidates, renamed_columns, table_options

with needs_extra("spark"):
    import pyarrow as pa
    from pyspark.sql import Column, DataFrame, functions, types

__all__ = ["rank"]

# Columns that travel with the rows, and are dropped from the result.
_ORDER, _FEATURE, _MATCHES = "seqdiv order", "seqdiv features", "seqdiv matches"
_TURNS = {"pinned": "seqdiv pinned", "seen": "seqdiv seen"}

# Spark's batches are joined up to this size, which spreads the fixed cost of checking and ranking one.
_CHUNK_BYTES = 16 * 2**20


def rank(
    df: DataFrame,
    k: int | None = None,
    *,
    items: DataFrame | None = None,
    group: str | None = None,
    id: str | None = None,
    score: str | None = None,
    categories: str | None = None,
    embedding: str | None = None,
    metric: Literal["cosine", "euclidean"] | None = None,
    lower_is_better: bool = False,
    continuation: Any = "full",
    score_range: tuple[float, float] | None = None,
    method: Any = "auto",
    objective: str = "sum",
    diversity: float | None = None,
    pinned: Iterable[Any] | DataFrame = (),
    seen: Iterable[Any] | DataFrame = (),
    seed: int = 0,
    threads: int = 1,
) -> DataFrame:
    """As `seqdiv.rank_table`, for a Spark DataFrame. It is lazy, and collects nothing on the driver.

    `items`, and `pinned` or `seen` given as tables, are Spark DataFrames too. `threads` is for each task.

    Returns:
        Each group's chosen rows with `rank`, `reach` and `gain`. The groups come in no fixed order.

    Raises:
        InputError: An option or a column is wrong. A faulty row fails the job when it runs, with a
            message that names its group and id.
    """
    options = {
        "k": k,
        "continuation": continuation,
        "score_range": score_range,
        "method": method,
        "objective": objective,
        "diversity": diversity,
        "seed": seed,
    }
    table_options(lower_is_better, **options)
    names = Columns(group, id, score, categories, embedding)
    header = _header(df, "df")
    group, id, score = list_columns(header, names)
    item_header = None if items is None else _header(items, "items")
    owner, role, feature = feature_column([item_header, header] if item_header else [header], names)
    check_metric(metric, role, header)

    # Ties go to the earlier row, so the rows' order must outlive the shuffle.
    rows = df.withColumn(_ORDER, functions.monotonically_increasing_id())
    if owner is header and _is_ml_vector(df, feature):
        rows = rows.withColumn(_FEATURE, _feature(df, feature))
    if items is not None and item_header is not None:
        joined = [functions.count("*").alias(_MATCHES)]
        if owner is item_header:
            joined.append(functions.first(_feature(items, feature)).alias(_FEATURE))
        rows = _with_joined(rows, items, {id: item_id_column(item_header, id)}, joined)

    chosen: dict[str, list[str]] = {}
    for name, ids in {"pinned": pinned, "seen": seen}.items():
        if isinstance(ids, DataFrame):
            rows = _with_turns(rows, ids, name, group, id)
        else:
            chosen[name] = checked_ids(ids, name)

    if group is None:
        rows = rows.repartition(1).sortWithinPartitions(_ORDER)
    else:
        rows = rows.repartition(_column(group)).sortWithinPartitions(_column(group), _ORDER)
    schema = _result_schema(df)
    task = _Task(
        sent_columns=rows.columns,
        kept_columns=df.columns,
        result_columns=schema.names,
        group=group,
        id=id,
        score=score,
        role=role,
        feature=feature,
        metric=metric,
        lower_is_better=lower_is_better,
        options=options,
        chosen=chosen,
        threads=threads,
    )
    # mapInArrow fails on a name with a dot in it, so the columns travel by number.
    numbered = rows.toDF(*(f"c{number}" for number in range(len(rows.columns))))
    return numbered.mapInArrow(task.rank_partition, schema)


def _header(df: object, name: str) -> Table:
    """A table with the DataFrame's column names and no rows, in which to find columns."""
    if not isinstance(df, DataFrame):
        raise InputError(f"{name} must be a Spark DataFrame; got {type(df).__name__}.")
    if len(set(df.columns)) < len(df.columns):
        raise InputError(f"{name} has two columns of the same name. Rename one.")
    return Table(pl.DataFrame(schema=df.columns), name, from_file=False)


def _column(name: str) -> Column:
    """A column by its exact name, in which Spark would take a dot for a field."""
    return functions.col("`" + name.replace("`", "``") + "`")


def _is_ml_vector(df: DataFrame, name: str) -> bool:
    return isinstance(df.schema[name].dataType, types.UserDefinedType)


def _feature(df: DataFrame, name: str) -> Column:
    if _is_ml_vector(df, name):
        from pyspark.ml.functions import vector_to_array

        return vector_to_array(_column(name), "float32")
    return _column(name)


def _key(df: DataFrame, name: str) -> Column:
    """A key as text, by the rule of `keys.as_text`."""
    text = _column(name).cast("string")
    if isinstance(df.schema[name].dataType, types.FloatType | types.DoubleType):
        whole = _column(name).try_cast("long")
        return functions.when(whole == _column(name), whole.cast("string")).otherwise(text)
    return text


def _with_joined(rows: DataFrame, other: DataFrame, on: dict[str, str], values: list[Column]) -> DataFrame:
    """Add aggregates of `other`, so that no row is lost or doubled. `on` pairs the key columns."""
    keys = [f"seqdiv key {number}" for number in range(len(on))]
    for key, (ours, theirs) in zip(keys, on.items(), strict=True):
        rows, other = rows.withColumn(key, _key(rows, ours)), other.withColumn(key, _key(other, theirs))
    return rows.join(other.groupBy(keys).agg(*values), keys, "left").drop(*keys)


def _with_turns(rows: DataFrame, ids: DataFrame, name: str, group: str | None, id: str) -> DataFrame:
    """Mark the rows that a table of pinned or seen items names, with their order in it."""
    header = _header(ids, name)
    on = {id: item_id_column(header, id)}
    if group is not None:
        on[group] = group_column_in(header, group)
    numbered = ids.withColumn(_ORDER, functions.monotonically_increasing_id())
    return _with_joined(rows, numbered, on, [functions.min(_ORDER).alias(_TURNS[name])])


def _result_schema(df: DataFrame) -> types.StructType:
    renamed = renamed_columns(df.columns)
    schema = types.StructType()
    for field in df.schema:
        schema.add(renamed.get(field.name, field.name), field.dataType, field.nullable, field.metadata)
    return (
        schema.add("rank", types.LongType()).add("reach", types.DoubleType()).add("gain", types.DoubleType())
    )


@dataclass(frozen=True, eq=False)
class _Chunk(Table):
    """Rows on an executor have no numbers, so their group and id name them."""

    keys: tuple[str, ...] = ()

    def place(self, row: int) -> str:
        return "the row with " + " and ".join(f"{key} {quoted(self.frame[key][row])}" for key in self.keys)


@dataclass(frozen=True)
class _Task:
    """What an executor is sent: plain values only, so that it loads the kernels from its own cache."""

    sent_columns: list[str]
    kept_columns: list[str]
    result_columns: list[str]
    group: str | None
    id: str
    score: str
    role: str
    feature: str
    metric: str | None
    lower_is_better: bool
    options: dict[str, Any]
    chosen: dict[str, list[str]]
    threads: int

    def rank_partition(self, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        named = (pa.RecordBatch.from_arrays(batch.columns, self.sent_columns) for batch in batches)
        for chunk in _whole_groups(named, self.group):
            yield from self._ranked(chunk).to_batches()

    def _ranked(self, chunk: pa.Table) -> pa.Table:
        table = self._table(chunk)
        feature = table.frame.columns[-1]
        names = Columns(
            self.group or "",
            self.id,
            self.score,
            categories=feature if self.role == "categories" else None,
            embedding=feature if self.role == "embedding" else None,
            metric=self.metric,
            lower_is_better=self.lower_is_better,
        )
        candidates = with_marks(
            find_candidates(table, names),
            pinned=self._ids("pinned", chunk, table),
            seen=self._ids("seen", chunk, table),
            check=False,
        )
        ranked = rank_candidates(
            candidates, table_options(self.lower_is_better, **self.options), threads=self.threads
        )
        kept = chunk.select(self.kept_columns).take(candidates.rows[ranked.rows])
        return pa.table([*kept.columns, *added_columns(ranked).values()], names=self.result_columns)

    def _table(self, chunk: pa.Table) -> Table:
        """The group, id and score, and last the categories or embeddings."""
        keys = [name for name in dict.fromkeys([self.group, self.id, self.score]) if name is not None]
        features = chunk[_FEATURE if _FEATURE in chunk.column_names else self.feature]
        name = unused_name(self.feature, keys)
        frame = pl.DataFrame(chunk.select(keys).append_column(name, features))
        table = _Chunk(frame, "df", from_file=False, keys=(self.group, self.id) if self.group else (self.id,))
        if _MATCHES in chunk.column_names:
            matches = pl.Series(chunk[_MATCHES]).fill_null(0)
            if (row := first_true(matches != 1)) is not None:
                raise table.error(row, f"items has {matches[row]} rows with this id. It needs exactly one.")
        return table

    def _ids(self, name: str, chunk: pa.Table, table: Table) -> Ids:
        if name in self.chosen:
            return self.chosen[name]
        turns = pl.Series(chunk[_TURNS[name]])
        rows = turns.arg_sort(nulls_last=True).head(turns.count())
        return Table(table.frame[rows], name, from_file=False)


def _whole_groups(batches: Iterable[pa.RecordBatch], group: str | None) -> Iterator[pa.Table]:
    """Regroup batches that are sorted by group into chunks that cut no group in two."""
    held: list[pa.RecordBatch] = []
    size = 0
    for batch in filter(len, batches):
        if group is not None and size >= _CHUNK_BYTES:
            # The rows that go on with the last held group close the chunk.
            goes_on = pl.Series(batch[group]).eq_missing(pl.Series(held[-1][group][-1:]))
            if (cut := first_true(~goes_on)) is not None:
                yield pa.Table.from_batches([*held, batch[:cut]])
                held, size, batch = [], 0, batch[cut:]
        held.append(batch)
        size += batch.nbytes
    if held:
        yield pa.Table.from_batches(held)

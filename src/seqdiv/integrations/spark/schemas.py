"""See a DataFrame's columns as `tables` does, and take apart one that has a whole list in each row."""

from collections.abc import Collection
from contextlib import suppress
from functools import reduce
from operator import getitem

import polars as pl
from pyspark.errors import AnalysisException
from pyspark.sql import Column, DataFrame, functions, types

from seqdiv.errors import InputError
from seqdiv.files.names import plain
from seqdiv.files.table import Table
from seqdiv.tables.schema.columns import Columns, need_column, plausible, several_columns
from seqdiv.tables.schema.usual_names import ROLES
from seqdiv.tables.shapes.list_cells import is_named_like_ids
from seqdiv.tables.shapes.nesting import Nesting, find_nesting, scores_among


def is_spark_frame(value: object) -> bool:
    """Spark Connect's DataFrames have a class of their own before Spark 4."""
    return isinstance(value, DataFrame) or type(value).__module__ == "pyspark.sql.connect.dataframe"


def header_of(df: DataFrame, name: str) -> Table:
    """A table without rows, in which to find columns. Of their types it knows only text and lists."""
    if not is_spark_frame(df):
        raise InputError(f"{name} must be a Spark DataFrame; got {type(df).__name__}.")
    if len(set(df.columns)) < len(df.columns):
        raise InputError(f"{name} has two columns of the same name. Rename one.")
    schema = {field.name: _outline(field.dataType) for field in df.schema}
    return Table(pl.DataFrame(schema=schema), name, from_file=False)


def _outline(dtype: types.DataType) -> pl.DataType:
    if not isinstance(dtype, types.ArrayType):
        return pl.String() if isinstance(dtype, types.StringType) else pl.Null()
    if isinstance(dtype.elementType, types.StructType):
        return pl.List(pl.Struct(dict.fromkeys(dtype.elementType.names, pl.Null)))
    return pl.List(pl.Null)


def exactly(name: str) -> Column:
    """A column by its exact name, in which Spark would take a dot for a field."""
    return functions.col("`" + name.replace("`", "``") + "`")


def is_ml_vector(df: DataFrame, name: str) -> bool:
    return isinstance(df.schema[name].dataType, types.UserDefinedType)


def for_arrow(df: DataFrame, name: str) -> Column:
    """A column, with the vectors of Spark ML as arrays."""
    if not is_ml_vector(df, name):
        return exactly(name)
    from pyspark.ml.functions import vector_to_array

    return functions.when(exactly(name).isNotNull(), vector_to_array(exactly(name), "float32"))


def with_fields(df: DataFrame, names: Collection[str], source: str) -> DataFrame:
    """Add a column for each of the dotted names that reaches into a struct or a map."""
    header_of(df, source)
    for name in names:
        column, _, path = name.partition(".")
        if path and name not in df.columns and column in df.columns:
            with suppress(AnalysisException):  # then the search for columns says what there is
                reached = df.withColumn(name, reduce(getitem, path.split("."), exactly(column)))
                df = reached if name in reached.columns else df
    return df


def one_row_an_item(
    df: DataFrame, names: Columns, others: Collection[str]
) -> tuple[DataFrame, Nesting | None]:
    """The DataFrame, taken apart if it has a row for each list, and how that was done."""
    if names.wide:
        df = _as_lists(df, names)
    schema = header_of(df, "df").frame.schema
    arrays = [name for name, dtype in schema.items() if dtype == pl.List]
    if names.id:
        ids = [name for name in arrays if plain(name) == plain(names.id)]
    elif set(plausible(schema, ROLES["id"])) <= set(arrays) and not scores_among(schema, names):
        ids = list(filter(is_named_like_ids, arrays))
    else:
        ids = []
    nesting = find_nesting(dict(schema), names, "df", others, ids[0] if len(ids) == 1 else None)
    return df if nesting is None else _unnested(df, nesting), nesting


def _as_lists(df: DataFrame, names: Columns) -> DataFrame:
    """A wide table's cells as one array for each row."""
    header = header_of(df, "df")
    groups = several_columns(header, "group", names.named("group")) or [need_column(header, "group")]
    cells = [name for name in df.columns if name not in groups]
    if names.wide == "ids":
        entries = [functions.struct(exactly(name).alias("id")) for name in cells]
    else:
        entries = [
            functions.struct(functions.lit(name).alias("id"), exactly(name).alias("score")) for name in cells
        ]
    field = "id" if names.wide == "ids" else "score"
    filled = functions.filter(functions.array(*entries), lambda entry: entry[field].isNotNull())
    return df.select(*map(exactly, groups), filled.alias("items"))


def _unnested(df: DataFrame, nesting: Nesting) -> DataFrame:
    """A row for each item. Where arrays differ in length, the gaps fail the job as empty cells."""
    if nesting.inner == nesting.lists:
        lists = functions.arrays_zip(
            *(exactly(name).alias(f"f{at}") for at, name in enumerate(nesting.lists))
        )
        fields = {name: f"f{at}" for at, name in enumerate(nesting.lists)}
    else:
        lists, fields = exactly(nesting.lists[0]), {name: name for name in nesting.inner}
    entry = functions.col("seqdiv entry")
    columns = []
    for name in df.columns:
        if name in nesting.outer:
            columns.append(exactly(name).alias(nesting.outer[name]))
        else:
            inner = [name] if nesting.inner == nesting.lists else nesting.inner
            columns += [entry.getField(fields[field]).alias(field) for field in inner]
    return df.withColumn("seqdiv entry", functions.explode(lists)).select(*columns)

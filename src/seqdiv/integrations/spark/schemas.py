"""See a DataFrame's columns as `tables` does, and take apart one that has a whole list in each row."""

import polars as pl
from pyspark.sql import Column, DataFrame, functions, types

from seqdiv.errors import InputError
from seqdiv.files.table import Table
from seqdiv.tables.shapes.nesting import Nesting


def is_spark_frame(value: object) -> bool:
    """Spark Connect's DataFrames have a class of their own before Spark 4."""
    return isinstance(value, DataFrame) or type(value).__module__ == "pyspark.sql.connect.dataframe"


def header_of(df: DataFrame, name: str) -> Table:
    """A table without rows, in which to find columns. Of their types it knows only lists and records."""
    if not is_spark_frame(df):
        raise InputError(f"{name} must be a Spark DataFrame; got {type(df).__name__}.")
    if len(set(df.columns)) < len(df.columns):
        raise InputError(f"{name} has two columns of the same name. Rename one.")
    schema = {field.name: _outline(field.dataType) for field in df.schema}
    return Table(pl.DataFrame(schema=schema), name, from_file=False)


def _outline(dtype: types.DataType) -> pl.DataType:
    if not isinstance(dtype, types.ArrayType):
        return pl.Null()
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


def unnested(df: DataFrame, nesting: Nesting) -> DataFrame:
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

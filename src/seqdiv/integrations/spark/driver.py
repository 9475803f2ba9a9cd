"""`rank`: check the call on the driver, and lay out the job."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from pyspark.sql import DataFrame, functions, types
from pyspark.sql.pandas.types import from_arrow_type, to_arrow_schema

from seqdiv.core.options import Continuation, MethodChoice, Objective, Options
from seqdiv.core.ranker_model import RankerModel
from seqdiv.core.rules import Place, Rule
from seqdiv.errors import InputError, warn
from seqdiv.integrations.spark.executor import ID, ORDER, PAGE_RANK, ROLE, Task
from seqdiv.integrations.spark.gathering import Keyed, fits_a_broadcast, gathered, id_rows, in_one_form
from seqdiv.integrations.spark.schemas import (
    exactly,
    for_arrow,
    header_of,
    is_ml_vector,
    is_spark_frame,
    one_row_an_item,
    with_fields,
)
from seqdiv.tables.cells.features import needs_wording
from seqdiv.tables.ids.keys import Keys, common_kind
from seqdiv.tables.input_warnings import column_warnings
from seqdiv.tables.rank_rows import added_names, renamed_columns
from seqdiv.tables.rank_table import checked_ids
from seqdiv.tables.schema.columns import Columns, Names, no_column
from seqdiv.tables.schema.feature_columns import rule_columns
from seqdiv.tables.schema.layout import Layout, find_layout
from seqdiv.tables.schema.usual_names import ROLES, USUAL_NAMES


def rank(
    df: DataFrame,
    k: int | None = None,
    *,
    items: DataFrame | None = None,
    group: Names = None,
    id: str | None = None,
    item_id: str | None = None,
    score: str | None = None,
    categories: Names = None,
    embedding: Names = None,
    metric: Literal["cosine", "euclidean", "hamming"] | None = None,
    text: Names = None,
    aspects: Names = None,
    aspect_weights: Names | Sequence[float] = None,
    aspects_given: bool = False,
    mix: Mapping[str, float] | None = None,
    missing_items: Literal["error", "keep", "drop"] = "error",
    drop_unscored: bool = False,
    label_separator: str | Mapping[str, str] | None = None,
    wide: Literal["scores", "ids"] | None = None,
    lower_is_better: bool | None = None,
    continuation: Continuation | None = None,
    score_range: tuple[float, float] | None = None,
    method: MethodChoice = "auto",
    objective: Objective | None = None,
    diversity: float | None = None,
    window: int | None = None,
    model: RankerModel | None = None,
    rules: Iterable[Rule] | Rule = (),
    pinned: Iterable[Any] | DataFrame = (),
    seen: Iterable[Any] | DataFrame = (),
    seed: int = 0,
    threads: int = 1,
    broadcast: bool | None = None,
) -> DataFrame:
    """As `seqdiv.rank_table`, for a Spark DataFrame. It is lazy, and returns no row to the driver.

    Args:
        items: A Spark DataFrame.
        pinned, seen: Ids, or a table of groups and ids: of Spark, or any that `rank_table` takes.
        threads: For each task.
        broadcast: Whether each executor gets all of `items`, so that no features are shuffled. By default
            it does, unless Spark knows the table to be over 256 MB.

    Returns:
        Each group's chosen rows with the added columns. The groups come in no fixed order.

    Raises:
        InputError: An option or a column is wrong. A faulty row fails the job when it runs, with a
            message that names its group and id.
    """
    options, names = Options.among(locals()), Columns.among(locals())
    given = {"pinned": pinned, "seen": seen}
    marked = {role: ids if is_spark_frame(ids) else checked_ids(ids, role) for role, ids in given.items()}
    marked = {role: ids for role, ids in marked.items() if not isinstance(ids, Keys) or len(ids.texts)}
    if items is not None:
        items = with_fields(items, [*names.given(), *rule_columns(options)], "items")
    df, layout = _laid_out(
        df, items, names, options, bool(marked) or any(isinstance(rule, Place) for rule in options.rules)
    )
    rows, task = _job(df, items, marked, layout, names, options, threads, broadcast)

    # A run on no rows raises here what every executor would.
    added = task.ranked(to_arrow_schema(rows.schema).empty_table()).schema
    kept = zip(task.kept, df.schema, strict=True)
    fields = [types.StructField(name, field.dataType, field.nullable, field.metadata) for name, field in kept]
    fields += [
        types.StructField(name, from_arrow_type(added.field(name).type)) for name in added_names(options)
    ]
    return rows.mapInArrow(task.rank_partition, types.StructType(fields))


def _laid_out(
    df: DataFrame, items: DataFrame | None, names: Columns, options: Options, needs_id: bool
) -> tuple[DataFrame, Layout]:
    """The DataFrame with a row for each item, and its columns."""
    df, nesting = one_row_an_item(df, names, rule_columns(options))
    df = with_fields(df, [*names.given(), *rule_columns(options)], "df")
    header = replace(header_of(df, "df"), is_ordered=nesting is not None)
    if not (
        needs_id or items is not None or nesting or names.id or any(map(ROLES["id"].is_sure, df.columns))
    ):
        names = replace(names, id="")  # without the rows, a doubtful id cannot be tried
    layout = find_layout(
        header, names, options, None if items is None else header_of(items, "items"), nesting
    )
    if needs_id and layout.id is None:
        raise no_column(header, "id", USUAL_NAMES["id"])
    for message in column_warnings(header, layout, names, options):
        warn(message)
    return df, layout if needs_wording(options) else replace(layout, wording=None)


def _job(
    df: DataFrame,
    items: DataFrame | None,
    marked: dict[str, Any],
    layout: Layout,
    names: Columns,
    options: Options,
    threads: int,
    broadcast: bool | None,
) -> tuple[DataFrame, Task]:
    """The rows to send to the executors, and what to do with them there."""
    if broadcast not in (None, True, False):
        raise InputError(f"broadcast must be True, False or None; got {broadcast!r:.40}.")
    kept = {name: f"c{number}" for number, name in enumerate(df.columns)}
    groups = {name: f"g{number}" for number, name in enumerate(layout.groups)}
    keys = groups | ({layout.id: ID} if layout.id else {})
    own = {
        name: f"v{kept[name]}" if is_ml_vector(df, name) else kept[name]
        for name in layout.read_in(items=False)
    }
    rows = df.select(
        *(exactly(name).alias(sent) for name, sent in (*kept.items(), *keys.items())),
        *(for_arrow(df, name).alias(sent) for name, sent in own.items() if sent != kept[name]),
        functions.monotonically_increasing_id().alias(ORDER),  # ties go to the earlier row
        functions.lit(None).cast("string").alias(ROLE),
        functions.lit(None).cast("double").alias(PAGE_RANK),
    )

    # Seen ids travel as rows also where they hold for every list, if their features may have to be joined.
    everywhere = {
        role: ids
        for role, ids in marked.items()
        if isinstance(ids, Keys) and (role == "pinned" or items is None)
    }
    tables = [Keyed(rows, {})]
    described = {name: (own[name], rows.schema[own[name]].dataType) for name in layout.describing()}
    tables += [
        id_rows(ids, role, layout.id or "", groups, df, described if role == "seen" else {})
        for role, ids in marked.items()
        if role not in everywhere
    ]
    item = {name: f"i{number}" for number, name in enumerate(layout.read_in(items=True))}
    if items is not None and layout.item_id:
        columns = [for_arrow(items, name).alias(sent) for name, sent in item.items()]
        tables.append(Keyed(items.select(exactly(layout.item_id).alias(ID), *columns), {}))
        item[layout.item_id] = ID
        broadcast = fits_a_broadcast(tables[-1].frame) if broadcast is None else broadcast
    for key in keys.values():
        tables, kind = in_one_form(tables, key)
        if key == ID:
            everywhere = {
                role: Keys(ids.texts, common_kind([kind, ids.kind])) for role, ids in everywhere.items()
            }

    rows, *marks = (table.frame for table in tables)
    joined = None if items is None else marks.pop()
    renamed = renamed_columns(df.columns, added_names(options))
    result = {renamed.get(name, name): sent for name, sent in kept.items()}
    task = Task(
        layout, names, options, list(groups.values()), keys | own | keys, item, result, everywhere, threads
    )
    return gathered(rows, marks, joined, task.groups, bool(broadcast)), task

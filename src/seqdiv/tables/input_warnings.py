"""Signs that a valid table is not being read as its owner means it."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from seqdiv.core.options import Options
from seqdiv.files.names import plain
from seqdiv.files.table import Table, first_true, listed, quoted
from seqdiv.spelling import option
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.cells.label_sets import normalized_label
from seqdiv.tables.ids.keys import can_be_keys
from seqdiv.tables.schema.columns import Columns, matching
from seqdiv.tables.schema.layout import Layout
from seqdiv.tables.schema.usual_names import ROLES, snake_case


def input_warnings(candidates: Candidates, names: Columns, options: Options) -> Iterator[str]:
    """What to tell the user before any result."""
    yield from column_warnings(candidates.table, candidates.layout, names, options)
    for column, keys in zip(candidates.layout.groups, candidates.group_keys, strict=True):
        if keys.kind == "text" and (twins := _spelled_alike(keys.texts)):
            yield (
                f"{listed(twins)} in {quoted(column)} count as different lists. "
                "If they are one, spell them alike."
            )
    model = options.continuation
    if (
        candidates.scored.rising
        and options.lower_is_better is None
        and not callable(model)
        and not _is_distance(candidates.layout)
    ):
        yield (
            "the scores rise down every list, as distances do, and the highest counts as the best. "
            f"If they are distances, give {option('lower_is_better')}."
        )
    knots = getattr(model, "scores", None)  # those of a fitted `ContinuationModel`
    ends = (knots[0], knots[-1]) if isinstance(knots, tuple) else options.score_range
    if ends:
        scores = candidates.scored.scores[np.isfinite(candidates.scored.scores)]
        if ((scores < ends[0]) | (scores > ends[1])).sum() > len(scores) / 2:
            scale = "the model's scores" if isinstance(knots, tuple) else option("score_range")
            yield f"most scores lie outside {scale}, and so count as equal. Are the two on one scale?"


def column_warnings(table: Table, layout: Layout, names: Columns, options: Options) -> Iterator[str]:
    """Those of `input_warnings` that can be given for a table without its rows."""
    if not layout.groups and names.group is None and (column := _likely_group(table, layout)):
        yield f"all rows form one list. If {quoted(column)} parts them, name it with {option('group')}."
    if options.lower_is_better is None and _is_distance(layout):
        yield f"a higher {quoted(layout.score)} counts as better. If not, give {option('lower_is_better')}."


def _spelled_alike(keys: pl.Series) -> list[str]:
    """Two keys that would be one as labels, if there are any."""
    keys = keys.unique(maintain_order=True)
    even = keys.to_frame("key").select(normalized_label(pl.col("key"))).to_series()
    row = first_true(even.is_duplicated())
    return [] if row is None else keys.filter(even == even[row]).head(2).to_list()


def _is_distance(layout: Layout) -> bool:
    return plain(layout.score).removesuffix("s").endswith(("rank", "distance", "position"))


def _likely_group(table: Table, layout: Layout) -> str | None:
    """An unused column whose values repeat, and which is named like a key or stands before the id."""
    columns = table.frame.columns
    used = {layout.id, *layout.read_in(items=False)}
    before_id = columns[: columns.index(layout.id)] if layout.id else []
    for column in columns:
        is_key = ROLES["id"].is_possible(column) and snake_case(column).endswith("_id")
        if column in used or not (is_key or column in before_id) or ROLES["title"].is_sure(column):
            continue
        cells = table.column(column).drop_nulls()
        if table.frame.is_empty() or (can_be_keys(cells) and 1 < cells.n_unique() < len(cells)):
            return column
    return None


def measuring_warnings(candidates: Candidates, options: Options) -> Iterator[str]:
    """A ranking that seqdiv wrote may have lost the scores that it was made from."""
    table = candidates.table
    if "run" in table.frame.columns and table.column("run").head(1).to_list() == ["seqdiv"]:
        yield "this run's scores only repeat its ranks. To compare it with its input, measure CSV output."
    elif (
        len(matching(table, ["reach", "gain"])) == 2
        and isinstance(options.continuation, tuple | None)
        and not options.score_range
    ):
        yield (
            "each list is scaled by the scores left in it. "
            f"To compare with uncut lists, give {option('score_range')}."
        )

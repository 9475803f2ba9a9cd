"""The columns whose different values are counted on a page, such as genres or sources."""

from collections.abc import Sequence

import polars as pl

from seqdiv.core.options import Options
from seqdiv.core.rules import AtMost
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.schema.columns import matching, need_column
from seqdiv.tables.schema.usual_names import USUAL_NAMES

_SOURCES = ("source", "author", "artist", "brand", "seller", "publisher", "site", "domain")
USUALLY_COUNTED = (*USUAL_NAMES["categories"], *_SOURCES)


def counted_columns(candidates: Candidates, options: Options, asked: Sequence[str]) -> list[str]:
    """Those `asked` for, the categories, what a rule caps, and whatever has a usual name."""
    layout, tables = candidates.layout, candidates.tables
    columns = [
        need_column(next((table for table in tables if matching(table, [name])), tables[-1]), "count", name)
        for name in asked
    ]
    columns += [
        one.columns[0] for one in layout.sources if one.role == "categories" and len(one.columns) == 1
    ]
    columns += [
        layout.rules[rule.column].columns[0]
        for rule in options.rules
        if isinstance(rule, AtMost) and rule.column
    ]
    for table in tables:
        usual = (
            column for column in matching(table, USUALLY_COUNTED) if column not in (*layout.groups, layout.id)
        )
        columns += [column for column in usual if _holds_labels(table.column(column))]
    return list(dict.fromkeys(columns))


def _holds_labels(cells: pl.Series) -> bool:
    """A column that nobody asked for must not stop the comparison, whatever it holds."""
    dtype = cells.dtype.inner if isinstance(cells.dtype, pl.List | pl.Array) else cells.dtype
    return cells.null_count() < len(cells) and (
        dtype.is_integer() or dtype in (pl.String, pl.Categorical, pl.Enum)
    )

"""The one way from a table of any shape to a row for each item: for lists, item tables and labels alike."""

from collections.abc import Collection
from dataclasses import replace

import polars as pl

from seqdiv.files.table import Table
from seqdiv.tables.schema.columns import FEATURE_ROLES, Columns, matching, plausible
from seqdiv.tables.schema.usual_names import ROLES
from seqdiv.tables.shapes.list_cells import KnownIds
from seqdiv.tables.shapes.nested_fields import with_nested_fields
from seqdiv.tables.shapes.nesting import Nesting, scores_among, unnested
from seqdiv.tables.shapes.wide import melted

_FEATURES = ("categories", "embedding", "text")
_ONE_NUMBER = r"^\s*[-+]?[\d.]*,?[\d.]*([eE][-+]?\d+)?%?\s*$"


def flat_lists(
    table: Table, names: Columns, others: Collection[str], items: Table | None, has_vectors: bool = False
) -> tuple[Table, Nesting | None]:
    """Lists with a row for each item and a column for each field in use, and how they were taken apart.

    Args:
        others: The names of further columns that are needed, such as those in rules.
        items: The item table, as `flat_items` gives it.
    """
    known = KnownIds(lambda: [] if items is None else map(items.column, _id_columns(items, names)))
    table, nesting = replace(table, separators=names.separators()), None
    if names.wide or not any(_holds_one_number(table.column(one)) for one in _score_columns(table, names)):
        table, nesting = exploded(table, names, others, known)

    columns = [name for name in table.frame.columns if nesting is None or name in nesting.inner]
    roles = [] if names.score is not None or scores_among(columns, names) else ["score"]
    if not has_vectors and _lacks_features(table, names) and (items is None or _lacks_features(items, names)):
        roles += _FEATURES
    wanted = [name for name in (*names.given(), *others) if items is None or not matching(items, [name])]
    wanted += [name for name in (names.id, names.score) if name]
    flat = with_nested_fields(table, wanted, [*roles, "title"] if roles else [])
    has_id = names.id is not None or plausible(columns, ROLES["id"]) or (nesting and nesting.id)
    if not has_id and (items or roles):
        with_id = with_nested_fields(flat, [], ["id"])
        # Chunks may share their document's id, and need none unless there is an item table.
        added = with_id.frame.select(with_id.derived[len(flat.derived) :])
        if items or not added.width or not (added.is_duplicated().any() or added.null_count().row(0)[0]):
            flat = with_id
    return flat, nesting and replace(nesting, inner=[*nesting.inner, *flat.derived])


def flat_items(items: Table, names: Columns, others: Collection[str]) -> Table:
    """An item table with a column for each field in use."""
    roles = [*_FEATURES, "title"] if _lacks_features(items, names) else []
    if not names.item_id and not plausible(items.frame.columns, ROLES["id"]):
        roles.append("id")
    wanted = [name for role in (*FEATURE_ROLES, "item_id") for name in names.named(role)]
    return with_nested_fields(replace(items, separators=names.separators()), [*wanted, *others], roles)


def exploded(
    table: Table, names: Columns, others: Collection[str], known: KnownIds
) -> tuple[Table, Nesting | None]:
    """A row for each item, if the table has a row for each list."""
    found = None if names.wide else unnested(table, names, others, known)
    if found is None and (names.wide or not any(map(ROLES["id"].is_sure, table.frame.columns[1:]))):
        found = melted(table, names, known)
    return found or (table, None)


def _score_columns(table: Table, names: Columns) -> list[str]:
    """Neither a response's `max_score` nor `score_1` beside `score_2` shows that a row is one item."""
    found = scores_among(table.frame.columns, names)
    return [one for one in found if names.score or not (one.lower().startswith("max") or one[-1].isdigit())]


def _holds_one_number(cells: pl.Series) -> bool:
    if cells.dtype == pl.String:
        return cells.head(1000).str.contains(_ONE_NUMBER).all()
    return not cells.dtype.is_nested()


def _lacks_features(table: Table, names: Columns) -> bool:
    """Whether some kind of feature is still to be found by its usual name."""
    if any(getattr(names, role) is not None for role in FEATURE_ROLES):
        return names.mix is not None
    return not any(plausible(table.frame.columns, ROLES[role]) for role in _FEATURES)


def _id_columns(items: Table, names: Columns) -> list[str]:
    named = matching(items, [names.item_id or names.id or ""])
    return named or plausible(items.frame.columns, ROLES["id"]) or items.frame.columns[:1]

"""Find the columns that describe the items: their features, and what the rules go by."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import polars as pl

from seqdiv.core.methods import TOPIC_OBJECTIVES
from seqdiv.core.options import Options
from seqdiv.core.rules import AtLeast, MinDistance, Rule
from seqdiv.errors import InputError
from seqdiv.files.names import without_type
from seqdiv.files.table import Table, listed, quoted
from seqdiv.spelling import option
from seqdiv.tables.cells.vectors import holds_vectors
from seqdiv.tables.schema.columns import (
    FEATURE_ROLES,
    Columns,
    header_advice,
    matching,
    need_column,
    only_one,
    plausible,
    several_columns,
    spelled_columns,
)
from seqdiv.tables.schema.usual_names import LAST_RESORTS, ROLES


class Source(NamedTuple):
    """Where something is: in some columns of the item table, or else of the lists."""

    role: str
    columns: tuple[str, ...]
    in_items: bool


def feature_sources(
    table: Table,
    items: Table | None,
    names: Columns,
    options: Options,
    has_vectors: bool,
    taken: Collection[str | None],
) -> tuple[Source, ...]:
    """The features that the user named, or else the one with a usual name. `taken` have other roles."""
    tables = [table] if items is None else [items, table]
    if has_vectors and names.named("embedding"):
        raise InputError(f"Give {option('embeddings')} or {option('embedding')}, not both.")
    sources = []
    for role in FEATURE_ROLES:
        if given := names.named(role):
            owner = max(tables, key=lambda one: sum(bool(spelled_columns(one, name)) for name in given))
            sources.append(Source(role, several_columns(owner, role, given), owner is items))
        elif role in (names.mix or ()) and not (role == "embedding" and has_vectors):
            owner = max(tables, key=lambda one: bool(plausible(one.frame.columns, ROLES[role], taken)))
            sources.append(Source(role, (need_column(owner, role, taken=taken),), owner is items))
    wants_none = any(getattr(names, role) is not None for role in FEATURE_ROLES)
    if not sources and not has_vectors and not wants_none:
        sources = _usual_sources(tables, items, taken)
        if not sources:
            sources = _last_resort(tables, items, taken, only_typed=bool(options.rules))
        if not sources and not options.rules:
            raise _no_features(tables[0])
    _check_fit([source.role for source in sources] + ["embedding"] * has_vectors, names, options)
    return tuple(sources)


def _usual_sources(tables: list[Table], items: Table | None, taken: Collection[str | None]) -> list[Source]:
    """The first table's column with a sure name, or else with a possible one. Text comes last."""
    for roles, is_sure in (
        (("categories", "embedding"), True),
        (("embedding",), False),
        (("text",), True),
        (("text",), False),
    ):
        for table in tables:
            found = {}
            for role in roles:
                fitting = plausible(table.frame.columns, ROLES[role], taken)
                if column := only_one(
                    table, role, [one for one in fitting if ROLES[role].is_sure(one) == is_sure]
                ):
                    found[role] = column
            if len(found) > 1:
                raise InputError(
                    f"{table.source} has both categories ({quoted(found['categories'])}) and embeddings "
                    f"({quoted(found['embedding'])}). Choose with {option('categories')} or "
                    f"{option('embedding')}, or give both to mix them."
                )
            for role, column in found.items():
                return [Source(role, (column,), table is items)]
    return []


def _last_resort(
    tables: list[Table], items: Table | None, taken: Collection[str | None], only_typed: bool
) -> list[Source]:
    """The only column with a doubtful name. Rules need no features, so then it needs a type too."""
    for table in tables:
        for role, names in LAST_RESORTS.items():
            found = plausible(table.frame.columns, names, taken)
            found = [column for column in found if not only_typed or without_type(column) != column]
            if len(found) == 1 and (role == "categories" or holds_vectors(table.column(found[0]))):
                return [Source(role, (found[0],), table is items)]
    return []


def wording_source(
    table: Table, items: Table | None, names: Columns, taken: Collection[str | None]
) -> Source | None:
    """The text with a usual name, against which embeddings can be checked."""
    if names.text is None and names.mix is None and names.metric in (None, "cosine"):
        for owner in [table] if items is None else [items, table]:
            found = plausible(owner.frame.columns, ROLES["text"], taken)
            for column in sorted(found, key=lambda one: not ROLES["text"].is_sure(one)):
                if owner.column(column).dtype == pl.String:
                    return Source("text", (column,), owner is items)
    return None


def _no_features(table: Table) -> InputError:
    return InputError(
        f"{table.source} has no column of categories (such as genres, tags), of embeddings or of text. "
        f"Its columns are: {listed(table.frame.columns)}. Name one or several, also by a pattern such as "
        f"'genre_*', with {option('categories')}, {option('embedding')} or {option('text')}; or supply them "
        f"with {option('items')} or {option('embeddings')}.{header_advice(table)}"
    )


def _check_fit(roles: list[str], names: Columns, options: Options) -> None:
    """Refuse the options that these kinds of feature cannot serve."""
    for name, role in ("metric", "embedding"), ("aspect_weights", "aspects"), ("aspects_given", "aspects"):
        value = getattr(names, name)
        if value is not None and value is not False and role not in roles:
            raise InputError(
                f"{option(name)} is for {role.removesuffix('s')}s, and there are none. Leave it out."
            )
    if names.mix is not None and (unweighted := [role for role in roles if role not in names.mix]):
        raise InputError(f"{option('mix')} has no weight for {unweighted[0]}. Give one for each kind in use.")
    used = f"the items are described by {' and '.join(roles) or 'nothing'}"
    if options.objective in TOPIC_OBJECTIVES and roles not in (["categories"], ["aspects"]):
        raise InputError(
            f"{option('objective', options.objective)} needs categories or aspects alone, but {used}."
        )
    if options.method.needs_categories and roles != ["categories"]:
        raise InputError(f"{option('method', options.method.name)} needs categories alone, but {used}.")
    for rule in options.rules:
        if isinstance(rule, MinDistance) and not roles:
            raise InputError(f"The rule '{rule}' needs distances, but {used}.")


def rule_columns(options: Options) -> list[str]:
    """The names that the rules may mean as columns."""
    return [
        name for rule in options.rules if rule.column for name in (rule.column, rule.column.partition(":")[0])
    ]


def rule_sources(table: Table, items: Table | None, rules: Sequence[Rule]) -> dict[str, Source]:
    """The column for each name in the rules. The lists' own table comes before the item table."""
    tables = [table] if items is None else [table, items]
    sources = {}
    for rule in rules:
        if rule.column is None:
            continue
        spellings = [rule.column, rule.column.partition(":")[0]][: 1 + isinstance(rule, AtLeast)]
        found = [(one, name) for name in spellings for one in tables if matching(one, [name])]
        if not found:
            has = "; ".join(f"{one.source} has {listed(one.frame.columns)}" for one in tables)
            raise InputError(f"The rule '{rule}' names the column {quoted(spellings[-1])}, but {has}.")
        owner, name = found[0]
        sources[rule.column] = Source("rule", (need_column(owner, "rules", name),), owner is items)
    return sources

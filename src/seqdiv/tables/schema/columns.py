"""Find the column that plays a role, by its usual names or by the name that the user gave."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from fnmatch import fnmatchcase
from functools import partial
from itertools import chain
from typing import Any, Self

from seqdiv.checks import choice, flag, is_sequence, number
from seqdiv.errors import InputError
from seqdiv.files.names import plain
from seqdiv.files.table import Table, listed, quoted
from seqdiv.items.embeddings import METRICS
from seqdiv.spelling import option
from seqdiv.tables.schema.usual_names import ROLES, USUAL_NAMES, Role

Names = str | Sequence[str] | None
"""One column or several. Each may be a name, names with commas between, or a pattern such as `genre_*`."""

FEATURE_ROLES = ("categories", "embedding", "text", "aspects")

_SINGLE_ROLES = ("id", "item_id", "score")
_SEVERAL_ROLES = ("group", *FEATURE_ROLES)


@dataclass(frozen=True)
class Columns:
    """How the user said to read a table. The fields are the arguments of `rank_table` of the same names.

    For a column, None means "look for a usual name", and "" that there is none.
    """

    group: Names = None
    id: str | None = None
    item_id: str | None = None
    score: str | None = None
    categories: Names = None
    embedding: Names = None
    metric: str | None = None
    text: Names = None
    aspects: Names = None
    aspect_weights: Names | Sequence[float] = None
    aspects_given: bool = False
    mix: Mapping[str, float] | None = None
    missing_items: str = "error"
    drop_unscored: bool = False
    label_separator: str | Mapping[str, str] | None = None
    wide: str | None = None

    def __post_init__(self) -> None:
        for role in (*_SINGLE_ROLES, *_SEVERAL_ROLES):
            value = getattr(self, role)
            if value is not None and not isinstance(value, str):
                if role in _SINGLE_ROLES or not _are_names(value):
                    hint = " A matrix goes in embeddings=." if role == "embedding" else ""
                    raise InputError(
                        f"{role} must be the name of a column; got {type(value).__name__}.{hint}"
                    )
                object.__setattr__(self, role, list(value))
        if self.metric is not None:
            choice(self.metric, "metric", METRICS)
        flag(self.aspects_given, "aspects_given")
        flag(self.drop_unscored, "drop_unscored")
        if self.wide is not None:
            choice(self.wide, option("wide").rstrip("="), ("scores", "ids"))
        self.separators()
        choice(self.missing_items, option("missing_items").rstrip("="), ("error", "keep", "drop"))
        if self.mix is not None:
            if not isinstance(self.mix, Mapping):
                raise InputError(
                    f'mix must be weights such as {{"embedding": 0.7, "categories": 0.3}}; '
                    f"got {self.mix!r:.40}."
                )
            weights = [
                number(weight, f"The weight of {choice(role, 'kind to mix', FEATURE_ROLES)}", 0)
                for role, weight in self.mix.items()
            ]
            if not any(weights):
                raise InputError(f"{option('mix')} needs a weight above 0.")

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """Check those of a function's arguments that are fields, as in `Columns.among(locals())`."""
        return cls(**{field.name: arguments[field.name] for field in fields(cls) if field.name in arguments})

    def named(self, role: str) -> list[str]:
        """The names that were given for a role."""
        value = getattr(self, role)
        return [
            name
            for name in ([value] if isinstance(value, str) else value if _are_names(value) else [])
            if name
        ]

    def separators(self) -> dict[str, str]:
        """`label_separator`, as `Table.separators`."""
        given = self.label_separator
        pairs = {} if given is None else given if isinstance(given, Mapping) else {"": given}
        if not all(isinstance(name, str) and isinstance(mark, str) and mark for name, mark in pairs.items()):
            raise InputError(
                f"{option('label_separator')} must be text such as ';', for all columns or for named ones; "
                f"got {given!r:.40}."
            )
        return {plain(name): mark for name, mark in pairs.items()}

    def given(self) -> list[str]:
        """All that was given, with each part of "a,b" as well."""
        names = [
            name for role in (*_SINGLE_ROLES, *_SEVERAL_ROLES, "aspect_weights") for name in self.named(role)
        ]
        return [*names, *(part for name in names if "," in name for part in name.split(","))]

    def hints(self, expect: Iterable[str] = (), kind: str = "lists") -> dict[str, Any]:
        """What `read_table` should know of these names, of the usual ones, and of those in `expect`."""
        return {
            "expect": [*self.given(), *expect, *(name for names in USUAL_NAMES.values() for name in names)],
            "is_group": partial(self._may_be, "group"),
            "is_id": partial(self._may_be, "id"),
            "kind": kind,
        }

    def _may_be(self, role: str, column: str) -> bool:
        named = [*self.named(role), *(self.named("item_id") if role == "id" else [])]
        return plain(column) in map(plain, named) or bool(plausible([column], ROLES[role]))


def _are_names(value: Any) -> bool:
    return (
        is_sequence(value) and not isinstance(value, Mapping) and all(isinstance(name, str) for name in value)
    )


def matching(table: Table, names: Iterable[str]) -> list[str]:
    """The table's columns that are spelled like one of `names`."""
    wanted = {plain(name) for name in names}
    return [column for column in table.frame.columns if plain(column) in wanted]


def plausible(columns: Iterable[str], role: Role, taken: Collection[str | None] = ()) -> list[str]:
    """The columns whose names fit a role, but for those that are `taken` by another."""
    used = {plain(name) for name in taken if name}
    return [
        column
        for column in columns
        if (role.is_usual(column) or role.is_possible(column)) and plain(column) not in used
    ]


def find_column(
    table: Table,
    role: str,
    given: str | None = None,
    *,
    usual: Collection[str] | None = None,
    taken: Collection[str | None] = (),
    among: Sequence[str] | None = None,
) -> str | None:
    """The column for a role, or None if the table has none and the user named none.

    Args:
        role: What the column is for. It is also the name of the option that settles it.
        given: The user's choice, which must exist.
        usual: The names to look for otherwise; by default those of `ROLES[role]`.
        taken: Columns that have another role already.
        among: The columns to look in; by default all.

    Raises:
        InputError: `given` is not there, or several columns fit.
    """
    columns = table.frame.columns
    if given is not None:
        found = [given] if given in columns else matching(table, [given])
        if not found:
            raise InputError(
                f"{table.source} has no column {quoted(given)} for {option(role)}. "
                f"Its columns are: {listed(columns)}.{header_advice(table)}"
            )
        return only_one(table, role, found)
    names = ROLES[role] if usual is None else Role(tuple(usual))
    found = plausible(columns if among is None else among, names, taken)
    return only_one(
        table, role, list(filter(names.is_usual, found)) if any(map(names.is_sure, found)) else found
    )


def only_one(table: Table, role: str, found: Sequence[str]) -> str | None:
    """The one column that was found for a role, if any. Several are a question for the user."""
    if len(found) > 1:
        raise InputError(
            f"{table.source} has several columns that could be the {role.replace('_', ' ')}: "
            f"{listed(found)}. Choose one with {option(role)}."
        )
    return found[0] if found else None


def need_column(
    table: Table,
    role: str,
    given: str | None = None,
    *,
    usual: Collection[str] | None = None,
    taken: Collection[str | None] = (),
    among: Sequence[str] | None = None,
) -> str:
    """As `find_column`, but a table without such a column is an error that lists what it has."""
    column = find_column(table, role, given, usual=usual, taken=taken, among=among)
    if column is None:
        raise no_column(table, role, USUAL_NAMES[role] if usual is None else usual)
    return column


def no_column(table: Table, role: str, examples: Collection[str]) -> InputError:
    """The error for a table that lacks a column."""
    return InputError(
        f"{table.source} has no {role.replace('_', ' ')} column (such as {', '.join(list(examples)[:3])}). "
        f"Its columns are: {listed(table.frame.columns)}. Name the right one with {option(role)}."
        + header_advice(table)
    )


def header_advice(table: Table) -> str:
    """A sentence to end a message with, where the first row of a file may not have been a header."""
    is_header = matching(table, chain.from_iterable(USUAL_NAMES.values()))
    if table.header_option is None or is_header:
        return ""
    return f" If the file has no header row, name its columns in order with {option(table.header_option)}."


def spelled_columns(table: Table, name: str) -> list[str]:
    """The columns that one of `Names` stands for. A column's own name comes before any other reading."""
    columns = table.frame.columns
    if found := [name] if name in columns else matching(table, [name]):
        return found
    if "," in name:
        parts = [spelled_columns(table, part.strip()) for part in name.split(",")]
        return [column for part in parts for column in part] if all(parts) else []
    return [column for column in columns if fnmatchcase(column.casefold(), name.casefold())]


def several_columns(table: Table, role: str, names: Sequence[str]) -> tuple[str, ...]:
    """The columns that the user named for a role, each once."""
    columns: list[str] = []
    for name in names:
        is_plain_name = matching(table, [name]) or not (found := spelled_columns(table, name))
        columns += [need_column(table, role, name)] if is_plain_name else found
    return tuple(dict.fromkeys(columns))

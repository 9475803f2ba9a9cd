"""Find the column that plays a role, by its usual names or by the name that the user gave."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from seqdiv.errors import InputError
from seqdiv.files.table import Table, listed, quoted

USUAL_NAMES = {
    "group": (
        "user",
        "user_id",
        "uid",
        "query",
        "query_id",
        "qid",
        "topic",
        "topic_id",
        "group",
        "group_id",
        "customer",
        "customer_id",
    ),
    "id": ("id", "item", "item_id", "docno", "doc_id", "document_id", "movie_id", "product_id", "video_id"),
    "score": ("score", "rating", "relevance", "prediction"),
    "categories": ("categories", "category", "genres", "genre", "tags"),
    "embedding": ("embedding", "embeddings", "vector", "vectors"),
    "rank": ("rank",),
    "title": ("title", "name"),
}
_ROLES = ("group", "id", "score", "categories", "embedding")


@dataclass(frozen=True)
class Columns:
    """How the user said to read a table.

    For a column, None means "look for a usual name", and a group of "" means "one list".
    """

    group: str | None = None
    id: str | None = None
    score: str | None = None
    categories: str | None = None
    embedding: str | None = None
    metric: str | None = None
    lower_is_better: bool = False

    def __post_init__(self) -> None:
        for role in _ROLES:
            name = getattr(self, role)
            if name is not None and not isinstance(name, str):
                hint = " A matrix goes in embeddings=." if role == "embedding" else ""
                raise InputError(f"{role} must be the name of a column; got {type(name).__name__}.{hint}")

    def given(self) -> list[str]:
        """The names that are set."""
        return [name for role in _ROLES if (name := getattr(self, role))]


def plain(name: str) -> str:
    """A name without its letter case, spaces, hyphens and underscores: "Movie ID" and "movieId" are one."""
    return re.sub(r"[\s_-]", "", name).casefold()


def matching(table: Table, names: Iterable[str]) -> list[str]:
    """The table's columns that are spelled like one of `names`."""
    wanted = {plain(name) for name in names}
    return [column for column in table.frame.columns if plain(column) in wanted]


def find_column(
    table: Table,
    role: str,
    given: str | None = None,
    *,
    usual: Collection[str] | None = None,
    taken: Collection[str | None] = (),
) -> str | None:
    """The column for a role, or None if the table has none and the user named none.

    Args:
        role: What the column is for. It is also the name of the option that settles it.
        given: The user's choice, which must exist.
        usual: The names to look for otherwise; by default `USUAL_NAMES[role]`.
        taken: Columns that have another role already.

    Raises:
        InputError: `given` is not there, or several columns fit.
    """
    columns = table.frame.columns
    if given is None:
        found = matching(table, USUAL_NAMES[role] if usual is None else usual)
        found = [column for column in found if plain(column) not in {plain(name) for name in taken if name}]
    else:
        found = [given] if given in columns else matching(table, [given])
        if not found:
            raise InputError(
                f"{table.source} has no column {quoted(given)} for {table.option(role)}. "
                f"Its columns are: {listed(columns)}."
            )
    if len(found) > 1:
        raise InputError(
            f"{table.source} has several columns that could be the {role}: {listed(found)}. "
            f"Choose one with {table.option(role)}."
        )
    return found[0] if found else None


def need_column(
    table: Table,
    role: str,
    given: str | None = None,
    *,
    usual: Collection[str] | None = None,
    taken: Collection[str | None] = (),
) -> str:
    """As `find_column`, but a table without such a column is an error that lists what it has."""
    column = find_column(table, role, given, usual=usual, taken=taken)
    if column is None:
        examples = ", ".join(list(USUAL_NAMES[role] if usual is None else usual)[:3])
        raise InputError(
            f"{table.source} has no {role} column (such as {examples}). "
            f"Its columns are: {listed(table.frame.columns)}. Name the right one with {table.option(role)}"
            + (", or add a header row." if table.from_file else ".")
        )
    return column


def unused_name(name: str, columns: Collection[str]) -> str:
    """`name`, numbered if one of `columns` has it already. Letter case does not count, as in SQL."""
    used = {column.casefold() for column in columns}
    candidate, number = name, 1
    while candidate.casefold() in used:
        number += 1
        candidate = f"{name}_{number}"
    return candidate

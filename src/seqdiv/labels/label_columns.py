"""Find the columns of a table of labels, and read its grades."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

import numpy as np
import polars as pl

from seqdiv.checks import Floats, number
from seqdiv.errors import InputError, warn
from seqdiv.files.names import plain
from seqdiv.files.table import Table, listed, quoted
from seqdiv.spelling import option
from seqdiv.tables.cells.numbers import read_numbers
from seqdiv.tables.schema.columns import find_column, matching, need_column
from seqdiv.tables.schema.join_columns import item_id_column
from seqdiv.tables.schema.usual_names import USUAL_NAMES

_IDS = (*USUAL_NAMES["id"], "corpus_id", "doc", "document")
_RATINGS = ("rating", "stars")
_GRADES = ("label", "relevance", "relevant", "rel", "grade", *_RATINGS)
_EVENTS = ("click", "clicks", "clicked", "purchase", "purchases", "purchased", "bought", "liked")
_SUBTOPICS = ("subtopic", "subtopic_id", "aspect", "intent")
_WORDS = {"true": "1", "yes": "1", "false": "0", "no": "0"}


@dataclass(frozen=True)
class LabelColumns:
    """What the user said of the labels. None means "look for a usual name", and "" that there is none."""

    label: str | None = None
    subtopic: str | None = None
    min_label: float | None = None

    def __post_init__(self) -> None:
        for role in ("label", "subtopic"):
            if not isinstance(name := getattr(self, role), str | None):
                raise InputError(f"{option(role)} must be the name of a column; got {type(name).__name__}.")
        if self.min_label is not None:
            number(self.min_label, "min_label", 0, np.inf)

    def expected(self) -> list[str]:
        """Every name that a column of the labels could have a role under."""
        given = filter(None, (self.label, self.subtopic))
        return [*chain(given, _IDS, _GRADES, _EVENTS, _SUBTOPICS), "iteration"]


def id_column(table: Table, lists_id_column: str) -> str:
    """The column with the items' ids. In a log of clicks, a plain "id" beside it numbers the rows."""
    if plain(lists_id_column) != "id" and matching(table, [lists_id_column]):
        return need_column(table, "id", lists_id_column)
    found = matching(table, _IDS)
    if not found:
        with suppress(InputError):
            return item_id_column(table, lists_id_column)
    if len(found) > 1:
        found = [column for column in found if plain(column) != "id"]
    if len(found) != 1:
        raise InputError(
            f"{table.source} needs one column of item ids, named as in the lists ({quoted(lists_id_column)}) "
            f"or such as item_id or doc_id. Its columns are: {listed(table.frame.columns)}."
        )
    return found[0]


def subtopic_column(table: Table, names: LabelColumns, lists: np.ndarray) -> str | None:
    """The second field of qrels holds subtopics if it varies within a query. `lists` has each row's list."""
    if names.subtopic == "":
        return None
    column = find_column(table, "subtopic", names.subtopic, usual=_SUBTOPICS)
    if column is None and "iteration" in table.frame.columns:
        pairs = (
            pl.DataFrame({"value": table.column("iteration"), "list": lists})
            .filter(pl.col("list") >= 0)
            .unique()
        )
        return "iteration" if pairs["list"].is_duplicated().any() else None
    return column


def read_grades(table: Table, names: LabelColumns, keys: list[str | None]) -> Floats:
    """Each row's grade, 0 where it is not relevant. `keys` are the columns that have another role."""
    column = None
    if names.label != "":
        column = find_column(table, "label", names.label, usual=(*_GRADES, *_EVENTS), taken=keys)
        column = column or find_column(table, "label", usual=["score"], taken=keys)
    if column is None:
        if names.min_label is not None:
            raise InputError(
                f"{option('min_label')} needs a column of grades. Name it with {option('label')}."
            )
        others = [name for name in table.frame.columns if name not in keys]
        if others and names.label is None:
            warn(
                f"Every row of {table.source} counts as relevant. If one of {listed(others)} holds "
                f"a grade, name it with {option('label')}."
            )
        return np.ones(len(table.frame))

    grades = read_numbers(_with_words_as_numbers(table, column), column)
    if names.min_label is None and plain(column) in _RATINGS and grades.max() > grades.min() > 0:
        warn(
            f"Even the lowest rating in {table.source} counts as relevant. To count only the good ones, "
            f"give the least with {option('min_label')}."
        )
    return np.where(grades >= (names.min_label or 0), grades, 0.0)


def _with_words_as_numbers(table: Table, column: str) -> Table:
    cells = table.column(column)
    if cells.dtype != pl.String:
        return table
    numbers = cells.str.to_lowercase().replace_strict(_WORDS, default=cells)
    frame = numbers.to_frame(column)
    return Table(frame, table.source, name_row=table.place, decimal_comma=table.decimal_comma)

"""Find the columns of a table of labels, and read its grades."""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

import numpy as np
import polars as pl

from seqdiv.checks import Floats, Ints, number
from seqdiv.errors import InputError, warn
from seqdiv.files.names import plain
from seqdiv.files.table import Table, listed, quoted
from seqdiv.spelling import option
from seqdiv.tables.cells.numbers import may_hold_numbers, read_numbers
from seqdiv.tables.schema.columns import find_column, matching, need_column, only_one
from seqdiv.tables.schema.join_columns import item_id_column
from seqdiv.tables.schema.usual_names import USUAL_NAMES, snake_case

_IDS = (*USUAL_NAMES["id"], "corpus_id", "doc", "document")
_RATINGS = ("rating", "stars")
_GRADES = ("label", "relevance", "relevant", "rel", "grade", *_RATINGS)
_EVENTS = ("click", "clicks", "clicked", "purchase", "purchases", "purchased", "bought", "liked")
_SUBTOPICS = ("subtopic", "subtopic_id", "aspect", "intent")
# Such as is_click, n_purchases and user_rating.
_GRADE_IN_OTHER_WORDS = re.compile(
    rf"((is|has|was|did|n|num|total|user)_)?({'|'.join((*_GRADES, *_EVENTS))})(_(count|flag|score|value))?"
)
_AGAINST = re.compile(
    r"(.+_)?(not?|skip.*|dislike.*|dismiss.*|hid.*|bounce.*|ignore.*|irrelevant|neg.*)(_.+)?"
)
_YES = ("true", "t", "yes", "y", "relevant", *_EVENTS)
_NO = ("false", "f", "no", "n", "not relevant", "irrelevant", "impression", "shown", "not clicked")
_WORDS = dict.fromkeys(_YES, "1") | dict.fromkeys(_NO, "0")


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


def read_grades(table: Table, names: LabelColumns, keys: list[str | None], lists: Ints) -> Floats:
    """Each row's grade, 0 where it is not relevant. `keys` are the columns that have another role."""
    others = [name for name in table.frame.columns if name not in keys]
    column = None
    if names.label != "":
        column = find_column(table, "label", names.label, usual=(*_GRADES, *_EVENTS), taken=keys)
        column = column or _grades_under_another_name(table, others, lists)
    if column is None:
        if names.min_label is not None:
            raise InputError(
                f"{option('min_label')} needs a column of grades. Name it with {option('label')}."
            )
        if others and names.label is None:
            warn(
                f"Every row of {table.source} counts as relevant. If one of {listed(others)} holds "
                f"a grade, name it with {option('label')}."
            )
        return np.ones(len(table.frame))

    grades = _flags(table, column)
    if grades is None:
        grades = read_numbers(_with_words_as_numbers(table, column), column)
    elif 0 < (empty := table.column(column).null_count()) < (grades <= 0).sum():
        warn(f"{empty:,} cells of {quoted(column)} in {table.source} are empty, and count as not relevant.")
    is_rating = any(word in plain(column) for word in _RATINGS)
    if names.min_label is None and is_rating and grades.max() > grades.min() > 0:
        warn(
            f"Even the lowest rating in {table.source} counts as relevant. To count only the good ones, "
            f"give the least with {option('min_label')}."
        )
    return np.where(grades >= (names.min_label or 0), grades, 0.0)


def _grades_under_another_name(table: Table, columns: list[str], lists: Ints) -> str | None:
    """A column such as n_clicks, or else one of 0 and 1 under any name, or else the score."""
    flags = {column: found for column in columns if (found := _flags(table, column)) is not None}
    named = [column for column in columns if _GRADE_IN_OTHER_WORDS.fullmatch(snake_case(column))]
    if named := [column for column in named if column in flags or may_hold_numbers(table.column(column))]:
        return only_one(table, "label", named)

    scores = [column for column in columns if plain(column) == "score"]
    # A flag that is the same throughout each list, such as a user's gender, says nothing of the items.
    varying = [
        column
        for column, values in flags.items()
        if column not in scores and np.intersect1d(lists[values > 0], lists[values <= 0]).size
    ]
    if not varying:
        return only_one(table, "label", scores)
    column = only_one(table, "label", varying + scores)
    if _AGAINST.fullmatch(snake_case(varying[0])):
        raise InputError(
            f"In {table.source}, a 1 in {quoted(column)} seems to speak against an item. Name a column "
            f"in which more is better with {option('label')}, or count every row with {option('label', '')}."
        )
    warn(
        f"In {table.source}, a row counts as relevant where {quoted(column)} is 1, true or a click. Name "
        f"another column with {option('label')}, or count every row with {option('label', '')}."
    )
    return column


def _flags(table: Table, column: str) -> Floats | None:
    """A column of yes and no, in any spelling, as numbers. An empty cell and -1 mean no."""
    if table.column(column).dtype.is_nested() or table.column(column).dtype == pl.Object:
        return None
    with suppress(InputError):
        values = read_numbers(_with_words_as_numbers(table, column), column, blank=0)
        if np.isin(values, (-1, 0, 1)).all():
            return values
    return None


def _with_words_as_numbers(table: Table, column: str) -> Table:
    cells = table.column(column)
    if cells.dtype not in (pl.String, pl.Categorical, pl.Enum):
        return table
    cells = cells.cast(pl.String)
    numbers = cells.str.to_lowercase().replace_strict(_WORDS, default=cells)
    frame = numbers.to_frame(column)
    return Table(frame, table.source, name_row=table.place, decimal_comma=table.decimal_comma)

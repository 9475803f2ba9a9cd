"""Join a table of labels to the lists that it judges."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from seqdiv.checks import Floats, Ints
from seqdiv.errors import InputError, warn
from seqdiv.files.table import Table, quoted
from seqdiv.labels.label_columns import LabelColumns, id_column, read_grades, subtopic_column
from seqdiv.spelling import option
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.ids.keys import as_text, find_groups, read_groups, read_keys
from seqdiv.tables.ids.lookup import group_columns_in, id_column_of, pair_rows
from seqdiv.tables.schema.usual_names import ROLES


class Subtopics(NamedTuple):
    """Hit `hits[i]` serves subtopic `served[i]`. No two lists share a subtopic's number."""

    hits: Ints
    served: Ints
    owners: Ints
    """Each subtopic's list."""


@dataclass(frozen=True)
class Judgements:
    """A *hit* is an item that is relevant for a list, whether or not it is among the candidates.

    Attributes:
        judged: For each list, whether the labels speak of it at all.
        owners: Each hit's list. Hits are sorted by list, and within one by falling id.
        ids: Each hit's id, spelled as the candidates spell it if it is one of theirs.
        grades: Each hit's grade, above 0.
        hit_of_row: Each flat row's hit, or -1.
    """

    source: str
    judged: np.ndarray
    owners: Ints
    ids: pl.Series
    grades: Floats
    hit_of_row: Ints
    subtopics: Subtopics | None


def read_judgements(table: Table, names: LabelColumns, candidates: Candidates) -> Judgements:
    """An item that is labelled several times for a list has the highest of its grades."""
    if table.frame.is_empty():
        raise InputError(f"{table.source} has no rows. Give it a row for each labelled item.")
    table = pair_rows(_with_named_ids(table, candidates), candidates, names.expected())
    groups, lists = _lists_of(table, candidates)
    item, subtopic = id_column(table, id_column_of(candidates)), subtopic_column(table, names, lists)
    grades = read_grades(table, names, [*groups, item, subtopic], lists)
    labels = pl.DataFrame({"list": lists, "id": _ids_of(table, item, candidates), "grade": grades})
    is_relevant = (grades > 0) & (lists >= 0)
    if not is_relevant.any():
        raise InputError(
            f"{table.source} marks nothing as relevant for these lists: every grade is "
            + (f"below {option('min_label')}." if names.min_label else "0 or less.")
        )

    hits = labels.filter(is_relevant).group_by("list", "id").agg(pl.max("grade"))
    # ndeval breaks ties in its ideal order by falling id, and alpha-nDCG depends on that.
    hits = hits.sort("list", "id", descending=[False, True]).with_row_index("hit")
    rows = pl.DataFrame(
        {"list": candidates.list_numbers(), "id": candidates.ids.gather(candidates.id_numbers)}
    )
    hit_of_row = _hit_numbers(rows, hits)
    if (hit_of_row < 0).all():
        raise InputError(
            f"No relevant item of {table.source}, such as {quoted(hits['id'][0])}, is in its list in "
            f"{candidates.table.source}, whose ids look like {quoted(candidates.ids[0])}. "
            "Spell the ids alike, and keep held-out items among the candidates."
        )
    subtopics = None
    if subtopic is not None:
        subtopics = _subtopics(table, subtopic, _hit_numbers(labels, hits), lists, is_relevant)
    judged = np.bincount(lists[lists >= 0], minlength=len(candidates.groups)) > 0
    owners, grades = hits["list"].to_numpy(), hits["grade"].to_numpy()
    return Judgements(table.source, judged, owners, hits["id"], grades, hit_of_row, subtopics)


def _with_named_ids(table: Table, candidates: Candidates) -> Table:
    """A lone column beside the groups holds the ids, under any name, as in "user,purchases"."""
    with suppress(InputError):
        groups = group_columns_in(table, candidates.layout.groups)
        others = [column for column in table.frame.columns if column not in groups]
        if groups and len(others) == 1 and id_column_of(candidates) not in groups:
            return replace(table, frame=table.frame.rename({others[0]: id_column_of(candidates)}))
    return table


def _lists_of(table: Table, candidates: Candidates) -> tuple[list[str], Ints]:
    """The columns that say whose each label is, and each label's list, or -1."""
    source = candidates.table.source
    if candidates.group_column is None:
        columns = [column for column in table.frame.columns if ROLES["group"].is_sure(column)]
        if any(table.column(column).n_unique() > 1 for column in columns):
            raise InputError(
                f"{table.source} labels several lists, but {source} is read as one. "
                f"Name the column that parts its lists with {option('group')}."
            )
        return columns, np.zeros(len(table.frame), np.int64)
    columns = group_columns_in(table, candidates.layout.groups)
    numbers, groups = read_groups(table, columns)
    lists = find_groups(candidates.group_keys, groups)
    name, example = ", ".join(columns), quoted(", ".join(keys.texts[int(lists.argmin())] for keys in groups))
    if (lists < 0).all():
        raise InputError(
            f"No {name} of {table.source}, such as {example}, has a list in {source}, "
            f"where they look like {quoted(candidates.groups[0])}. Spell them alike."
        )
    if absent := int((lists < 0).sum()):
        warn(
            f"{absent:,} of the {len(lists):,} values of {name} in {table.source}, such as {example}, "
            f"have no list in {source}. Their labels are not used."
        )
    return columns, lists[numbers]


def _ids_of(table: Table, column: str, candidates: Candidates) -> pl.Series:
    """Each label's id, spelled as the candidates spell it if it is one of theirs."""
    numbers, ids = read_keys(table, column)
    return candidates.spelling_of(ids).gather(numbers)


def _hit_numbers(pairs: pl.DataFrame, hits: pl.DataFrame) -> Ints:
    found = pairs.join(hits, on=["list", "id"], how="left", maintain_order="left")
    return found["hit"].cast(pl.Int64).fill_null(-1).to_numpy()


def _subtopics(table: Table, column: str, hits: Ints, lists: Ints, is_relevant: np.ndarray) -> Subtopics:
    """Only a relevant row needs a subtopic."""
    if table.column(column).dtype.is_nested():
        raise InputError(f"{table.source}: column {quoted(column)} holds lists. Give each subtopic a row.")
    names = as_text(table.column(column)).fill_null("")
    if (unnamed := is_relevant & (names == "").to_numpy()).any():
        raise table.error(
            int(unnamed.argmax()), f"column {quoted(column)} is empty, but the item is relevant. Fill it in."
        )
    pairs = pl.DataFrame({"hit": hits, "list": lists, "name": names}).filter(is_relevant)
    pairs = pairs.unique().sort("list", "name", "hit")
    is_new = pairs.select(pl.struct("list", "name").is_first_distinct()).to_series().to_numpy()
    return Subtopics(pairs["hit"].to_numpy(), np.cumsum(is_new) - 1, pairs["list"].to_numpy()[is_new])

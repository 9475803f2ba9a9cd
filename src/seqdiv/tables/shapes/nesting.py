"""Tables with a whole list in each row, as ALS, implicit and Kaggle have them, get a row for each item.

The list is a column of records or of (id, score) pairs, or a column of ids, with or without one of scores.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.formats.parquet import uuids_as_text
from seqdiv.files.limits import check_repeats
from seqdiv.files.names import plain, unused_name
from seqdiv.files.table import Table, listed
from seqdiv.offsets import offsets_of, owners_of
from seqdiv.tables.cells.python_values import flattened
from seqdiv.tables.schema.columns import Columns, only_one, plausible
from seqdiv.tables.schema.usual_names import ROLES
from seqdiv.tables.shapes.list_cells import (
    Entries,
    KnownIds,
    holds_lists,
    id_separator,
    is_named_like_ids,
    list_entries,
    split_entries,
)
from seqdiv.tables.shapes.nested_fields import NestedFields

_FEATURES = ("categories", "embedding", "text")


@dataclass(frozen=True, eq=False)
class Nesting:
    """How a table was, or is to be, taken apart.

    Attributes:
        lists: The columns that hold the lists.
        inner: The columns that these become.
        outer: The other columns, each with the name that it gets.
        owners: The row that each new row came from.
        id: The one of `inner` that holds the ids, where its name need not show that.
    """

    lists: list[str]
    inner: list[str]
    outer: dict[str, str]
    owners: np.ndarray | None = None
    id: str | None = None

    @classmethod
    def of(cls, columns: Iterable[str], lists: list[str], inner: list[str], id: str | None) -> "Nesting":
        outer = {name: name for name in columns if name not in lists}
        for name in [name for name in outer if plain(name) in map(plain, inner)]:
            outer[name] = unused_name(f"list_{name}", [*outer.values(), *inner])
        return cls(lists, inner, outer, id=id)


def find_nesting(
    types: Mapping[str, pl.DataType],
    names: Columns,
    source: str,
    others: Collection[str] = (),
    ids: str | None = None,
) -> Nesting | None:
    """How to take apart a table with these types of columns.

    Args:
        others: The names of further facts about an item.
        ids: The column whose lists are known to hold the items.
    """
    arrays = [name for name, dtype in types.items() if isinstance(dtype, pl.List | pl.Array)]
    scores = [name for name in scores_among(types, names) if name != ids]
    if ids is None and not set(scores) <= set(arrays):
        return None
    records = [name for name in arrays if scores_among(_fields(types[name]), names) and ids in (None, name)]
    if len(records) > 1:
        raise InputError(
            f"{source} has lists of scored items in several columns: {listed(records)}. Keep one."
        )
    if records or (ids and _fields(types[ids])):
        [column] = records or [ids or ""]
        return Nesting.of(types, [column], _fields(types[column]), None)
    if not scores and ids is None:
        return None
    wanted = {plain(name) for name in (*names.given(), *others, ids or "")}
    roles = [ROLES[role] for role in ("id", "score", "rank", "title", "categories", "embedding")]
    lists = [name for name in arrays if plain(name) in wanted or any(plausible([name], one) for one in roles)]
    lists = arrays if len(arrays) == 2 and scores else lists
    return Nesting.of(types, lists, lists, ids)


def unnested(
    table: Table, names: Columns, others: Collection[str], known: KnownIds
) -> tuple[Table, Nesting] | None:
    """The table with a row for each item and how it was taken apart, if it has a list in each row."""
    opened, consumed = _with_inner_lists(table, names)
    columns = [name for name in opened.frame.columns if name not in consumed]
    parsed = {
        name: entries
        for name in columns
        if holds_lists(opened, name) and (entries := list_entries(opened, name)) is not None
    }
    ids = _id_lists(opened, names, others, parsed, known)
    types = {name: parsed[name].dtype if name in parsed else pl.Null() for name in columns}
    nesting = find_nesting(types, names, table.source, others, ids)
    if nesting is None:
        return None

    lengths = parsed[ids or nesting.lists[0]].lengths
    if ids and nesting.inner == nesting.lists and scores_among(parsed, names) in ([], [ids]):
        # Without scores, whatever has an entry for each id belongs to that id.
        needed = {plain(name) for name in names.given()}
        lists = [
            name
            for name in columns
            if name in parsed and (plain(name) in needed or np.array_equal(parsed[name].lengths, lengths))
        ]
        nesting = Nesting.of(columns, lists, lists, ids)
    for name in nesting.lists:
        if (differ := parsed[name].lengths != lengths).any():
            pair = listed([ids or nesting.lists[0], name])
            raise table.error(int(differ.argmax()), f"the lists in {pair} differ in length. Mend that.")
    inner = parsed[nesting.lists[0]].fields
    if nesting.inner == nesting.lists:
        inner = {name: parsed[name].cells for name in nesting.lists}

    offsets = offsets_of(lengths)
    owners = owners_of(offsets)
    flat = repeated(opened, names, nesting, inner, owners, is_response=bool(consumed))
    if ids and nesting.inner == [ids] and not (names.id or plausible(flat.frame.columns, ROLES["id"])):
        # Under a name such as `prediction`, the result's ids would be read back as scores.
        flat, nesting = (
            replace(flat, frame=flat.frame.rename({ids: "id"})),
            replace(nesting, inner=["id"], id="id"),
        )

    def name_row(row: int) -> str:
        return f"{table.place(int(owners[row]))}, item {row - offsets[owners[row]] + table.from_file}"

    outer = {old: new for old, new in nesting.outer.items() if old not in opened.derived}
    nesting = replace(nesting, lists=[*nesting.lists, *consumed], outer=outer, owners=owners)
    return replace(flat, name_row=name_row), nesting


def repeated(
    table: Table,
    names: Columns,
    nesting: Nesting,
    inner: dict[str, pl.Series],
    owners: np.ndarray,
    is_response: bool = False,
) -> Table:
    """The `inner` columns, with the table's outer ones repeated beside them. Nameless lists get numbers."""
    # Only JSON needs its nested cells counted: a typed file's vectors are as long as their writer meant.
    sizes = (_sizes(table.column(name)) if table.unit != "row" else 1 for name in nesting.outer)
    lengths = np.bincount(owners, minlength=len(table.frame))
    check_repeats(len(owners), int((sum(sizes) * lengths).sum()), table.source)
    flat: dict[str, pl.Series] = {}
    has_group = names.group is not None or plausible(nesting.outer, ROLES["group"])
    if len(table.frame) > 1 and (not nesting.outer or (is_response and not has_group)):
        flat[unused_name("list", [*inner, *nesting.outer.values()])] = pl.Series(owners + table.from_file)
    for name in table.frame.columns:
        if name in nesting.outer:
            flat[nesting.outer[name]] = table.column(name).gather(owners)
        elif name in nesting.lists:
            flat |= {name: inner[name]} if nesting.inner == nesting.lists else inner
    flat |= {
        name: uuids_as_text(cells)
        for name, cells in flat.items()
        if name in table.uuids and cells.dtype == pl.Binary
    }
    return Table(
        pl.DataFrame(flat),
        table.source,
        from_file=table.from_file,
        uuids=table.uuids,
        is_whole_file=False,
        is_ordered=True,
        separators=table.separators,
    )


def _sizes(cells: pl.Series) -> np.ndarray:
    """How many values each cell holds."""
    if isinstance(cells.dtype, pl.Struct):
        return np.sum([_sizes(field) for field in cells.struct.unnest()], axis=0)
    if not isinstance(cells.dtype, pl.List):
        return np.ones(len(cells), np.int64)
    lengths, entries = flattened(cells)
    return 1 + np.diff(offsets_of(_sizes(entries))[offsets_of(lengths)])


def scores_among(columns: Collection[str], names: Columns) -> list[str]:
    """The columns that are named like scores."""
    if names.score:
        return [name for name in columns if plain(name) == plain(names.score)]
    return plausible(columns, ROLES["score"], names.given())


def _with_inner_lists(table: Table, names: Columns) -> tuple[Table, list[str]]:
    """Bring out the lists in a response such as `output.recommendedItems`. Also gives the opened columns."""
    fields, given = NestedFields(table), names.given()
    named = {path: name for name in given if name not in table.frame.columns and (path := fields.named(name))}
    holders = {
        path[:-1]
        for path, is_list in fields.paths.items()
        if is_list and (is_named_like_ids(path[-1]) or (path in named and named[path] == names.id))
    }
    # A ranking's request may list the candidates too, but only its answer has scores.
    scored = {
        path[:-1] for path, is_list in fields.paths.items() if is_list and scores_among(path[-1:], names)
    }
    holders = holders & scored or holders
    if not holders:
        return table, []
    columns: dict[str, pl.Series] = {}
    for path, is_list in fields.paths.items():
        is_key = not is_list and any(plausible(path[-1:], ROLES[role]) for role in ("group", "id"))
        if path in named or is_key or (is_list and path[:-1] in holders):
            is_free = path[-1] not in (*table.frame.columns, *columns)
            columns[named.get(path, path[-1] if is_free else ".".join(path))] = fields.cells(path)
    opened = {holder[0] for holder in holders}
    return table.with_derived(columns), sorted(opened)


def _id_lists(
    table: Table, names: Columns, others: Collection[str], parsed: dict[str, Entries], known: KnownIds
) -> str | None:
    """The column whose cells are lists of items, if one shows as such. Split text is added to `parsed`."""
    columns = table.frame.columns
    if names.id:
        found = [name for name in columns if plain(name) == plain(names.id)]
        may_be_scores = scores_among(columns, names)
    else:
        found = _possible_id_lists(table, names, others, parsed, known)
        may_be_scores = [name for name in scores_among(columns, names) if name not in found]
    for name in found:
        if name not in parsed and (separator := id_separator(table, name, known)):
            parsed[name] = split_entries(table.column(name), separator)
            for score in may_be_scores:
                if score not in parsed and table.column(score).dtype == pl.String:
                    entries = split_entries(table.column(score), separator)
                    parsed |= {score: entries} if entries.lengths.max(initial=0) > 1 else {}
    found = [name for name in found if name in parsed and not _holds_scores(name, parsed[name], names)]
    scored = [name for name in found if scores_among(parsed[name].fields, names)]
    if len(scored) > 1:
        return None
    return only_one(table, "id", scored or [name for name in found if is_named_like_ids(name)] or found)


def _possible_id_lists(
    table: Table, names: Columns, others: Collection[str], parsed: dict[str, Entries], known: KnownIds
) -> list[str]:
    """A row that has an id and features is an item, whatever lists it holds."""
    taken = {plain(name) for name in (*names.given(), *others)}
    columns = [name for name in table.frame.columns if plain(name) not in taken]
    features = [name for role in _FEATURES for name in plausible(columns, ROLES[role])]
    ids = [name for name in plausible(columns, ROLES["id"]) if name not in parsed]
    if ids and any(name not in parsed or not parsed[name].fields for name in features):
        return []
    has_group = names.group or plausible(columns, ROLES["group"])

    def fits(name: str) -> bool:
        rivals = [other for other in ids if other != name]
        if name in parsed and is_named_like_ids(name):
            return True
        if rivals and (has_group or len(rivals) > 1):
            return False
        if name not in parsed:
            return is_named_like_ids(name) or name in ids or len(table.frame.columns) == 2
        entries = parsed[name]
        if entries.fields:
            return not rivals and bool(plausible(entries.fields, ROLES["id"]))
        return known.share(entries.cells.head(1000)) > 0.5

    described = [*features, *plausible(columns, ROLES["title"]), *plausible(columns, ROLES["group"])]
    return [name for name in columns if name not in described and fits(name)]


def _holds_scores(name: str, entries: Entries, names: Columns) -> bool:
    """`prediction` may hold ids or scores; `scores` and fractions are never ids."""
    if entries.fields or names.id:
        return False
    if not is_named_like_ids(name) and scores_among([name], names):
        return True
    return entries.cells.dtype.is_float() and (entries.cells % 1 != 0).any()


def _fields(dtype: pl.DataType) -> list[str]:
    inner = getattr(dtype, "inner", None)
    return [field.name for field in inner.fields] if isinstance(inner, pl.Struct) else []

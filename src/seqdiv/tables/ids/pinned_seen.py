"""Mark the pinned and the seen items among the candidates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from seqdiv.errors import InputError, warn
from seqdiv.files.table import Table, quoted
from seqdiv.offsets import offsets_of
from seqdiv.spelling import option
from seqdiv.tables.candidates import Candidates, score_place
from seqdiv.tables.cells.python_values import column_from
from seqdiv.tables.ids.keys import Keys, factorize, positions_in
from seqdiv.tables.ids.lookup import (
    flat_rows,
    id_column_of,
    pair_rows,
    read_pairs,
    remedy_for_absent,
    shown_order,
)
from seqdiv.tables.schema.columns import matching
from seqdiv.tables.shapes.nested_fields import with_nested_fields

Ids = Keys | Table
"""Ids that hold for every list, or a table of groups and ids such as an earlier page."""


def with_pinned_and_seen(
    candidates: Candidates, *, pinned: Sequence[Ids] = (), seen: Sequence[Ids] = (), strict: bool = True
) -> Candidates:
    """The candidates with their `pinned` and `seen` rows set.

    Both keep their order, and an item that was seen twice counts where it was seen last. A seen item that
    is not in its list is added to it, if its own page or the item table describes it. Any other id that
    is not found is most likely mistyped: an error if `strict`, and otherwise passed over.
    """
    pinned, seen = (
        [ids for ids in group if isinstance(ids, Table) or len(ids.texts)] for group in (pinned, seen)
    )
    if not pinned and not seen:
        return candidates
    id_column_of(candidates)
    strict = strict and (candidates.catalogue is None or candidates.catalogue.missing == "error")
    pinned, seen = (
        [pair_rows(ids, candidates) if isinstance(ids, Table) else ids for ids in group]
        for group in (pinned, seen)
    )
    for ids in seen:
        candidates = _with_rows_for(candidates, ids)
    all_pinned, all_seen = (
        pl.Series(
            np.concatenate([candidates.rows[:0], *(_rows_of(candidates, ids, name, strict) for ids in group)])
        )
        for name, group in (("pinned", pinned), ("seen", seen))
    )
    pinned_rows = all_pinned.filter(all_pinned.is_first_distinct()).to_numpy()
    seen_rows = all_seen.filter(all_seen.is_last_distinct()).to_numpy()
    if len(both := np.intersect1d(pinned_rows, seen_rows)):
        raise candidates.table.error(
            int(candidates.rows[both[0]]), "this item is both pinned and seen. Choose one of the two."
        )
    return replace(candidates, pinned=pinned_rows, seen=seen_rows)


def _rows_of(candidates: Candidates, ids: Ids, name: str, strict: bool) -> np.ndarray:
    """The flat rows that hold `ids`, in the order of `ids`."""
    source, is_candidate = candidates.table.source, (candidates.rows >= 0) | (name == "seen")
    if isinstance(ids, Table):
        table, lists, numbers, keys = read_pairs(ids, candidates)
        rows = flat_rows(candidates, lists, candidates.id_keys.find(keys)[numbers])
        found = np.append(is_candidate, False)[rows]
        if strict and (absent := (lists >= 0) & ~found).any():
            row = int(absent.argmax())
            remedy = f", or describe them there or in {option('items')}" if name == "seen" else ""
            raise table.error(
                row,
                f"item {quoted(keys.texts[int(numbers[row])])} is not in its list in {source}. Keep "
                f"{name} items among the candidates{remedy}, since later items are compared with them.",
            )
        if strict and len(lists) and (lists < 0).all():
            warn(f"no group of {table.source} is in {source}, so nothing counts as {name}.")
        order = shown_order(table, lists) if name == "seen" else slice(None)
        return rows[order][found[order]]
    numbers = candidates.id_keys.find(ids)
    if strict and (absent := ~np.isin(numbers, candidates.id_numbers[is_candidate])).any():
        first = int(absent.argmax())
        raise InputError(
            f"The {name} item {quoted(ids.texts[first])} is not in column "
            f"{quoted(candidates.id_column)} of {source}. {remedy_for_absent(candidates, ids, first)}"
        )
    typed = pl.Series(numbers)
    distinct = typed.filter(typed.is_last_distinct() if name == "seen" else typed.is_first_distinct())
    turns = positions_in(distinct, pl.Series(candidates.id_numbers))
    rows = np.flatnonzero((turns >= 0) & is_candidate)
    return rows[np.argsort(turns[rows], kind="stable")]


def _with_rows_for(candidates: Candidates, seen: Ids) -> Candidates:
    """Add a masked row for each seen item that its list lacks, if its page or the item table describes it."""
    catalogue, count = candidates.catalogue, len(candidates.scored.offsets) - 1
    columns = _describing_columns(candidates, seen) if isinstance(seen, Table) else {}
    parts = candidates.features.parts
    own = [name for source in candidates.layout.sources if not source.in_items for name in source.columns]
    has_matrix = sum(not part.in_items for part in parts) > sum(
        not one.in_items for one in candidates.layout.sources
    )
    if has_matrix or not columns.keys() >= set(own) or not (catalogue or columns):
        return candidates
    if isinstance(seen, Table):
        _, lists, numbers, keys = read_pairs(seen, candidates)
    else:
        keys = seen
        lists, numbers = np.divmod(np.arange(count * len(keys.texts), dtype=np.int64), len(keys.texts))
    lacking = (lists >= 0) & (flat_rows(candidates, lists, candidates.id_keys.find(keys)[numbers]) < 0)
    item_rows = catalogue.ids.find(keys) if catalogue else np.zeros(len(keys.texts), np.int64)
    added = np.flatnonzero(lacking & (item_rows[numbers] >= 0))
    if not len(added):
        return candidates
    same_item = item_rows[numbers[added]] if catalogue else numbers[added]
    added = added[np.unique(lists[added] * (same_item.max() + 1) + same_item, return_index=True)[1]]
    lists, numbers = lists[added], numbers[added]
    rows = np.full(len(added), -1, np.int64)
    if isinstance(seen, Table) and columns:
        candidates, rows = _with_earlier_rows(candidates, seen, columns, added)
    id_numbers, ids = factorize(pl.concat([candidates.ids, candidates.spelling_of(keys).gather(numbers)]))

    old = candidates.scored
    ends = old.offsets[lists + 1]
    rows = np.insert(candidates.rows, ends, rows)
    return replace(
        candidates,
        scored=old._replace(
            scores=np.insert(old.scores, ends, -np.inf),
            offsets=old.offsets + offsets_of(np.bincount(lists, minlength=count)),
            lone=None if old.lone is None else old.lone + int((ends <= old.lone).sum()),
            place=score_place(candidates.table, rows),
        ),
        rows=rows,
        scores=np.insert(candidates.scores, ends, np.nan),
        id_keys=Keys(ids, candidates.id_keys.kind),
        id_numbers=np.insert(candidates.id_numbers, ends, id_numbers[len(candidates.ids) :]),
        item_rows=np.insert(candidates.item_rows, ends, item_rows[numbers]) if catalogue else ends[:0],
    )


def _describing_columns(candidates: Candidates, page: Table) -> dict[str, pl.Series]:
    """An earlier page's cells for those of the lists' own columns that describe an item."""
    wanted = candidates.layout.describing()
    page = with_nested_fields(page, [name for name in wanted if name in candidates.table.derived], [])
    return {name: page.column(found[0]) for name in wanted if (found := matching(page, [name]))}


def _with_earlier_rows(
    candidates: Candidates, page: Table, columns: dict[str, pl.Series], rows: np.ndarray
) -> tuple[Candidates, np.ndarray]:
    """Put some rows of a page into `Candidates.described`, and give the numbers that they have there."""
    table, old = candidates.table, candidates.described or candidates.table
    height, earlier = len(table.frame), len(old.frame) - len(table.frame)
    blank = pl.repeat(None, len(rows), eager=True)
    cells = {}
    for name in candidates.layout.describing():
        new = columns[name].gather(rows) if name in columns else blank
        cells[name] = _stacked([old.column(name)[:height], new, old.column(name)[height:]])

    def name_row(row: int) -> str:
        if height <= row < height + len(rows):
            return f"{page.place(int(rows[row - height]))} of {page.source}"
        return old.place(row if row < height else row - len(rows))

    described = Table(
        pl.DataFrame(cells),
        table.source,
        name_row=name_row,
        decimal_comma=table.decimal_comma,
        separators=table.separators,
        is_batch=table.is_batch,
    )
    features = candidates.features.for_table(described, candidates.layout)
    numbers = np.arange(len(rows), dtype=np.int64) - len(rows) - earlier - 1
    return replace(candidates, described=described, features=features), numbers


def _stacked(parts: list[pl.Series]) -> pl.Series:
    """A page from a CSV file has text where the lists may have numbers or lists."""
    if len({part.dtype for part in parts} - {pl.Null()}) > 1:
        return column_from([cell for part in parts for cell in part.to_list()])
    return pl.concat([part.to_frame("cell") for part in parts], how="vertical_relaxed")["cell"]

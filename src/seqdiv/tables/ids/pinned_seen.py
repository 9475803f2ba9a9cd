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
from seqdiv.tables.ids.keys import Keys, factorize, positions_in
from seqdiv.tables.ids.lookup import flat_rows, id_column_of, pair_rows, read_pairs, remedy_for_absent

Ids = Keys | Table
"""Ids that hold for every list, or a table of groups and ids such as an earlier page."""


def with_pinned_and_seen(
    candidates: Candidates, *, pinned: Sequence[Ids] = (), seen: Sequence[Ids] = (), strict: bool = True
) -> Candidates:
    """The candidates with their `pinned` and `seen` rows set.

    A seen item that is not in its list is added to it, if the item table describes it. Any other id that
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
    pinned_rows, seen_rows = (
        pl.Series(
            np.concatenate([candidates.rows[:0], *(_rows_of(candidates, ids, name, strict) for ids in group)])
        )
        .unique(maintain_order=True)
        .to_numpy()
        for name, group in (("pinned", pinned), ("seen", seen))
    )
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
            remedy = f", or describe them in {option('items')}" if name == "seen" else ""
            raise table.error(
                row,
                f"item {quoted(keys.texts[int(numbers[row])])} is not in its list in {source}. Keep "
                f"{name} items among the candidates{remedy}, since later items are compared with them.",
            )
        if strict and len(lists) and (lists < 0).all():
            warn(f"no group of {table.source} is in {source}, so nothing counts as {name}.")
        return rows[found]
    numbers = candidates.id_keys.find(ids)
    if strict and (absent := ~np.isin(numbers, candidates.id_numbers[is_candidate])).any():
        first = int(absent.argmax())
        raise InputError(
            f"The {name} item {quoted(ids.texts[first])} is not in column "
            f"{quoted(candidates.id_column)} of {source}. {remedy_for_absent(candidates, ids, first)}"
        )
    turns = positions_in(pl.Series(numbers).unique(maintain_order=True), pl.Series(candidates.id_numbers))
    rows = np.flatnonzero((turns >= 0) & is_candidate)
    return rows[np.argsort(turns[rows], kind="stable")]


def _with_rows_for(candidates: Candidates, seen: Ids) -> Candidates:
    """Add a masked row for each seen item that its list lacks and the item table has."""
    catalogue, count = candidates.catalogue, len(candidates.scored.offsets) - 1
    if catalogue is None or not candidates.features.in_items:
        return candidates
    if isinstance(seen, Table):
        _, lists, numbers, keys = read_pairs(seen, candidates)
    else:
        keys = seen
        lists, numbers = np.divmod(np.arange(count * len(keys.texts), dtype=np.int64), len(keys.texts))
    known, item_rows = candidates.id_keys.find(keys), catalogue.ids.find(keys)
    lacking = (lists >= 0) & (item_rows[numbers] >= 0) & (flat_rows(candidates, lists, known[numbers]) < 0)
    if not lacking.any():
        return candidates
    lists, numbers = lists[lacking], numbers[lacking]
    firsts = np.unique(lists * len(catalogue.ids.texts) + item_rows[numbers], return_index=True)[1]
    lists, numbers = lists[firsts], numbers[firsts]
    texts = candidates.spelling_of(keys)
    id_numbers, ids = factorize(pl.concat([candidates.ids, texts.gather(numbers)]))

    old = candidates.scored
    ends = old.offsets[lists + 1]
    rows = np.insert(candidates.rows, ends, -1)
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
        item_rows=np.insert(candidates.item_rows, ends, item_rows[numbers]),
    )

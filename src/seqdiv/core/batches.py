"""Read the arguments of `rank_many` into flat lists."""

from collections.abc import Collection, Set
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Ints, index_array, is_sequence, real_array, require_distinct
from seqdiv.core.lists import Lists, as_floats
from seqdiv.core.options import Options
from seqdiv.core.rules import Place
from seqdiv.errors import InputError
from seqdiv.items.embeddings import as_items
from seqdiv.offsets import offsets_of, owners_of, places

_MOST_UNKNOWN_ITEMS = 10**8


def batch_lists(scores: Any, items: Any, candidates: Any, seen: Any, options: Options) -> tuple[Lists, Ints]:
    """The lists, and their rows that are seen."""
    if candidates is None:
        matrix = real_array(scores, "scores", 2)
        items = as_items(items, matrix.shape[1])
        readers, n = len(matrix), len(items)
        if readers and matrix.shape[1] != n:
            raise InputError(
                f"scores has {matrix.shape[1]} columns but items has {n}; give one column per item, "
                "or name each score's item in candidates."
            )
        offsets = np.arange(readers + 1, dtype=np.int64) * n
        lists = Lists.checked(
            matrix.ravel(),
            offsets,
            items,
            place=lambda row: f"scores[{row // n}, {row % n}]",
            options=options,
        )
        owners, earlier = _per_reader(seen, "seen", readers, n)
        return lists, owners * n + earlier

    flat, sizes = _rows(scores, "scores")
    members, member_sizes = _rows(candidates, "candidates")
    if len(sizes) != len(member_sizes):
        raise InputError(
            f"scores has {len(sizes)} rows but candidates has {len(member_sizes)}; give both one shape."
        )
    if (sizes != member_sizes).any():
        g = np.argmax(sizes != member_sizes)
        raise InputError(
            f"scores[{g}] has {sizes[g]} entries but candidates[{g}] has {member_sizes[g]}; "
            "give one score per candidate."
        )
    offsets = offsets_of(sizes)
    owners, columns = owners_of(offsets), places(offsets)
    if members.size and members.dtype.kind not in "iu":
        raise InputError(f"candidates must hold whole-number indices; got {members.dtype} values.")
    items = as_items(items, _catalogue_size(members, len(sizes), seen, options) if items is None else 0)
    outside = (members < -1) | (members >= len(items))
    if outside.any():
        row = np.argmax(outside)
        raise InputError(
            f"candidates[{owners[row]}, {columns[row]}] is {members[row]}, but there are {len(items)} items; "
            "indices count from 0, and -1 is padding."
        )
    real = members >= 0
    flat, members, owners, columns = flat[real], members[real].astype(np.int64), owners[real], columns[real]
    keys = owners * len(items) + members
    ordered = np.sort(keys)
    if (ordered[1:] == ordered[:-1]).any():
        row = np.flatnonzero(keys == ordered[np.argmax(ordered[1:] == ordered[:-1])])[1]
        raise InputError(
            f"candidates[{owners[row]}, {columns[row]}] repeats item {members[row]}; list it once."
        )

    # A seen item that is no candidate still counts as an earlier item, so it joins the list, masked.
    seen_owners, earlier = _per_reader(seen, "seen", len(sizes), len(items))
    seen_keys = seen_owners * len(items) + earlier
    extra = np.setdiff1d(seen_keys, keys) if len(seen_keys) else seen_keys
    if len(extra):
        at = np.searchsorted(owners, extra // len(items), side="right")
        flat, columns = (
            np.insert(flat if flat.dtype.kind == "f" else as_floats(flat), at, options.mask),
            np.insert(columns, at, -1),
        )
        keys = np.insert(keys, at, extra)
        owners, members = np.divmod(keys, len(items))
    offsets = np.searchsorted(owners, np.arange(len(sizes) + 1))
    lists = Lists.checked(
        flat, offsets, items, members, lambda row: f"scores[{owners[row]}, {columns[row]}]", options
    )
    return lists, _rows_with(keys, seen_keys)


def _catalogue_size(members: NDArray[Any], readers: int, seen: Any, options: Options) -> int:
    """How many items there are, where only the rules' values, or else the indices in use, tell."""
    if sizes := [size for rule in options.rules if (size := rule._size()) is not None]:
        return sizes[0]
    placed = [
        int(rule.item)
        for rule in options.rules
        if isinstance(rule, Place) and isinstance(rule.item, Integral)
    ]
    earlier = _per_reader(seen, "seen", readers, _MOST_UNKNOWN_ITEMS)[1]
    highest = max(int(members.max(initial=0)), int(earlier.max(initial=0)), *placed)
    if highest >= _MOST_UNKNOWN_ITEMS:
        raise InputError(
            f"Item {highest:,} is past the limit; give indices below {_MOST_UNKNOWN_ITEMS:,}, not ids."
        )
    return highest + 1


def is_in_order(seen: Any, options: Options) -> bool:
    """Whether `seen` tells which items came last. A set does not."""
    if not options.looks_back:
        return False
    is_nested = isinstance(seen, list | tuple) and len(seen) > 0 and is_sequence(seen[0])
    if not any(isinstance(row, Set) for row in (seen if is_nested else [seen])):
        return True
    if options.window is not None:
        raise InputError("window needs the order of the seen items. Give seen as a list, oldest first.")
    return False


def rows_of(lists: Lists, pinned: Any) -> Ints:
    """The rows of the pinned items."""
    n, readers = len(lists.items), len(lists.offsets) - 1
    owners, pins = _per_reader(pinned, "pinned", readers, n)
    wanted = owners * n + pins
    if lists.members is None or not len(wanted):
        return wanted
    keys = owners_of(lists.offsets) * n + lists.members
    absent = ~np.isin(wanted, keys)
    if absent.any():
        raise InputError(
            f"pinned item {pins[absent][0]} is not in candidates[{owners[absent][0]}]; "
            "add it there, with its score."
        )
    return _rows_with(keys, wanted)


def _rows_with(keys: Ints, wanted: Ints) -> Ints:
    """The rows of keys that are all there, in the order wanted."""
    if not len(wanted):
        return wanted
    by_key = np.argsort(keys)
    return by_key[np.searchsorted(keys, wanted, sorter=by_key)]


def _is_nested(values: Any) -> bool:
    if hasattr(values, "columns") or getattr(values, "ndim", 1) != 1 or not isinstance(values, Collection):
        return False
    return any(map(is_sequence, values))


def _rows(values: Any, name: str) -> tuple[NDArray[Any], Ints]:
    """A matrix, or rows of differing lengths, as its entries and the length of each row."""
    if not _is_nested(values):
        matrix = real_array(values, name, 2)
        return matrix.ravel(), np.full(len(matrix), matrix.shape[1])
    rows = [real_array(row, f"{name}[{g}]", 1) for g, row in enumerate(values)]
    return np.concatenate([row for row in rows if len(row)] or [np.empty(0)]), np.array(
        [len(row) for row in rows]
    )


def _per_reader(values: Any, name: str, readers: int, size: int) -> tuple[Ints, Ints]:
    """Indices for all readers alike, or for each, as (reader, index) pairs."""
    shared = not _is_nested(values) and getattr(values, "ndim", 1) != 2
    if shared:
        named = {name: index_array(values, name, size)}
    else:
        given = np.asarray(values) if hasattr(values, "columns") else values
        # -1 pads the rows of an earlier `Batch.indices`.
        named = {f"{name}[{g}]": index_array(row, f"{name}[{g}]", size, -1) for g, row in enumerate(given)}
        if len(named) != readers:
            raise InputError(
                f"{name} has {len(named)} rows but scores has {readers}; give one for each reader."
            )
    rows = [row[row >= 0] for row in named.values()]
    if name == "pinned":
        for label, row in zip(named, rows, strict=True):
            require_distinct(row, label)
    if shared:
        return np.repeat(np.arange(readers, dtype=np.int64), len(rows[0])), np.tile(rows[0], readers)
    return np.repeat(np.arange(readers, dtype=np.int64), [len(row) for row in rows]), np.concatenate(
        [np.empty(0, np.int64), *rows]
    )

"""Each item's labels for a rule: one, several or none."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np

from seqdiv.checks import Ints, is_missing, is_sequence
from seqdiv.errors import InputError, warn
from seqdiv.items.categories import Categories
from seqdiv.offsets import offsets_of

_SETS = set, frozenset


class Labels(NamedTuple):
    """Entry i has the distinct labels `codes[starts[sets[i]] : starts[sets[i] + 1]]`."""

    sets: Ints
    starts: Ints
    codes: Ints


def read_labels(values: Any, name: str) -> Labels:
    """None, NaN and the empty text are no label."""
    if isinstance(values, Labels):
        return Labels(*(np.ascontiguousarray(part, np.int64) for part in values))
    if _is_matrix(values):
        values = Categories(values)
    if isinstance(values, Categories):
        starts, codes, _, points = values._parts
        return Labels(points, starts, codes)
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "biu":
        distinct, sets = np.unique(values, return_inverse=True)
        starts = np.arange(len(distinct) + 1, dtype=np.int64)
        return Labels(sets.astype(np.int64), starts, starts[:-1])
    cells = plain_list(values, name, "label")
    try:
        return _from_cells(cells)
    except TypeError:
        raise InputError(
            f"{name} holds a mapping or a nested collection; labels are strings or numbers."
        ) from None


def plain_list(values: Any, name: str, noun: str) -> list[Any]:
    """The entries of any column or sequence, as Python's own values."""
    unordered = isinstance(values, str | bytes | Mapping | set | frozenset)
    if (
        unordered
        or not isinstance(values, Iterable)
        or getattr(values, "ndim", 1) == 0
        or hasattr(values, "columns")
    ):
        raise InputError(
            f"{name} must be a sequence with a {noun} for each item; got {type(values).__name__}."
        )
    for method in "to_pylist", "to_list", "tolist":
        if hasattr(values, method):
            return getattr(values, method)()
    return list(values)


def _is_matrix(values: Any) -> bool:
    """Whether `values` has a column of 0 and 1 for each label."""
    if hasattr(values, "tocsr"):
        return True
    if not isinstance(values, np.ndarray) or values.ndim != 2 or values.dtype.kind not in "biuf":
        return False
    return values.shape[1] > 1 and bool(((values == 0) | (values == 1)).all())


def _as_set(cell: Any) -> Collection[Hashable]:
    if type(cell) is str or type(cell) is int:
        return (cell,)
    if isinstance(cell, _SETS):  # in a fixed order, so that results do not depend on Python's hashes
        try:
            return sorted(cell)
        except TypeError:
            return sorted(cell, key=repr)
    return dict.fromkeys(cell) if is_sequence(cell) and not isinstance(cell, Mapping) else (cell,)


def _from_cells(cells: list[Any]) -> Labels:
    """Raises `TypeError` for a label that cannot be a key."""
    try:
        distinct, sets = _numbered(cells)
    except TypeError:  # lists and sets cannot be keys, so each is read on its own
        distinct, sets = cells, np.arange(len(cells), dtype=np.int64)
    label_sets = list(map(_as_set, distinct))
    labels, codes = _numbered(list(chain.from_iterable(label_sets)))
    starts = offsets_of(list(map(len, label_sets)))
    if joined := next((cell for cell in distinct if type(cell) is str and "|" in cell), None):
        warn(f"{joined!r:.60} counts as one label. If it is several, split it into a list first.")
    is_real = [not is_missing(label) and label != "" for label in labels]
    if all(is_real):
        return Labels(sets, starts, codes)
    kept = np.array(is_real)[codes]
    return Labels(sets, offsets_of(kept)[starts], codes[kept])


def _numbered(values: list[Any]) -> tuple[list[Any], Ints]:
    """The distinct values, and each value's place among them."""
    numbers = dict(zip(dict.fromkeys(values), count()))
    return list(numbers), np.fromiter(map(numbers.__getitem__, values), np.int64, len(values))

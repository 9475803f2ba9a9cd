"""Each item's labels for a rule: one, several or none."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from seqdiv.checks import Ints, is_missing, is_sequence
from seqdiv.errors import InputError
from seqdiv.items.categories import Categories
from seqdiv.offsets import offsets_of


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
        return Labels(sets.astype(np.int64), np.arange(len(distinct) + 1), np.arange(len(distinct)))
    cells = plain_list(values, name, "label")
    try:
        return _from_cells(cells)
    except TypeError:  # some cell is a list or a set
        pass
    try:
        return _from_cells([tuple(cell) if _holds_labels(cell) else cell for cell in cells])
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


def _holds_labels(cell: Any) -> bool:
    return is_sequence(cell) and not isinstance(cell, Mapping)


def _from_cells(cells: list[Any]) -> Labels:
    numbers = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
    vocabulary: dict[Hashable, int] = {}
    sets = [
        dict.fromkeys(
            vocabulary.setdefault(label, len(vocabulary))
            for label in (cell if isinstance(cell, tuple | frozenset) else (cell,))
            if not is_missing(label) and label != ""
        )
        for cell in numbers
    ]
    return Labels(
        np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells)),
        offsets_of([len(codes) for codes in sets]),
        np.array([code for codes in sets for code in codes], np.int64),
    )

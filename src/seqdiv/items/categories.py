"""Items as sets of labels."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from seqdiv import _engine
from seqdiv.checks import Ints, first_place, is_missing, place, real_array
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.offsets import offsets_of


class Categories(Items):
    """Items described by labels, at Jaccard distance from each other.

    An item without labels is at distance 0 from another such item and at 1 from the rest.

    Args:
        labels: One collection of labels per item, or a 0/1 matrix with a row per item and a column per
            label: an array, a data frame, a SciPy sparse matrix or nested lists. Nested lists count as a
            matrix if they hold only 0 and 1 in rows of one length, two or more; use sets where 0 and 1
            are the labels.
    """

    __slots__ = ()
    _has_topics = True

    def __init__(self, labels: Any) -> None:
        starts, codes = _from_sparse(labels) if hasattr(labels, "tocsr") else _from_rows(labels)
        used, codes = np.unique(codes, return_inverse=True)
        points, starts, codes = _distinct_sets(starts, codes.astype(np.int64), len(used))
        self._hold(starts, codes, len(used), points, is_metric=True)

    @staticmethod
    def _build(*parts: Any) -> _engine.Items:
        return _engine.jaccard(*parts)


def _not_binary(where: str, value: Any) -> InputError:
    return InputError(
        f"{where} is {value}, but a matrix of categories holds only 0 and 1. "
        "If these numbers are labels, pass one set per item."
    )


def _from_sparse(labels: Any) -> tuple[Ints, Ints]:
    if labels.ndim != 2:
        raise InputError(f"labels must be a 2-D matrix; got shape {labels.shape}.")
    matrix = labels.tocsr(copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if (matrix.data != 1).any():
        at = np.argmax(matrix.data != 1)
        row = np.searchsorted(matrix.indptr, at, side="right") - 1
        raise _not_binary(place("labels", (row, matrix.indices[at])), matrix.data[at])
    return matrix.indptr.astype(np.int64), matrix.indices


def _from_matrix(labels: Any) -> tuple[Ints, Ints]:
    matrix = real_array(labels, "labels", 2)
    present = matrix != 0
    wrong = matrix != present
    if wrong.any():
        raise _not_binary(first_place("labels", wrong), matrix[wrong][0])
    rows, codes = np.divmod(np.flatnonzero(present), max(matrix.shape[1], 1))
    return offsets_of(np.bincount(rows, minlength=len(matrix))), codes


def _from_rows(labels: Any) -> tuple[Ints, Ints]:
    if isinstance(labels, np.ndarray | str) or not hasattr(labels, "shape"):
        table = labels
    else:  # a data frame or tensor, which does not iterate by rows of plain values
        table = _as_array(labels) if len(labels.shape) == 2 else labels
    if isinstance(table, np.ndarray) and table.ndim == 2 and table.dtype.kind in "biuf":
        return _from_matrix(table)
    unordered = isinstance(table, str | bytes | Mapping | set | frozenset)
    if unordered or not isinstance(table, Iterable) or getattr(table, "ndim", 1) == 0:
        raise InputError(
            f"labels must be a sequence with one collection of labels per item; got {type(labels).__name__}."
        )
    rows = [_row(row, i) for i, row in enumerate(table.to_pylist() if hasattr(table, "to_pylist") else table)]
    if _is_matrix(rows):
        return _from_matrix(rows)
    vocabulary: dict[Hashable, int] = {}
    sets = [_codes(row, i, vocabulary) for i, row in enumerate(rows)]
    return offsets_of([len(codes) for codes in sets]), np.array(
        [c for codes in sets for c in codes], np.int64
    )


def _as_array(table: Any) -> Any:
    return real_array(table, "labels", 2) if hasattr(table, "detach") else np.asarray(table)


def _row(row: Any, i: int) -> Any:
    if is_missing(row):
        return set()
    if (
        isinstance(row, str | bytes | Mapping)
        or not isinstance(row, Iterable)
        or getattr(row, "ndim", 1) == 0
    ):
        advice = 'write ["drama"] for one label, or split text such as "a|b" first'
        raise InputError(f"labels[{i}] is {row!r:.40}, not a collection of labels; {advice}.")
    return row if isinstance(row, set | frozenset) else row.tolist() if hasattr(row, "tolist") else list(row)


def _is_matrix(rows: list[Any]) -> bool:
    return bool(rows) and all(
        isinstance(row, list)
        and len(row) == len(rows[0]) > 1
        and all(isinstance(value, int | float | np.number | np.bool_) and value in (0, 1) for value in row)
        for row in rows
    )


def _codes(row: Any, i: int, vocabulary: dict[Hashable, int]) -> list[int]:
    try:
        return sorted(
            {vocabulary.setdefault(label, len(vocabulary)) for label in row if not is_missing(label)}
        )
    except TypeError:
        raise InputError(f"labels[{i}] holds a nested collection; labels are strings or numbers.") from None


def _masks(starts: Ints, codes: Ints) -> Any:
    bits = np.append(np.uint64(1) << (codes % 64).astype(np.uint64), np.uint64(0))
    return np.where(np.diff(starts) > 0, np.bitwise_or.reduceat(bits, starts[:-1]), np.uint64(0))


def _distinct_sets(starts: Ints, codes: Ints, label_count: int) -> tuple[Ints, Ints, Ints]:
    """Each item's point, and the labels of each point."""
    keys: Any = _masks(starts, codes)
    if label_count > 64:  # masks no longer tell sets apart
        text = codes.tobytes()
        numbers: dict[bytes, int] = {}
        keys = [numbers.setdefault(text[a:b], len(numbers)) for a, b in pairwise((starts * 8).tolist())]
    _, firsts, points = np.unique(keys, return_index=True, return_inverse=True)
    sizes = np.diff(starts)[firsts]
    point_starts = offsets_of(sizes)
    kept = np.arange(point_starts[-1]) + np.repeat(starts[firsts] - point_starts[:-1], sizes)
    return points.astype(np.int64), point_starts, codes[kept]

"""Vectors in the forms that stores give them, as one matrix."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import real_array, vector_rows
from seqdiv.errors import InputError, warn
from seqdiv.items.bits import looks_packed
from seqdiv.items.embeddings import Embeddings, as_items
from seqdiv.records.hits import is_empty

_SPARSE_TEXT = re.compile(r"\{(.*)\}/\d+", re.S)  # pgvector's sparsevec, such as {1:0.5,3:2}/5
_MOST_SPARSE_CELLS = 2**28


class Vectors(NamedTuple):
    matrix: NDArray[Any]
    """A row for each vector, of zeros where there is none. Under "hamming" they are bytes."""
    metric: str
    missing: NDArray[np.bool_]

    def items(self) -> Any:
        """Cosine embeddings borrow the matrix."""
        metric: Any = self.metric
        return as_items(self.matrix) if metric == "cosine" else Embeddings(self.matrix, metric)


def read_vectors(values: list[Any], metric: str, owner: Callable[[int], str]) -> Vectors:
    """Read the values, of which one at least is a vector. `owner` names a row in an error."""
    if metric == "cosine" and (plain := _plain_matrix(values)) is not None:
        _warn_if_packed(plain)
        return Vectors(plain, metric, np.zeros(len(plain), np.bool_))

    rows = {i: _row(value, metric, owner(i)) for i, value in enumerate(values) if not is_empty(value)}
    first = next(iter(rows))
    for i, row in rows.items():
        if type(row) is not type(rows[first]) or (not isinstance(row, dict) and len(row) != len(rows[first])):
            raise InputError(
                f"The vector of {owner(i)} has {_size(row)} and that of {owner(first)} has "
                f"{_size(rows[first])}. Use the embedding model that made the stored vectors."
            )
    given = list(rows.values())
    stacked: NDArray[Any]
    if isinstance(given[0], bytes):
        if metric == "euclidean":
            raise InputError(f'The vector of {owner(first)} is packed bits. Set metric="hamming".')
        metric, stacked = "hamming", np.frombuffer(b"".join(given), np.uint8).reshape(len(given), -1)
    else:
        stacked = _densified(given) if isinstance(given[0], dict) else np.stack(given)
        if metric == "hamming":
            stacked = _packed(stacked, lambda i: owner(list(rows)[i]))
        else:
            _warn_if_packed(stacked)
            stacked = stacked if stacked.dtype.kind == "f" else stacked.astype(np.float64)
    matrix, missing = np.zeros((len(values), stacked.shape[1]), stacked.dtype), np.ones(len(values), np.bool_)
    matrix[list(rows)] = stacked
    missing[list(rows)] = ~stacked.any(axis=1) if metric == "cosine" else False  # zeros have no direction
    return Vectors(matrix, metric, missing)


def _plain_matrix(values: list[Any]) -> NDArray[np.float32] | None:
    """The usual case in one step: every value is a flat list or array of ordinary numbers, not all zero."""
    kinds = set(map(type, values))
    with suppress(ValueError, TypeError), np.errstate(all="ignore"):
        if kinds <= {list, tuple}:
            matrix = vector_rows(values)
        elif kinds == {np.ndarray} and values[0].dtype.kind == "f":
            matrix = np.array(values, np.float32)
        else:
            return None
        squares = np.einsum("ij,ij->i", matrix, matrix)
        if squares.min() > 1e-12 and squares.max() < 1e30:
            return matrix
    return None


def _row(value: Any, metric: str, owner: str) -> Any:
    """One vector as a flat array, as a dict of its entries that are not zero, or as packed bits."""
    try:
        row = _decoded(value, metric, owner)
        if isinstance(row, bytes):
            return row
        if isinstance(row, dict):
            if np.isfinite(real_array(list(row.values()), "", 1)).all():
                return row
        else:
            several = len(row) > 0 and np.ndim(row[0]) == 1  # for each token or chunk
            array = (real_array(row, "", 2) / len(row)).sum(axis=0) if several else real_array(row, "", 1)
            if array.size and np.isfinite(array).all():
                return array
    except _Ambiguous as error:
        raise InputError(str(error)) from None
    except (TypeError, ValueError, RecursionError):
        pass
    raise InputError(f"The vector of {owner} is {value!r:.40}. Give a flat list of finite numbers.")


class _Ambiguous(Exception):
    """A record has several named vectors."""


def _decoded(value: Any, metric: str, owner: str) -> Any:
    if isinstance(value, str):
        return _from_text(value.strip())
    if isinstance(value, bytes | bytearray | memoryview):
        return bytes(value) if metric == "hamming" else _from_bytes(bytes(value))
    if isinstance(value, Mapping):
        if "indices" in value and "values" in value:
            return dict(zip(value["indices"], value["values"], strict=True))
        if all(np.isscalar(each) and not isinstance(each, str | bytes) for each in value.values()):
            return dict(value)
        if len(value) > 1:
            raise _Ambiguous(
                f"{owner.capitalize()} has several vectors, {list(value)!r:.100}. Choose one by its path, "
                f'as in embedding="vector.{next(iter(value))!s:.40}".'
            )
        return _decoded(next(iter(value.values())), metric, owner)
    if hasattr(value, "tocoo"):  # a row of a SciPy matrix
        entries = value.reshape(1, -1).tocsr().tocoo()
        return dict(zip(entries.col.tolist(), entries.data.tolist(), strict=True))
    if hasattr(value, "indices") and not hasattr(value, "shape"):  # Qdrant's, Haystack's and pgvector's
        indices, weights = (part() if callable(part) else part for part in (value.indices, value.values))
        return dict(zip(indices, weights, strict=True))
    if hasattr(value, "to_text"):  # pgvector's other classes
        return _from_text(value.to_text())
    return value


def _from_text(text: str) -> Any:
    """The forms in which PostgreSQL prints a vector, an array, a sparse vector and a string of bits."""
    if sparse := _SPARSE_TEXT.fullmatch(text):
        entries = (entry.split(":") for entry in sparse[1].split(",") if entry)
        return {int(index): float(weight) for index, weight in entries}
    if text and not text.strip("01"):
        return np.packbits(np.frombuffer(text.encode(), np.uint8) == ord("1")).tobytes()
    return json.loads(text.replace("{", "[").replace("}", "]"))


def _from_bytes(data: bytes) -> Any:
    """Redis and SQLite keep single-precision floats as bytes. Bits, read so, give wild magnitudes."""
    if len(data) % 4 == 0 and len(data) >= 32:
        numbers = np.frombuffer(data, "<f4")
        exponents = np.frombuffer(data, "<u4") >> 23 & 255
        if (((exponents > 127 - 40) & (exponents < 127 + 12)) | (numbers == 0)).all():
            return numbers
    return data


def _size(row: Any) -> str:
    if isinstance(row, dict):
        return "sparse entries"
    return f"{8 * len(row)} bits" if isinstance(row, bytes) else f"{len(row)} dimensions"


def _densified(rows: list[dict[Any, float]]) -> NDArray[np.float64]:
    """A column for each index that rows share. What a row alone has becomes one column of the same length."""
    numbers: dict[Any, int] = {}
    columns = np.array([numbers.setdefault(index, len(numbers)) for row in rows for index in row], np.int64)
    weights = np.array([weight for row in rows for weight in row.values()], np.float64)
    owners = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    is_shared = np.bincount(columns) > 1
    shared, width = is_shared[columns], int(is_shared.sum()) + len(rows)
    if len(rows) * width > _MOST_SPARSE_CELLS:
        raise InputError(f"{len(rows):,} sparse vectors with so many indices are too large. Pass fewer hits.")
    matrix = np.zeros((len(rows), width))
    matrix[owners[shared], len(rows) - 1 + np.cumsum(is_shared)[columns[shared]]] = weights[shared]
    np.hypot.at(matrix, (owners[~shared], owners[~shared]), weights[~shared])
    return matrix


def _packed(matrix: NDArray[Any], owner: Callable[[int], str]) -> NDArray[np.uint8]:
    """Packed bits as bytes. Stores keep them as lists of integers or floats, signed or not."""
    if matrix.dtype == np.bool_:
        return np.packbits(matrix, axis=1)
    if not (fine := _are_bytes(matrix).all(axis=1)).all():
        raise InputError(
            f'metric="hamming" takes packed bits, but the vector of {owner(int(fine.argmin()))} holds '
            "numbers that are not bytes. Pack it with np.packbits(vector > 0), or leave metric out."
        )
    return matrix.astype(np.int16).astype(np.uint8)


def _warn_if_packed(matrix: NDArray[Any]) -> None:
    """`rank` knows packed bits by their type, which lists have lost."""
    if not (float(matrix[0, 0]).is_integer() and _are_bytes(matrix).all()):
        return
    if looks_packed(matrix.astype(np.int16).astype(np.int8 if matrix.min() < 0 else np.uint8)):
        warn('These vectors look like packed bits. If they are, set metric="hamming".')


def _are_bytes(matrix: NDArray[Any]) -> NDArray[np.bool_]:
    numbers = matrix.astype(np.float64)
    return (numbers >= -128) & (numbers <= 255) & (numbers == np.round(numbers))

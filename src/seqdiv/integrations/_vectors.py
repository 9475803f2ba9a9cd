"""The vectors of hits and queries, checked and compared."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Floats
from seqdiv.errors import InputError, warn
from seqdiv.items.bits import looks_packed


def stack(vectors: Sequence[Any]) -> NDArray[Any]:
    """A row for each hit."""
    rows = [_row(f"hit {position}", vector) for position, vector in enumerate(vectors)]
    for position, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"The vector of hit {position} has {len(row)} dimensions and that of hit 0 has "
                f"{len(rows[0])}. Use the embedding model that made the stored vectors."
            )
    return np.stack(rows)


def without_mean(vectors: NDArray[Any]) -> Floats:
    """What sets each unit vector apart from the others."""
    units = _units(vectors)
    return units - units.mean(axis=0)


def nearness(vectors: NDArray[Any], query_vector: Any, owner: str, metric: str) -> Floats:
    """How near each row is to a query; higher is nearer."""
    query = _row(owner, query_vector)
    if len(query) != vectors.shape[1]:
        raise InputError(
            f"The vector of {owner} has {len(query)} dimensions and those of the hits have "
            f"{vectors.shape[1]}. Embed both with the same model."
        )
    if metric == "hamming":
        return 1 - np.unpackbits(packed(vectors, "a hit") ^ packed(query, owner), axis=1).mean(axis=1)
    if metric == "euclidean":
        return -np.linalg.norm(vectors.astype(np.float64) - query, axis=1)
    # A matrix product can round equal rows differently, which would break the tie between copies.
    return (_units(vectors) * _units(query)).sum(axis=1)


def packed(vectors: NDArray[Any], owner: str) -> NDArray[np.uint8]:
    """Packed bits as bytes. The frameworks keep them as lists of integers or floats, signed or not."""
    if not _are_bytes(vectors):
        raise InputError(
            f'metric="hamming" takes packed bits, but the vector of {owner} holds numbers that are not '
            "bytes. Pack it with np.packbits(vector > 0), or leave metric out."
        )
    return vectors.astype(np.int16).astype(np.uint8)


def warn_if_packed(vectors: NDArray[Any]) -> None:
    """`rank` knows packed bits by their type, which the frameworks' lists have lost."""
    if vectors.itemsize == 1 or not (_are_bytes(vectors[:1]) and _are_bytes(vectors)):
        return
    if looks_packed(vectors.astype(np.int16).astype(np.int8 if vectors.min() < 0 else np.uint8)):
        warn('These vectors look like packed bits. If they are, set metric="hamming".')


def _are_bytes(vectors: NDArray[Any]) -> bool:
    return bool(vectors.min() >= -128 and vectors.max() <= 255 and (vectors == np.round(vectors)).all())


def _units(vectors: NDArray[Any]) -> Floats:
    vectors = vectors.astype(np.float64)
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)


def _row(owner: str, values: Any) -> NDArray[Any]:
    try:
        row = np.asarray(values)
        if row.dtype.kind not in "iuf":
            row = row.astype(np.float64)
        if row.ndim == 1 and row.size and np.isfinite(row).all():
            return row
    except (TypeError, ValueError):
        pass
    raise InputError(f"The vector of {owner} is {values!r:.40}. Give a flat list of finite numbers.")

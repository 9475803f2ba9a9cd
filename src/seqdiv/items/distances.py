"""Items known only by their distances."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seqdiv import _engine
from seqdiv.checks import first_place, flag, place, real_array, require_finite
from seqdiv.errors import InputError
from seqdiv.items.base import Items


class Distances(Items):
    """Items described by a matrix of distances, which is never rescaled.

    Args:
        matrix: Square, symmetric, non-negative and zero on the diagonal, all up to rounding.
        is_metric: Your word that the triangle inequality holds. `Ranking.guarantee` needs it.
    """

    __slots__ = ()

    def __init__(self, matrix: ArrayLike, is_metric: bool = False) -> None:
        is_metric = flag(is_metric, "is_metric")
        given = real_array(matrix, "matrix", 2)
        if given.shape[0] != given.shape[1]:
            raise InputError(f"matrix must be square; got shape {given.shape}. For vectors, use Embeddings.")
        table = np.array(given, dtype=np.float64, order="C")
        require_finite(table, "matrix")
        largest = float(table.max(initial=0))
        if largest >= 1e100:
            raise InputError(
                f"{first_place('matrix', table == largest)} is {largest:g}; scale to under 1e100."
            )
        slack = largest * (2e-3 if given.dtype == np.float16 else 1e-5)
        # 1 - cos carries rounding errors of about 1e-7, however small the distances are.
        zero = max(slack, min(1e-6, largest / 10))

        diagonal = np.abs(table.diagonal())
        if (diagonal > zero).any():
            i = int(np.argmax(diagonal > zero))
            raise InputError(
                f"{place('matrix', (i, i))} is {table[i, i]:g}, but an item is at distance 0 from itself. "
                "If this is a similarity matrix, pass 1 - similarity."
            )
        negative = table < -zero
        if negative.any():
            raise InputError(
                f"{first_place('matrix', negative)} is {table[negative][0]:g}; distances cannot be negative."
            )
        uneven = np.abs(table - table.T) > zero
        if uneven.any():
            i, j = divmod(int(np.argmax(uneven)), len(table))
            raise InputError(
                f"{place('matrix', (i, j))} is {table[i, j]:g} but {place('matrix', (j, i))} is "
                f"{table[j, i]:g}; distances must be symmetric. Pass (matrix + matrix.T) / 2."
            )
        table += table.T
        table /= 2
        np.maximum(table, 0, out=table)
        np.fill_diagonal(table, 0)
        self._hold(table, largest, is_metric=is_metric)

    @staticmethod
    def _build(*parts: Any) -> _engine.Items:
        return _engine.table(*parts)

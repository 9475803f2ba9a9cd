"""Give equal cells equal numbers."""

from itertools import pairwise

import numpy as np
import polars as pl


def factorize(cells: pl.Series) -> tuple[np.ndarray, pl.Series]:
    """Each cell's index among the distinct cells, and those cells in order of first appearance."""
    if cells.dtype == pl.Null:
        cells = cells.cast(pl.String)
    distinct = cells.unique(maintain_order=True)
    if cells.dtype in (pl.Int32, pl.Int64) and len(cells) and not distinct.has_nulls():
        values = distinct.to_numpy()
        if values.min() >= 0 and values.max() < 4 * len(cells):  # a table is quicker than hashing
            numbers = np.empty(values.max() + 1, np.int64)
            numbers[values] = np.arange(len(values))
            return numbers[cells.to_numpy()], distinct
    if cells.dtype == pl.String and 8 * len(distinct) < len(cells) and not distinct.has_nulls():
        return cells.cast(pl.Enum(distinct)).to_physical().cast(pl.Int64).to_numpy(), distinct
    return positions_in(distinct, cells), distinct


def positions_in(distinct: pl.Series, cells: pl.Series) -> np.ndarray:
    """Each cell's index in `distinct`, or -1 if it is not there."""
    if cells.dtype == pl.Decimal:  # on which Polars 1.30 cannot join
        distinct, cells = distinct.cast(pl.String), cells.cast(pl.String)
    index = distinct.to_frame("key").with_row_index("at")
    found = cells.to_frame("key").join(index, on="key", how="left", nulls_equal=True, maintain_order="left")
    return found["at"].cast(pl.Int64).fill_null(-1).to_numpy()


def has_repeats(numbers: np.ndarray, offsets: np.ndarray) -> bool:
    """Whether any list holds a number twice. The lists are sorted a few at a time, which fit the cache."""
    cuts = np.unique(np.append(np.searchsorted(offsets, np.arange(0, len(numbers), 2**15)), len(offsets) - 1))
    width = int(numbers.max(initial=0)) + 1
    for first, last in pairwise(cuts.tolist()):
        pairs = np.repeat(np.arange(last - first) * width, np.diff(offsets[first : last + 1]))
        pairs += numbers[offsets[first] : offsets[last]]
        pairs = np.sort(pairs.astype(np.int32) if (last - first) * width < 2**31 else pairs)
        if (pairs[1:] == pairs[:-1]).any():
            return True
    return False


def first_repeat(numbers: np.ndarray) -> tuple[int, int]:
    """The first row whose number an earlier row has, and that earlier row. There must be one."""
    row = int(pl.Series(numbers).is_first_distinct().not_().arg_true()[0])
    return row, int(np.argmax(numbers == numbers[row]))

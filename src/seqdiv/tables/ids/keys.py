"""Group keys and item ids: turn them into text, number them, and match them across tables.

A key's text is the same whatever holds it: 7, 7.0 and the decimal 7.00 are all "7". Text stays as typed, but
for spaces around it. Where one table holds text and the other another type, the text is read as that type,
so that "7.0" finds 7 and "True" finds true.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.table import Table, first_true, quoted

Kind = Literal["text", "number", "boolean", "time", "bytes"]


class Keys(NamedTuple):
    """Keys as text, and the kind of value that they were."""

    texts: pl.Series
    kind: Kind

    def find(self, others: "Keys") -> np.ndarray:
        """The index among these distinct keys of each of `others`, or -1."""
        kind = common_kind([self.kind, others.kind])
        if kind == "text" or self.kind == others.kind != "bytes":
            return positions_in(self.texts, others.texts)
        numbers, distinct = factorize(respelled(self.texts, kind))
        firsts = np.append(np.unique(numbers, return_index=True)[1], -1)
        return firsts[positions_in(distinct, respelled(others.texts, kind))]

    def at(self, indices: np.ndarray) -> "Keys":
        return Keys(self.texts.gather(indices), self.kind)


def read_keys(table: Table, column: str) -> tuple[np.ndarray, Keys]:
    """Each row's number for a column of groups or ids, and the distinct keys in order of first appearance.

    Raises:
        InputError: A cell is empty, or the column cannot hold keys.
    """
    cells = table.column(column)
    if not can_be_keys(cells):
        raise InputError(
            f"{table.source}: column {quoted(column)} holds lists or objects. "
            "Give one row an item, with text or whole numbers for groups and ids."
        )
    numbers, distinct = factorize(cells)
    texts = as_text(distinct)
    if not cells.dtype.is_integer() and texts.n_unique() < len(texts):
        merged, texts = factorize(texts)
        numbers = merged[numbers]
    if (empty := first_true(texts.fill_null("") == "")) is not None:
        row = int(np.argmax(numbers == empty))
        raise table.error(row, f"column {quoted(column)} is empty. Fill it in, or delete the row.")
    return numbers, Keys(texts, "bytes" if column in table.uuids else kind_of(cells.dtype))


def read_groups(table: Table, columns: Sequence[str]) -> tuple[np.ndarray, list[Keys]]:
    """As `read_keys` for the rows' keys in any number of columns. Each `Keys` has an entry for each group."""
    numbers = np.zeros(len(table.frame), np.int64)
    groups: list[Keys] = []
    for column in columns:
        own, keys = read_keys(table, column)
        if groups:
            numbers, pairs = factorize(pl.Series(numbers * len(keys.texts) + own))
            earlier, latest = np.divmod(pairs.to_numpy(), max(1, len(keys.texts)))
            groups = [*(group.at(earlier) for group in groups), keys.at(latest)]
        else:
            numbers, groups = own, [keys]
    return numbers, groups


def find_groups(ours: Sequence[Keys], theirs: Sequence[Keys]) -> np.ndarray:
    """The index in `ours` of each group of `theirs`, or -1. Both are as `read_groups` gives them."""
    our_codes, their_codes = np.zeros(len(ours[0].texts), np.int64), np.zeros(len(theirs[0].texts), np.int64)
    for our_keys, their_keys in zip(ours, theirs, strict=True):
        numbers, distinct = factorize(our_keys.texts)
        found = Keys(distinct, our_keys.kind).find(their_keys)
        wanted = np.where((found < 0) | (their_codes < 0), -1, their_codes * len(distinct) + found)
        our_codes, pairs = factorize(pl.Series(our_codes * len(distinct) + numbers))
        their_codes = positions_in(pairs, pl.Series(wanted))
    return their_codes


def can_be_keys(cells: pl.Series) -> bool:
    return not cells.dtype.is_nested() and cells.dtype != pl.Object


def kind_of(dtype: pl.DataType) -> Kind:
    if dtype.is_numeric():
        return "number"
    if dtype in (pl.Date, pl.Datetime):
        return "time"
    return "boolean" if dtype == pl.Boolean else "bytes" if dtype == pl.Binary else "text"


def common_kind(kinds: Iterable[Kind]) -> Kind:
    """The kind as which keys from several tables are read."""
    return next((kind for kind in kinds if kind != "text"), "text")


def as_text(keys: pl.Series) -> pl.Series:
    """Keys of any type as text."""
    keys = keys.alias("")
    if keys.dtype.is_float():
        whole = keys.cast(pl.Int64, strict=False)
        is_whole = (whole.cast(keys.dtype) == keys).fill_null(False)
        return whole.cast(pl.String).zip_with(is_whole, keys.fill_nan(None).cast(pl.String))
    if keys.dtype == pl.Decimal:
        return respelled(keys.cast(pl.String), "number")
    if isinstance(keys.dtype, pl.Datetime):
        in_utc = keys.dt.convert_time_zone("UTC") if keys.dtype.time_zone else keys
        return in_utc.dt.to_string("%Y-%m-%d %H:%M:%S%.f").str.strip_suffix(" 00:00:00")
    if keys.dtype == pl.Binary:
        return keys.bin.encode("hex")
    if keys.dtype == pl.Duration:
        return keys.dt.total_microseconds().cast(pl.String)
    return keys.cast(pl.String) if keys.dtype.is_integer() else keys.cast(pl.String).str.strip_chars()


def respelled(texts: pl.Series, kind: Kind) -> pl.Series:
    """Each text as `as_text` would spell the value of that kind which it stands for."""
    if kind == "number":
        return texts.str.replace(r"^(-?\d+)(?:\.0*|(\.\d*[1-9])0+)$", "${1}${2}")
    if kind == "boolean":
        return texts.str.to_lowercase()
    if kind == "bytes":
        digits = texts.str.to_lowercase().str.replace_all(r"^(0x|\\x|urn:uuid:)|[-{}]", "")
        is_hex = digits.str.contains("^([0-9a-f]{2})+$").fill_null(False)
        return digits.zip_with(is_hex, texts.str.encode("hex"))
    if kind == "time":
        times = as_text(pl.Series([_time_in(text) for text in texts.to_list()], dtype=pl.Datetime("us")))
        return times.fill_null(texts)
    return texts


def without_leading_zeros(texts: pl.Series) -> pl.Series:
    """Whole numbers as a spreadsheet leaves them: "012" and "12.0" become "12"."""
    return texts.str.replace(r"^0*(\d+?)(?:\.0+)?$", "${1}")


def _time_in(text: str | None) -> datetime | None:
    with suppress(ValueError, OverflowError):
        time = datetime.fromisoformat(text or "")
        return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
    return None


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
        pairs = np.repeat(np.arange(last - first, dtype=np.int64) * width, np.diff(offsets[first : last + 1]))
        pairs += numbers[offsets[first] : offsets[last]]
        pairs = np.sort(pairs.astype(np.int32) if (last - first) * width < 2**31 else pairs)
        if (pairs[1:] == pairs[:-1]).any():
            return True
    return False


def first_repeat(numbers: np.ndarray) -> tuple[int, int]:
    """The first row whose number an earlier row has, and that earlier row. There must be one."""
    row = int(pl.Series(numbers).is_first_distinct().not_().arg_true()[0])
    return row, int(np.argmax(numbers == numbers[row]))

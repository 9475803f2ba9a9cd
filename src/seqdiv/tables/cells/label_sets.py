"""Read columns of categories: lists, records, flags, or text such as `a|b`, `a, b` and `["a", "b"]`.

Each cell is read by itself, so a row's labels never depend on the other rows.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from seqdiv.core.rules.labels import Labels
from seqdiv.errors import InputError, warn
from seqdiv.files.names import plain
from seqdiv.files.table import Table, first_true, quoted
from seqdiv.offsets import offsets_of
from seqdiv.spelling import for_python, option
from seqdiv.tables.cells.printed import MISSING, parse_printed, without_type_names
from seqdiv.tables.cells.python_values import flattened
from seqdiv.tables.ids.keys import as_text, factorize

_UNIT = "\x1f"  # ASCII's own separator, which no label holds
_BRACKETED = r"""(?s)^(\[[^\[\]]*\]|\{[^{}]*\}|[\[({]\s*["'].*["'],?\s*[\])}])$"""
_RECORDS = r"""^\[?\s*\{\s*("[^"]*"|'[^']*')\s*:|^\[?Row\("""
_QUOTED_OR_BARE = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^,;|\s][^,;|]*"""
_ROWS_A_BLOCK = 2**17
_CACHE_SIZE = 2**20  # a hash's last bits find the number that it got before
_NO, _YES = ["0", "0.0", "false", "no"], ["1", "1.0", "true", "yes"]
_LABEL_FIELDS = ("name", "label", "title", "text", "tag", "genre", "category", "value", "description")


def read_labels(table: Table, columns: Sequence[str], check: bool = True) -> Labels:
    """The categories of each row, from one column or from several together. `check` warns of doubts."""
    if len(columns) == 1:
        sets, lists = _label_lists(table, columns[0])
        found = _numbered(sets, lists, loosely=True)
        if check:
            _check_reading(table, columns[0], sets, lists)
        return found
    cells = pl.DataFrame([_marked(table, column).alias(str(at)) for at, column in enumerate(columns)])
    sets, distinct = factorize(
        cells.select(pl.concat_str(pl.all(), separator=_UNIT, ignore_nulls=True)).to_series()
    )
    return _numbered(sets, distinct.str.split(_UNIT), loosely=False)


def read_names(table: Table, column: str) -> Labels:
    """As `read_labels`, for values such as authors: commas do not part them, and case counts."""
    sets, lists = _label_lists(table, column, marks="|;")
    if table.separator_of(column) is None and table.column(column).dtype == pl.String:
        _check_names(table, column, lists)
    return _numbered(sets, lists, loosely=False)


def _check_names(table: Table, column: str, lists: pl.Series) -> None:
    """Speak up where "Ann, Bo" counts as one name, although "Ann" is a name too."""
    names = lists.filter(lists.list.len() == 1).list.first().str.strip_chars()
    for mark in ",", "/", " & ", " feat. ", " and ":
        joined = names.filter(names.str.contains(mark, literal=True))
        is_name = pl.element().str.strip_chars().is_in(names.filter(names != "").implode())
        if (
            len(joined)
            and (row := first_true(joined.str.split(mark).list.eval(is_name).list.any())) is not None
        ):
            warn(
                f"{table.source}: {quoted(joined[row])} in {quoted(column)} counts as one value. If these "
                f"are several, give {separator_option(column, mark)}."
            )
            return


def separator_option(column: str, mark: str) -> str:
    in_python = for_python(f"label_separator={{{column!r}: {mark!r}}}")
    return in_python or option("label_separator", f"{column}={mark}")


def has_label(table: Table, column: str, label: str) -> np.ndarray:
    """Whether each row has a label, be it one of its categories or one of its names."""
    wanted = pl.select(normalized_label(pl.lit(label))).item()
    found = np.zeros(len(table.frame), bool)
    for marks in "|;,", "|;":
        sets, lists = _label_lists(table, column, marks)
        found |= lists.list.eval(normalized_label(pl.element()) == wanted).list.any().to_numpy()[sets]
    if len(found) and not found.any() and not table.is_batch:
        warn(f"{table.source}: no row has the label {quoted(label)} in column {quoted(column)}.")
    return found


def _label_lists(table: Table, column: str, marks: str = "|;,") -> tuple[np.ndarray, pl.Series]:
    """Each row's index among the distinct cells, and each such cell as a list of one text or more."""
    cells = table.column(column)
    if isinstance(cells.dtype, pl.Array):
        cells = cells.arr.to_list()
    scalars = cells.dtype.inner if isinstance(cells.dtype, pl.List) else cells.dtype
    if scalars in (pl.Object, pl.List, pl.Array):
        raise InputError(
            f"{table.source}: column {quoted(column)} holds {cells.dtype}. "
            "Categories are lists of labels, or text such as 'Drama|Comedy'."
        )
    if isinstance(cells.dtype, pl.List) and not scalars.is_nested() and scalars != pl.Binary:
        sets, distinct = _distinct_cells(cells)
        return sets, distinct.cast(pl.List(pl.String)).list.join(_UNIT).fill_null("").str.split(_UNIT)
    if cells.dtype.is_nested():
        joined = [_UNIT.join(_labels_in(cell, table, column)) for cell in cells.to_list()]
        sets, distinct = factorize(pl.Series(joined, dtype=pl.String))
        return sets, distinct.str.split(_UNIT)
    sets, distinct = _distinct_cells(cells) if cells.dtype == pl.String else factorize(cells)
    texts = as_text(distinct).fill_null("")
    return sets, _split(texts, marks, table, column)


def _distinct_cells(cells: pl.Series) -> tuple[np.ndarray, pl.Series]:
    """As `factorize`, for text or flat lists. Cells are told apart by a 64-bit hash, which is far quicker.

    Among a million distinct cells, the chance that any two share a hash is 3 in 100 million.
    """
    if len(cells) <= _ROWS_A_BLOCK:
        hashes = pl.Series(_hashes(cells))
        return factorize(hashes)[0], cells.filter(hashes.is_first_distinct())
    numbers, cache = np.empty(len(cells), np.int64), np.zeros(_CACHE_SIZE, np.int32)
    known, distinct = _hashes(cells[:1]), [cells[:1]]
    start, step = 0, _ROWS_A_BLOCK
    while len(block := cells.slice(start, step)):
        own = _hashes(block)
        slots = own.view(np.int64) & (_CACHE_SIZE - 1)
        found = cache[slots]
        if len(missed := np.flatnonzero(known[found] != own)):
            all_numbers, all_hashes = factorize(pl.Series(np.append(known, own[missed])))
            found[missed] = cache[slots[missed]] = all_numbers[len(known) :]
            _, firsts = np.unique(all_numbers, return_index=True)
            distinct.append(block.gather(missed[firsts[len(known) :] - len(known)]))
            known = all_hashes.to_numpy()
        numbers[start : start + len(block)] = found
        start, step = start + len(block), max(step, 4 * len(known))  # a miss goes through all that is known
    return numbers, pl.concat(distinct, rechunk=True)


def _hashes(cells: pl.Series) -> np.ndarray:
    """A list's hash is the sum of its labels' hashes, since their order does not count."""
    if not isinstance(cells.dtype, pl.List):
        return cells.hash().to_numpy()
    lengths, labels = flattened(cells)
    sums = np.zeros(len(labels) + 1, np.uint64)
    np.cumsum(labels.cast(pl.String).hash().to_numpy(), out=sums[1:])
    return np.diff(sums[offsets_of(lengths)])


def _labels_in(value: Any, table: Table, column: str) -> list[str]:
    """The labels in records: each one's name, or else the keys of a record of flags or weights."""
    if isinstance(value, list | tuple | set):
        return [label for part in value for label in _labels_in(part, table, column)]
    if not isinstance(value, Mapping):
        return [] if value is None else [value.hex() if isinstance(value, bytes) else str(value)]
    fields = {plain(str(key)): cell for key, cell in value.items() if cell is not None}
    texts = [cell for cell in fields.values() if isinstance(cell, str)]
    named = [fields[name] for name in _LABEL_FIELDS if isinstance(fields.get(name), str)]
    named += [cell for name, cell in fields.items() if name.endswith("name")]
    if chosen := named or (texts if len(texts) == 1 else [fields["id"]] if "id" in fields else []):
        return [str(chosen[0])]
    if all(isinstance(cell, int | float) for cell in fields.values()):
        return [str(key) for key, cell in value.items() if cell]
    raise InputError(
        f"{table.source}: column {quoted(column)} holds records such as {quoted(value)}. "
        "Call the field with the label 'name', or give lists of labels."
    )


def _split(cells: pl.Series, marks: Sequence[str], table: Table, column: str) -> pl.Series:
    """Split each cell at the first of `marks` that it holds."""
    cell = pl.col("cell")
    if plain(column) in table.separators:
        marks = [table.separators[plain(column)]]
    else:  # RecBole's type token_seq has spaces between its labels
        is_sequence = column.lower().endswith(":token_seq") and "," in marks
        marks = [*filter(None, [table.separator_of(column)]), *marks, *" " * is_sequence]
    lists = cell.str.split(_UNIT)
    for mark in reversed(marks):
        has_mark = cell.str.contains(mark, literal=True)
        has_mark = has_mark & ~cell.str.contains(r"&#?\w+;") if mark == ";" and "," not in marks else has_mark
        lists = pl.when(has_mark).then(cell.str.split(mark)).otherwise(lists)
    spelled = {
        text: _UNIT.join(_labels_in(records, table, column))
        for text in cells.filter(cells.str.contains(_RECORDS)).to_list()
        if (records := parse_printed(text)) is not None
    }
    bare = pl.col("bare")
    lists = (
        pl.when(cell.is_in(MISSING))
        .then(pl.lit([""]))
        .when(cell.is_in(pl.Series(list(spelled), dtype=pl.String).implode()))
        .then(cell.replace(spelled).str.split(_UNIT))
        .when(bare.str.contains(_BRACKETED))
        .then(_inside_brackets(bare))
        .otherwise(lists)
    )
    return pl.DataFrame({"cell": cells, "bare": without_type_names(cells)}).select(lists).to_series()


def _inside_brackets(cell: pl.Expr) -> pl.Expr:
    inside = cell.str.slice(1).str.head(-1)
    # NumPy prints an array of numbers without commas.
    inside = (
        pl.when(inside.str.contains(r"^[\d\s]+$")).then(inside.str.replace_all(r"\s+", ",")).otherwise(inside)
    )
    label = pl.element()
    unquoted = label.filter(~label.is_in(MISSING)).str.replace(r"""(?s)^["'](.*)["']$""", "${1}")
    return inside.str.extract_all(_QUOTED_OR_BARE).list.eval(unquoted).list.join(_UNIT).str.split(_UNIT)


def _marked(table: Table, column: str) -> pl.Series:
    """One of several columns, each label marked with the column's name. A flag that is off is no label."""
    sets, lists = _label_lists(table, column)
    label = normalized_label(pl.element())
    family = re.sub(r"\d", "", plain(column))  # genre_1 and genre_2 share their words
    marked = (
        pl.when(label.is_in(_YES))
        .then(pl.lit(column))
        .when(label.str.contains(r"^[\d.]+$"))
        .then(f"{column}=" + label)
        .otherwise(f"{family}=" + label)
    )
    joined = lists.list.eval(marked.filter(~label.is_in(["", *_NO]))).list.join(_UNIT)
    return joined.replace("", None).gather(sets)


def normalized_label(label: pl.Expr) -> pl.Expr:
    """One spelling for "Drama", " DRAMA" and "drama.", and for the forms that Unicode has of a letter."""
    return label.str.normalize("NFKC").str.strip_chars().str.to_lowercase().str.replace(r"(\w)\.$", "${1}")


def _numbered(sets: np.ndarray, lists: pl.Series, loosely: bool) -> Labels:
    """Splitting gives each cell one label at least, so labels and owners line up."""
    owners = np.repeat(np.arange(len(lists), dtype=np.int64), lists.list.len().to_numpy())
    numbers, spellings = factorize(lists.explode() if len(lists) else pl.Series(dtype=pl.String))
    label = pl.first()
    spellings = (
        spellings.to_frame()
        .select(normalized_label(label) if loosely else label.str.strip_chars())
        .to_series()
    )
    codes, names = factorize(spellings)
    filled = (spellings != "").to_numpy()[numbers]
    owners, codes = np.divmod(np.unique((owners * len(names) + codes[numbers])[filled]), max(1, len(names)))
    return Labels(sets, offsets_of(np.bincount(owners, minlength=len(lists))), codes)


def _check_reading(table: Table, column: str, sets: np.ndarray, lists: pl.Series) -> None:
    """Speak up where the cells of a column seem to mean something else than they were read as."""
    sizes, cells = lists.list.len(), table.column(column)
    if len(lists) and sizes.to_numpy().min() > 2:
        labels = set(lists.explode().str.strip_chars().str.to_lowercase().unique().head(3))
        if labels in ({"0", "1"}, {"0.0", "1.0"}, {"true", "false"}):
            raise InputError(
                f"{table.source}: column {quoted(column)} holds flags, not labels. "
                f"List each item's categories, or pass the flags with {option('embedding')}."
            )
    if cells.dtype.is_nested() or cells.dtype.is_temporal():
        return
    firsts = lists.list.first().str.strip_chars()
    is_doubtful = (sizes == 1) & firsts.str.contains(r"[/\s]")
    doubtful, filled = (np.count_nonzero(flags.to_numpy()[sets]) for flags in (is_doubtful, firsts != ""))
    if 2 * doubtful > filled and table.separator_of(column) is None:
        example = firsts[first_true(is_doubtful) or 0]
        flag = separator_option(column, "/" if "/" in example else " ")
        warn(
            f"{table.source}: most cells of {quoted(column)} hold a slash or a space, and {quoted(example)} "
            f"counts as one category. If these are several, part them with | instead, or give {flag}."
        )
    if cells.dtype == pl.String and (firsts == "").any() and (cells == "NA").any():
        warn(f"{table.source}: 'NA' in {quoted(column)} counts as no category. If it is one, write ['NA'].")

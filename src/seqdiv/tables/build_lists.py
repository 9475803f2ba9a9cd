"""Check every row of a table, and lay its groups end to end as `Candidates`."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from seqdiv.core.lists import Lists
from seqdiv.core.options import Options
from seqdiv.errors import InputError, warn
from seqdiv.files.limits import MAX_LIST_LENGTH
from seqdiv.files.table import Table, first_true, listed, quoted
from seqdiv.offsets import offsets_of, owners_of, places
from seqdiv.spelling import for_python, option
from seqdiv.tables.candidates import Candidates, score_place
from seqdiv.tables.cells.features import Features, read_features
from seqdiv.tables.cells.numbers import is_missing, read_numbers
from seqdiv.tables.ids.catalogue import Catalogue
from seqdiv.tables.ids.keys import Keys, factorize, first_repeat, has_repeats, read_groups, read_keys
from seqdiv.tables.input_warnings import further_groups, input_warnings
from seqdiv.tables.schema.columns import Columns
from seqdiv.tables.schema.feature_columns import rule_columns
from seqdiv.tables.schema.layout import Layout, find_layout
from seqdiv.tables.shapes.flatten import flat_items, flat_lists

_LARGE_TABLE = 1_000_000
_PADDING_SCORE = 1e30
_NARROW_FLOATS = {"Float32": np.dtype(np.float32), "Float16": np.dtype(np.float16)}


def find_candidates(
    table: Table,
    names: Columns,
    options: Options,
    *,
    items: Table | None = None,
    vectors: np.ndarray | None = None,
) -> Candidates:
    """Find the columns of a table and read its lists. Whatever looks unintended gets an `InputWarning`.

    Args:
        items: An item table with the features, joined by id.
        vectors: Embeddings, one for each row of `items` or else of `table`.

    Raises:
        InputError: A column is missing or ambiguous, or a row is unusable.
    """
    ruled = rule_columns(options)
    items = None if items is None else flat_items(items, names, ruled)
    table, nesting = flat_lists(table, names, ruled, items, has_vectors=vectors is not None)
    layout = find_layout(table, names, options, items, nesting, has_vectors=vectors is not None)
    candidates = replace(
        read_candidates(table, layout, names, items, vectors, options=options), nesting=nesting
    )
    for message in input_warnings(candidates, names, options):
        warn(message)
    return candidates


def read_candidates(
    table: Table,
    layout: Layout,
    names: Columns,
    items: Table | None = None,
    vectors: np.ndarray | None = None,
    *,
    options: Options,
) -> Candidates:
    """As `find_candidates`, once the columns are known."""
    read = partial(read_features, table, items, layout, vectors, names)
    with ThreadPoolExecutor(1) as pool:  # a large table's features are read beside its keys
        is_large = len(table.frame) > _LARGE_TABLE and not table.is_batch
        features = pool.submit(copy_context().run, read).result if is_large else read
        return _checked_rows(table, layout, names, items, options, features)


def _checked_rows(
    table: Table,
    layout: Layout,
    names: Columns,
    items: Table | None,
    options: Options,
    get_features: Callable[[], Features],
) -> Candidates:
    group_numbers, groups = read_groups(table, layout.groups)
    rows = np.arange(len(table.frame), dtype=np.int64)
    if layout.id is None:
        id_numbers, ids = rows, Keys(pl.Series(rows + table.from_file).cast(pl.String), "number")
    else:
        id_numbers, ids = read_keys(table, layout.id)
    rows, scores = _scored_rows(table, layout, names, options, rows)
    rows = _without_padding(table, rows, id_numbers, ids, scores if layout.score else None)

    catalogue, item_rows = None, rows[:0]
    if items is not None and layout.item_id is not None:
        catalogue = Catalogue.checked(items, layout.item_id, names.missing_items)
        item_rows = catalogue.rows_of(table, rows, id_numbers[rows], ids)
        if names.missing_items == "drop":
            rows, item_rows = rows[item_rows >= 0], item_rows[item_rows >= 0]
    if len(rows) < len(table.frame):
        group_numbers, kept_groups = factorize(pl.Series(group_numbers[rows]))
        id_numbers, kept_ids = factorize(pl.Series(id_numbers[rows]))
        groups, ids = [keys.at(kept_groups.to_numpy()) for keys in groups], ids.at(kept_ids.to_numpy())
        scores = scores[rows]

    if (group_numbers[1:] < group_numbers[:-1]).any():
        order = np.argsort(group_numbers, kind="stable")
        rows, scores, id_numbers = rows[order], scores[order], id_numbers[order]
        item_rows = item_rows[order] if catalogue else item_rows
    offsets = offsets_of(np.bincount(group_numbers))
    _check_lengths(table, rows, offsets)
    if layout.score is None:
        scores = -options.score_sign * _places(scores if layout.rank else None, offsets)
    if layout.id is not None and has_repeats(id_numbers, offsets):
        raise _repeated(table, layout, rows, owners_of(offsets), groups, id_numbers, ids)
    features = get_features()
    lists = Lists.checked(scores, offsets, None, place=score_place(table, rows), options=options)
    return Candidates(
        table, layout, lists, features, rows, scores, groups, ids, id_numbers, catalogue, item_rows
    )


def _scored_rows(
    table: Table, layout: Layout, names: Columns, options: Options, rows: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Those of all `rows` that have a score; and each row's score, or else its rank or its number."""
    column = layout.score or layout.rank
    if column is None:
        return rows, rows
    cells = table.column(column)
    if cells.dtype.is_float() and not cells.has_nulls() and cells.is_finite().all():
        return rows, cells.to_numpy()
    scores = read_numbers(
        table,
        column,
        mask=options.mask if layout.score else None,
        blank=0 if names.drop_unscored else None,
        if_empty=f"To leave out such rows, give {option('drop_unscored')}{for_python('True')}.",
    )
    # Scores keep their precision, in which 0.7 is no worse than a least score of 0.7.
    precision: Any = _NARROW_FLOATS.get(str(cells.dtype), scores.dtype)
    scores = scores.astype(precision, copy=False)
    if names.drop_unscored and (missing := is_missing(cells)).any():
        warn(f"{table.source}: {quoted(column)} is empty in some rows. Rows left out: {missing.sum():,}.")
        rows = rows[~missing.to_numpy()]
    return rows, scores


def _places(ranks: np.ndarray | None, offsets: np.ndarray) -> np.ndarray:
    """Each flat row's place in its list, by its rank or else as it stands. Equal ranks share a place."""
    if ranks is None:
        return places(offsets) + 1.0
    frame = pl.DataFrame({"list": owners_of(offsets), "rank": ranks})
    return frame.select(pl.col("rank").rank("min").over("list").cast(pl.Float64)).to_series().to_numpy()


def _without_padding(
    table: Table, rows: np.ndarray, numbers: np.ndarray, ids: Keys, scores: np.ndarray | None
) -> np.ndarray:
    """FAISS and implicit fill a short list with the id -1 and the worst score that there is."""
    if (padding := first_true(ids.texts == "-1")) is None:
        return rows
    is_padding = numbers[rows] == padding
    if scores is not None:
        is_padding &= np.abs(scores[rows], dtype=np.float64) > _PADDING_SCORE
    if is_padding.any():
        what = "the id -1" if scores is None else "the id -1 and a huge score"
        warn(f"{table.source}: rows with {what} are padding. Rows left out: {is_padding.sum():,}.")
    return rows[~is_padding]


def _check_lengths(table: Table, rows: np.ndarray, offsets: np.ndarray) -> None:
    lengths = np.diff(offsets)
    if lengths.max(initial=0) > MAX_LIST_LENGTH:
        raise table.error(
            int(rows[offsets[lengths.argmax()]]),
            f"the list that starts here has {lengths.max():,} items; the limit is {MAX_LIST_LENGTH:,}. "
            f"Name the column that parts the lists with {option('group')}.",
        )


def _repeated(
    table: Table,
    layout: Layout,
    rows: np.ndarray,
    group_numbers: np.ndarray,
    groups: list[Keys],
    id_numbers: np.ndarray,
    ids: Keys,
) -> InputError:
    """The error for the first item that is in its list twice."""
    at, earlier = first_repeat(group_numbers * len(ids.texts) + id_numbers)
    place, earlier_place = table.place(int(rows[at])), table.place(int(rows[earlier]))
    found = f"item {quoted(ids.texts[int(id_numbers[at])])} "
    found += "is there twice" if place == earlier_place else f"is in {earlier_place} already"
    if further := further_groups(table, layout, rows, group_numbers, id_numbers):
        flag = option("group", ",".join([*layout.groups, *further]))
        remedy = f"If {listed(further)} parts the rows into several lists, give {flag}."
        return table.error(int(rows[at]), f"{found}. {remedy}")
    if not groups:
        remedy = f"If these are several lists, name the column that parts them with {option('group')}."
        return table.error(int(rows[at]), f"{found}. {remedy}")
    group = " and ".join(
        f"{column} {quoted(keys.texts[int(group_numbers[at])])}"
        for column, keys in zip(layout.groups, groups, strict=True)
    )
    return table.error(int(rows[at]), f"{found}, for the same {group}. Keep one of the two.")

"""Check every row of a table, and lay its groups end to end as `Candidates`."""

from dataclasses import replace

import numpy as np
import polars as pl

from seqdiv.core.lists import Lists
from seqdiv.core.options import Options
from seqdiv.errors import InputError, warn
from seqdiv.files.limits import MAX_LIST_LENGTH
from seqdiv.files.table import Table, first_true, quoted
from seqdiv.offsets import offsets_of, owners_of
from seqdiv.spelling import option
from seqdiv.tables.candidates import Candidates, score_place
from seqdiv.tables.cells.features import read_features
from seqdiv.tables.cells.numbers import read_numbers
from seqdiv.tables.ids.catalogue import Catalogue
from seqdiv.tables.ids.keys import Keys, factorize, first_repeat, has_repeats, read_groups, read_keys
from seqdiv.tables.input_warnings import input_warnings
from seqdiv.tables.schema.columns import Columns
from seqdiv.tables.schema.feature_columns import rule_columns
from seqdiv.tables.schema.layout import Layout, find_layout
from seqdiv.tables.shapes.nesting import unnested

_PADDING_SCORE = 1e30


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
    table, nesting = unnested(table, names, rule_columns(options))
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
    group_numbers, groups = read_groups(table, layout.groups)
    rows = np.arange(len(table.frame))
    if layout.id is None:
        id_numbers, ids = rows, Keys(pl.Series(rows + table.from_file).cast(pl.String), "number")
    else:
        id_numbers, ids = read_keys(table, layout.id)
    scores = read_numbers(table, layout.score, mask=options.mask)
    if table.column(layout.score).dtype == pl.Float32:  # in which 0.7 is no worse than a least score of 0.7
        scores = scores.astype(np.float32)
    rows = _without_padding(table, rows, id_numbers, ids, scores)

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
    if layout.id is not None and has_repeats(id_numbers, offsets):
        raise _repeated(table, layout, rows, owners_of(offsets), groups, id_numbers, ids)
    features = read_features(table, items, layout, vectors, names)
    lists = Lists.checked(scores, offsets, None, place=score_place(table, rows), options=options)
    return Candidates(
        table, layout, lists, features, rows, scores, groups, ids, id_numbers, catalogue, item_rows
    )


def _without_padding(
    table: Table, rows: np.ndarray, numbers: np.ndarray, ids: Keys, scores: np.ndarray
) -> np.ndarray:
    """FAISS and implicit fill a short list with the id -1 and the worst score that there is."""
    if (padding := first_true(ids.texts == "-1")) is None:
        return rows
    is_padding = (numbers == padding) & (np.abs(scores) > _PADDING_SCORE)
    if is_padding.any():
        warn(
            f"{table.source}: rows with the id -1 and a huge score are padding. "
            f"Rows left out: {is_padding.sum():,}."
        )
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
    if not groups:
        remedy = f"If these are several lists, name the column that parts them with {option('group')}."
        return table.error(int(rows[at]), f"{found}. {remedy}")
    group = " and ".join(
        f"{column} {quoted(keys.texts[int(group_numbers[at])])}"
        for column, keys in zip(layout.groups, groups, strict=True)
    )
    return table.error(int(rows[at]), f"{found}, for the same {group}. Keep one of the two.")

"""Signs that a valid table is not being read as its owner means it."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, combinations

import numpy as np
import polars as pl

from seqdiv.core.methods import TOPIC_OBJECTIVES
from seqdiv.core.options import Options
from seqdiv.errors import InputError
from seqdiv.files.names import plain
from seqdiv.files.table import Table, first_true, listed, quoted
from seqdiv.spelling import option
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.cells.label_sets import normalized_label
from seqdiv.tables.ids.keys import can_be_keys, factorize
from seqdiv.tables.schema.columns import Columns, matching, plausible
from seqdiv.tables.schema.layout import Layout
from seqdiv.tables.schema.usual_names import ROLES, snake_case


def input_warnings(candidates: Candidates, names: Columns, options: Options) -> Iterator[str]:
    """What to tell the user before any result."""
    yield from column_warnings(candidates.table, candidates.layout, names, options)
    for column, keys in zip(candidates.layout.groups, candidates.group_keys, strict=True):
        if keys.kind == "text" and (twins := _spelled_alike(keys.texts)):
            yield (
                f"{listed(twins)} in {quoted(column)} count as different lists. "
                "If they are one, spell them alike."
            )
    yield from _several_rankings(candidates)
    yield from _without_categories(candidates, options)
    model = options.continuation
    if (
        candidates.layout.score
        and candidates.scored.rising
        and options.lower_is_better is None
        and not callable(model)
        and not _is_distance(candidates.layout)
    ):
        yield (
            "the scores rise down every list, as distances do, and the highest counts as the best. "
            f"If they are distances, give {option('lower_is_better')}."
        )
    knots = getattr(model, "scores", None)  # those of a fitted `ContinuationModel`
    ends = (knots[0], knots[-1]) if isinstance(knots, tuple) else options.score_range
    if ends:
        scores = candidates.scored.scores[np.isfinite(candidates.scored.scores)]
        if ((scores < ends[0]) | (scores > ends[1])).sum() > len(scores) / 2:
            scale = "the model's scores" if isinstance(knots, tuple) else option("score_range")
            yield f"most scores lie outside {scale}, and so count as equal. Are the two on one scale?"


def column_warnings(table: Table, layout: Layout, names: Columns, options: Options) -> Iterator[str]:
    """Those of `input_warnings` that can be given for a table without its rows."""
    if not layout.groups and names.group is None and (column := _likely_group(table, layout)):
        yield f"all rows form one list. If {quoted(column)} parts them, name it with {option('group')}."
    if options.lower_is_better is None and _is_distance(layout):
        yield f"a higher {quoted(layout.score)} counts as better. If not, give {option('lower_is_better')}."


def further_groups(
    table: Table, layout: Layout, rows: np.ndarray, lists: np.ndarray, keys: np.ndarray
) -> tuple[str, ...]:
    """One or two unused columns, such as an algorithm's name, within which no list has a key twice.

    `lists` and `keys` have a number for each of `rows`.
    """
    used = {*layout.groups, layout.id, layout.score, layout.rank}
    used |= {column for source in layout.sources for column in source.columns}
    found = {}
    for column in table.frame.columns:
        if column in used or any(plausible([column], ROLES[role]) for role in ("rank", "score", "title")):
            continue
        with suppress(InputError):  # a column that is not used may hold anything
            cells = table.column(column).gather(rows)
            if can_be_keys(cells) and not cells.has_nulls() and 1 < cells.n_unique() <= len(rows) / 2:
                found[column] = cells
    fewest = sorted(found, key=lambda column: found[column].n_unique())[:6]
    for columns in chain(combinations(fewest, 1), combinations(fewest, 2)):
        parts = {str(at): cells for at, cells in enumerate([lists, keys, *map(found.get, columns)])}
        if not pl.DataFrame(parts).is_duplicated().any():
            return columns
    return ()


def _several_rankings(candidates: Candidates) -> Iterator[str]:
    """Two algorithms' lists for one user have two first ranks, even if they share no item."""
    table, layout, offsets = candidates.table, candidates.layout, candidates.scored.offsets
    if len(offsets) < 2 or not (columns := matching(table, ["rank"])):
        return
    rows = candidates.rows[: offsets[1]]
    with suppress(InputError):
        ranks = table.column(columns[0]).gather(rows)
        if can_be_keys(ranks) and ranks.n_unique() < 0.7 * len(rows):
            numbers = factorize(ranks)[0]
            if further := further_groups(table, layout, rows, np.zeros_like(numbers), numbers):
                flag = option("group", ",".join([*layout.groups, *further]))
                yield f"the ranks repeat within a list. If {listed(further)} parts the lists, give {flag}."


def _without_categories(candidates: Candidates, options: Options) -> Iterator[str]:
    """Only an objective that counts categories does not take an item without any for a novelty."""
    part = next((part for part in candidates.features.parts if part.role == "categories"), None)
    if part is None or options.objective in TOPIC_OBJECTIVES:
        return
    is_blank = np.asarray(part.data.sum(axis=1)).ravel() == 0
    if is_blank.any():
        found = is_blank[part.at(candidates.rows, candidates.item_rows)]
        if part.in_items:  # `Catalogue` has told of the items that it lacks
            found &= candidates.item_rows >= 0
        if count := len(np.unique(candidates.id_numbers[found])):
            first = candidates.table.place(int(candidates.rows[found.argmax()]))
            yield (
                f"{count:,} of {len(candidates.ids):,} items {'has' if count == 1 else 'have'} no category, "
                f"as in {first} of {candidates.table.source}. Such an item counts as unlike all that have "
                f"one, and so moves up. Fill them in, or give {option('objective', 'coverage')}."
            )


def _spelled_alike(keys: pl.Series) -> list[str]:
    """Two keys that would be one as labels, if there are any."""
    keys = keys.unique(maintain_order=True)
    even = keys.to_frame("key").select(normalized_label(pl.col("key"))).to_series()
    row = first_true(even.is_duplicated())
    return [] if row is None else keys.filter(even == even[row]).head(2).to_list()


def _is_distance(layout: Layout) -> bool:
    return plain(layout.score or "").removesuffix("s").endswith(("rank", "distance", "position"))


def _likely_group(table: Table, layout: Layout) -> str | None:
    """An unused column whose values repeat, and which is named like a key or stands before the id."""
    columns = table.frame.columns
    used = {layout.id, *layout.read_in(items=False)}
    before_id = columns[: columns.index(layout.id)] if layout.id else []
    for column in columns:
        is_key = ROLES["id"].is_possible(column) and snake_case(column).endswith("_id")
        if column in used or not (is_key or column in before_id) or ROLES["title"].is_sure(column):
            continue
        cells = table.column(column).drop_nulls()
        if table.frame.is_empty() or (can_be_keys(cells) and 1 < cells.n_unique() < len(cells)):
            return column
    return None


def measuring_warnings(candidates: Candidates, options: Options) -> Iterator[str]:
    """A ranking that seqdiv wrote may have lost the scores that it was made from."""
    table = candidates.table
    if "run" in table.frame.columns and table.column("run").head(1).to_list() == ["seqdiv"]:
        yield "this run's scores only repeat its ranks. To compare it with its input, measure CSV output."
    elif (
        len(matching(table, ["reach", "gain"])) == 2
        and isinstance(options.continuation, tuple | None)
        and not options.score_range
    ):
        yield (
            "each list is scaled by the scores left in it. "
            f"To compare with uncut lists, give {option('score_range')}."
        )

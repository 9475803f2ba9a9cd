"""Rank the lists of a table, and add the results to its rows."""

from bisect import bisect_left
from collections.abc import Callable, Collection
from contextvars import copy_context
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from seqdiv.checks import whole_number
from seqdiv.core.dispatch import Ranked, rank_lists
from seqdiv.core.options import Options
from seqdiv.core.threads import run_jobs, usable_cores
from seqdiv.files.formats.trec import as_run
from seqdiv.files.names import unused_name
from seqdiv.offsets import offsets_of, owners_of, places
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.ids.lookup import id_column_of
from seqdiv.tables.rule_values import rule_values, with_values

_QUICK_DISTANCES = 4_000_000
_STEPWISE_METHODS = ("auto", "greedy", "mmr", "msd", "dpp", "relevance")


def rank_candidates(
    candidates: Candidates,
    options: Options,
    *,
    threads: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> Ranked:
    """`rank_lists` for a table, under rules that name its columns."""
    candidates = candidates.for_options(options)
    values = rule_values(candidates, options.rules)
    # Sorted by list, each block's rows lie together and can be found by bisection, though in their own order.
    all_pinned, all_seen = (
        rows[np.argsort(np.searchsorted(candidates.scored.offsets, rows, side="right"), kind="stable")]
        for rows in (candidates.pinned, candidates.seen)
    )
    spans = candidates.spans(options)
    results: dict[int, Ranked] = {}

    def rank_span(first: int, last: int, threads: int | None, progress: Any, _: object = None) -> int:
        rows, lists = candidates.block(first, last)
        pinned, seen = _within(all_pinned, rows), _within(all_seen, rows)
        ranked = rank_lists(
            lists, with_values(options, values, rows), pinned, seen, threads, progress, rules_by_row=True
        )
        results[first] = ranked._replace(rows=ranked.rows + rows.start, offsets=np.diff(ranked.offsets))
        return last - first

    workers = usable_cores() if threads is None else whole_number(threads, "threads", 1)
    if workers > 1 and len(spans) > 1 and _suits_threads(candidates, options):
        jobs = [partial(copy_context().run, rank_span, *span, 1, None) for span in spans]
        run_jobs(jobs, workers, progress)
    else:
        for span in spans:
            rank_span(*span, threads, progress)
    joined = Ranked(*map(np.concatenate, zip(*(results[first] for first, _ in spans), strict=True)))
    return joined._replace(offsets=offsets_of(joined.offsets))


def _suits_threads(candidates: Candidates, options: Options) -> bool:
    """Ctrl-C does not reach into a span, so each must be quick. A caller's function expects one thread."""
    longest = int(np.diff(candidates.scored.offsets).max())
    is_quick = longest * min(longest, longest if options.k is None else options.k) <= _QUICK_DISTANCES
    is_plain = options.method.name in _STEPWISE_METHODS and options.method.function is None
    return is_quick and is_plain and not callable(options.continuation)


def _within(marked: np.ndarray, rows: slice) -> np.ndarray:
    """Those of some flat rows that are in a block, counted from its start."""
    return marked[bisect_left(marked, rows.start) : bisect_left(marked, rows.stop)] - rows.start


def filled_in(candidates: Candidates, options: Options) -> Options:
    """The options with the objective and the continuation that these items get if they are unset."""
    candidates = candidates.for_options(options)
    _, lists = candidates.block(*candidates.spans(options)[0])
    return options.for_items(lists.items)


def added_names(options: Options) -> list[str]:
    """The names of `added_columns`."""
    return ["rank", "reach", "gain", *["broken"] * bool(options.rules)]


def added_columns(ranked: Ranked) -> dict[str, pl.Series]:
    """What ranking adds to each row. Under rules, `broken` has the positions of those its list breaks."""
    columns: dict[str, Any] = {
        "rank": places(ranked.offsets) + 1,
        "reach": ranked.reach,
        "gain": ranked.gains,
    }
    if ranked.broken.shape[1]:
        patterns, numbers = np.unique(ranked.broken, axis=0, return_inverse=True)
        positions = pl.Series(
            [np.flatnonzero(pattern).tolist() for pattern in patterns], dtype=pl.List(pl.Int64)
        )
        columns["broken"] = positions.gather(numbers.ravel()[owners_of(ranked.offsets)])
    return {name: pl.Series(name, values) for name, values in columns.items()}


def renamed_columns(columns: Collection[object], added: Collection[str]) -> dict[str, str]:
    """New names for the input's own `rank` and the like, which the `added` columns must not overwrite."""
    taken = [str(column) for column in columns]
    renamed: dict[str, str] = {}
    for column in [column for column in taken if column.casefold() in added]:
        renamed[column] = unused_name(f"old_{column}", [*taken, *renamed.values()])
    return renamed


def with_added(rows: pl.DataFrame, added: dict[str, pl.Series]) -> pl.DataFrame:
    return rows.rename(renamed_columns(rows.columns, added)).hstack(list(added.values()))


def frame_to_write(candidates: Candidates, ranked: Ranked, added: dict[str, pl.Series]) -> pl.DataFrame:
    """The table's rows in their new order. Scores that were text, such as "4,5", become numbers."""
    layout, rows = candidates.layout, candidates.table.frame[candidates.rows[ranked.rows]]
    if layout.score is None:
        return with_added(rows, added)
    texts = candidates.table.column(layout.score)
    if texts.dtype == pl.String and layout.score not in (layout.id, *layout.groups):
        scores = pl.Series(layout.score, candidates.scores[ranked.rows])
        are_whole = texts.str.contains(r"^-?[0-9]{1,15}$").all()
        rows = rows.with_columns(scores.cast(pl.Int64) if are_whole else scores)
    return with_added(rows, added)


def run_to_write(candidates: Candidates, ranked: Ranked) -> pl.DataFrame:
    """The ranked rows as a TREC run."""
    id_column_of(candidates)
    queries = (
        candidates.groups.str.replace_all(", ", ",") if len(candidates.group_keys) > 1 else candidates.groups
    )
    return as_run(
        queries.replace("", "1").gather(owners_of(ranked.offsets)),
        candidates.ids.gather(candidates.id_numbers[ranked.rows]),
        pl.Series(places(ranked.offsets) + 1),
    )

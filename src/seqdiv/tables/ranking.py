"""Rank the lists of a table, with pinned and seen items given by id."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import polars as pl

from seqdiv.core.options import Options
from seqdiv.core.ranking import Ranked, rank_lists
from seqdiv.errors import InputError
from seqdiv.offsets import places
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.columns import unused_name

ADDED_COLUMNS = ("rank", "reach", "gain")


def table_options(lower_is_better: bool, **options: Any) -> Options:
    """`Options.checked`, with `score_range` turned round if the scores will be negated."""
    checked = Options.checked(**options)
    if not lower_is_better:
        return checked
    continuation = options.get("continuation")
    if callable(continuation) or (isinstance(continuation, str) and continuation == "given"):
        raise InputError(
            "Lower scores cannot be better when the continuation is 'given' or a model, which read higher "
            "scores as better. Use a range such as 'full'."
        )
    if options.get("score_range") is None:
        return checked
    low, high = options["score_range"]
    return Options.checked(**{**options, "score_range": (-high, -low)})


def rank_candidates(
    candidates: Candidates,
    options: Options,
    *,
    threads: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> Ranked:
    """`rank_lists` for a table."""
    return rank_lists(
        candidates.lists, options, candidates.pinned, candidates.seen, threads=threads, progress=progress
    )


def added_columns(ranked: Ranked) -> dict[str, np.ndarray]:
    """What ranking adds to each row that it returns."""
    return {"rank": places(ranked.offsets) + 1, "reach": ranked.reach, "gain": ranked.gains}


def renamed_columns(columns: Collection[object]) -> dict[str, str]:
    """New names for the input's own `rank`, `reach` and `gain`, which must not be overwritten."""
    taken = [str(column) for column in columns]
    renamed: dict[str, str] = {}
    for column in [column for column in taken if column.casefold() in ADDED_COLUMNS]:
        renamed[column] = unused_name(f"old_{column}", [*taken, *renamed.values()])
    return renamed


def ranked_frame(candidates: Candidates, ranked: Ranked) -> pl.DataFrame:
    """The table's rows in their new order, with the added columns."""
    frame = candidates.table.frame[candidates.rows[ranked.rows]]
    return frame.rename(renamed_columns(frame.columns)).with_columns(**added_columns(ranked))


def with_numeric_scores(frame: pl.DataFrame, candidates: Candidates, ranked: Ranked) -> pl.DataFrame:
    """Put the scores as they were understood in place of text such as "4,5", for writing to a file."""
    column = candidates.score_column
    if candidates.table.frame[column].dtype != pl.String or column in (
        candidates.id_column,
        candidates.group_column,
    ):
        return frame
    scores = pl.Series(
        renamed_columns(candidates.table.frame.columns).get(column, column), candidates.scores[ranked.rows]
    )
    are_whole = candidates.table.frame[column].str.contains(r"^-?[0-9]{1,15}$").all()
    return frame.with_columns(scores.cast(pl.Int64) if are_whole else scores)

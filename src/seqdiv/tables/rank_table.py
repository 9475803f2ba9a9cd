"""Rank the lists in a data frame."""

from collections.abc import Iterable
from typing import Any, Literal, TypeVar

import narwhals as nw
from numpy.typing import ArrayLike

from seqdiv.tables.arguments import candidates_of
from seqdiv.tables.dataframes import as_frame
from seqdiv.tables.ranking import added_columns, rank_candidates, renamed_columns, table_options

Frame = TypeVar("Frame")


def rank_table(
    frame: Frame,
    k: int | None = None,
    *,
    items: Any = None,
    embeddings: ArrayLike | None = None,
    group: str | None = None,
    id: str | None = None,
    score: str | None = None,
    categories: str | None = None,
    embedding: str | None = None,
    metric: Literal["cosine", "euclidean"] | None = None,
    lower_is_better: bool = False,
    continuation: Any = "full",
    score_range: tuple[float, float] | None = None,
    method: Any = "auto",
    objective: str = "sum",
    diversity: float | None = None,
    pinned: Iterable[Any] = (),
    seen: Iterable[Any] = (),
    seed: int = 0,
    threads: int | None = None,
) -> Frame:
    """Rank each group's rows in a pandas, Polars or Arrow table with a row for each (group, item, score).

    Columns with usual names are found in any letter case. The options from `continuation` to `seed` are
    those of `rank`, except that `pinned` and `seen` hold ids.

    Args:
        frame: The candidates. Lists may differ in length, and their rows may lie anywhere.
        k: How many rows to keep for each group; by default all.
        items: A table with a row for each id, which holds the categories or embeddings.
        embeddings: A matrix with a row for each row of `items`, or else of `frame`.
        group: The column that parts the lists, such as the user or query; "" for a single list.
        id: The column of item ids.
        score: The column of scores.
        categories: The column of categories: lists of labels, or text such as "Drama|Comedy".
        embedding: The column of vectors.
        metric: The distance between embeddings; by default "cosine".
        lower_is_better: Whether the scores are distances or ranks.
        pinned: Ids that open each list that holds them, or a table of groups and ids.
        seen: Ids shown before, or a table of groups and ids, such as the previous page.
        threads: How many threads to use; by default one for each core.

    Returns:
        A table of the same kind: the chosen rows in order, with `rank` (from 1), `reach` and `gain`.
        Groups keep their order of first appearance. An input column `rank` becomes `old_rank`.

    Raises:
        InputError: A column is missing or ambiguous, or a row is unusable. Rows count from 0.
    """
    options = table_options(
        lower_is_better,
        k=k,
        continuation=continuation,
        score_range=score_range,
        method=method,
        objective=objective,
        diversity=diversity,
        seed=seed,
    )
    candidates = candidates_of(
        frame,
        options,
        items=items,
        embeddings=embeddings,
        pinned=pinned,
        seen=seen,
        group=group,
        id=id,
        score=score,
        categories=categories,
        embedding=embedding,
        metric=metric,
        lower_is_better=lower_is_better,
    )
    ranked = rank_candidates(candidates, options, threads=threads)

    rows = as_frame(frame, "frame")[candidates.rows[ranked.rows], :]
    added = [
        nw.new_series(name, values, backend=rows.implementation)
        for name, values in added_columns(ranked).items()
    ]
    return rows.rename(renamed_columns(rows.columns)).with_columns(added).to_native()

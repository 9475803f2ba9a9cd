"""Rank the lists in a data frame."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeVar

import polars as pl
from numpy.typing import ArrayLike

from seqdiv.core.options import Continuation, MethodChoice, Objective
from seqdiv.core.rules import Rule
from seqdiv.tables.arguments import candidates_of, settings_in
from seqdiv.tables.dataframes import collected
from seqdiv.tables.rank_rows import added_columns, rank_candidates
from seqdiv.tables.results import native_rows
from seqdiv.tables.schema.columns import Names

Frame = TypeVar("Frame")


def rank_table(
    frame: Frame,
    k: int | None = None,
    *,
    items: Any = None,
    embeddings: ArrayLike | None = None,
    group: Names = None,
    id: str | None = None,
    item_id: str | None = None,
    score: str | None = None,
    categories: Names = None,
    embedding: Names = None,
    metric: Literal["cosine", "euclidean", "hamming"] | None = None,
    text: Names = None,
    aspects: Names = None,
    aspect_weights: Names | Sequence[float] = None,
    aspects_given: bool = False,
    mix: Mapping[str, float] | None = None,
    missing_items: Literal["error", "keep", "drop"] = "error",
    lower_is_better: bool | None = None,
    continuation: Continuation | None = None,
    score_range: tuple[float, float] | None = None,
    method: MethodChoice = "auto",
    objective: Objective | None = None,
    diversity: float | None = None,
    rules: Iterable[Rule] | Rule = (),
    pinned: Iterable[Any] = (),
    seen: Iterable[Any] = (),
    seed: int = 0,
    threads: int | None = None,
) -> Frame:
    """Rank each group's rows in a table with a row for each item of each list, or with a list in each row.

    Columns with usual names are found in any letter case, and a guess gets an `InputWarning`. An argument
    for several columns takes a name, a list of names or a pattern such as "genre_*". The options from
    `lower_is_better` to `seed` are those of `rank`, but with ids for indices and columns for arrays.

    Args:
        frame: A table of pandas, Polars (also lazy) or Arrow, a DuckDB relation or any other Arrow stream,
            or a list of dicts. Lists may differ in length, and their rows may lie anywhere.
        k: How many rows to keep for each group; by default all.
        items: A table with a row for each id, which may hold the features and what the rules go by.
        embeddings: A matrix with a row for each row of `items`, or else of `frame`.
        group: The columns that part the lists, such as the user or query; "" for a single list.
        id: The column of item ids. None is needed unless something is looked up by id.
        item_id: The column of `items` that holds these ids.
        score: The column of scores.
        categories: The columns of categories: lists, text such as "Drama|Comedy", or a 0/1 column for
            each. "" means that the items have no features: the order is by score, under the rules.
        embedding: The column of vectors, or a column for each dimension.
        metric: The distance between embeddings; by default "cosine".
        text: The columns of text, compared as by `Texts`.
        aspects: A column of scores for each aspect, or one column of lists, as for `Aspects`.
        aspect_weights: A number for each aspect, or columns of `frame` that hold each list's own.
        aspects_given: The aspects' scores are chances, from 0 to 1.
        mix: The weights of several kinds, such as {"embedding": 0.7, "categories": 0.3}; by default equal.
        missing_items: Whether a row that `items` lacks is an "error", or to "keep" or "drop" it.
        rules: Such as `[AtMost(2, per="author")]`. `AtLeast` takes a column of flags, or "column:label".
        pinned: Ids that open each list that holds them, or a table of groups and ids.
        seen: Ids shown before, or a table of groups and ids, such as the previous page.
        threads: How many threads to use; by default one for each core.

    Returns:
        The chosen rows in order, with `rank` (from 1), `reach` and `gain`, and under rules `broken`: the
        positions in `rules` of those that the row's list breaks. The table is of the same kind, but an Arrow
        table for a stream. Groups keep their order of first appearance. An input's `rank` becomes `old_rank`.

    Raises:
        InputError: A column is missing or ambiguous, or a row is unusable. Rows count from 0.
    """
    options, columns = settings_in(locals())
    native = collected(frame, "frame")
    candidates = candidates_of(
        native, options, items=items, embeddings=embeddings, pinned=pinned, seen=seen, **columns
    )
    ranked = rank_candidates(candidates, options, threads=threads)
    result = native_rows(native, candidates, ranked.rows, added_columns(ranked))
    return result.lazy() if isinstance(frame, pl.LazyFrame) else result

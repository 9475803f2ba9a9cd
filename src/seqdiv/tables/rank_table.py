"""`rank_table`, and how the arguments of such a call become `Candidates`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any, Literal, TypeVar

import polars as pl
from numpy.typing import ArrayLike

from seqdiv.checks import real_array
from seqdiv.core.options import Continuation, MethodChoice, Objective, Options
from seqdiv.core.ranker_model import RankerModel
from seqdiv.core.rules import Rule
from seqdiv.errors import InputError
from seqdiv.tables.build_lists import find_candidates
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.cells.python_values import as_keys
from seqdiv.tables.dataframes import as_table, collected, is_frame, native_rows
from seqdiv.tables.ids.pinned_seen import Ids, with_pinned_and_seen
from seqdiv.tables.rank_rows import added_columns, rank_candidates
from seqdiv.tables.schema.columns import Columns, Names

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
    drop_unscored: bool = False,
    label_separator: str | Mapping[str, str] | None = None,
    wide: Literal["scores", "ids"] | None = None,
    lower_is_better: bool | None = None,
    continuation: Continuation | None = None,
    score_range: tuple[float, float] | None = None,
    method: MethodChoice = "auto",
    objective: Objective | None = None,
    diversity: float | None = None,
    window: int | None = None,
    model: RankerModel | None = None,
    rules: Iterable[Rule] | Rule = (),
    pinned: Iterable[Any] = (),
    seen: Iterable[Any] = (),
    seed: int = 0,
    threads: int | None = None,
) -> Frame:
    """Rank each group's rows in a table with a row for each item of each list, or with a list in each row.

    Columns with usual names are found in any letter case, and a guess gets an `InputWarning`. An argument
    for several columns takes a name, a list of names or a pattern such as "genre_*". A dotted name reaches
    a nested field. The options from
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
        score: The column of scores. Without one, or with "", the order is that of a rank column or the rows.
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
        drop_unscored: Leave out the rows whose score is empty, which are otherwise an error.
        label_separator: What parts the values in a cell, such as "/"; or for some columns, {"artists": ","}.
        wide: The table has a row for each list, and a column of "scores" for each item or of "ids" for
            each rank. An item table usually shows that by itself.
        rules: Such as `[AtMost(2, per="author")]`. `AtLeast` takes a column of flags, or "column:label".
        pinned: Ids that open each list that holds them, or a table of groups and ids.
        seen: Ids shown before, oldest first; or a table of groups and ids, such as the earlier pages.
        threads: How many threads to use; by default one for each core.

    Returns:
        The chosen rows in order, with `rank` (from 1), `reach` and `gain`, and under rules `broken`: the
        positions in `rules` of those that the row's list breaks. The table is of the same kind, but an Arrow
        table for a stream. Groups keep their order of first appearance. An input's `rank` becomes `old_rank`.

    Raises:
        InputError: A column is missing or ambiguous, or a row is unusable. Rows count from 0.
    """
    options, names = Options.among(locals()), Columns.among(locals())
    native = collected(frame, "frame")
    candidates = candidates_of(
        native, options, items=items, embeddings=embeddings, pinned=pinned, seen=seen, **vars(names)
    )
    ranked = rank_candidates(candidates, options, threads=threads)
    result = native_rows(native, candidates, ranked.rows, added_columns(ranked))
    return result.lazy() if isinstance(frame, pl.LazyFrame) else result


def candidates_of(
    frame: Any,
    options: Options,
    *,
    items: Any = None,
    embeddings: ArrayLike | None = None,
    pinned: Iterable[Any] = (),
    seen: Iterable[Any] = (),
    **columns: Any,
) -> Candidates:
    """Read a data frame. The arguments are those of `rank_table`; `columns` make `Columns`."""
    known = [field.name for field in fields(Columns)]
    if unknown := sorted(columns.keys() - set(known)):
        raise InputError(f"{unknown[0]}= is not an option. Those for reading a table are {', '.join(known)}.")
    names = Columns(**columns)
    candidates = find_candidates(
        as_table(frame, "frame", names.given()),
        names,
        options,
        items=None if items is None else as_table(items, "items", names.given()),
        vectors=None if embeddings is None else real_array(embeddings, "embeddings", 2),
    )
    return with_pinned_and_seen(
        candidates, pinned=[checked_ids(pinned, "pinned")], seen=[checked_ids(seen, "seen")]
    )


def checked_ids(ids: Any, name: str) -> Ids:
    """The argument `pinned` or `seen`: a table of groups and ids, or ids of any type."""
    if not is_frame(ids):
        if isinstance(ids, str | bytes | Mapping) or not isinstance(ids, Iterable):
            raise InputError(f"{name} must be a list of ids, or a table of groups and ids; got {ids!r:.40}.")
        ids = sorted(ids, key=str) if isinstance(ids, set | frozenset) else list(ids)
    return as_table(ids, name) if is_frame(ids) else as_keys(ids, name)

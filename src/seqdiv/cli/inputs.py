"""Load the files that a command was given, and tell the user what was guessed on the way."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from seqdiv.cli.terminal import note, progress

if TYPE_CHECKING:
    from seqdiv.core.options import Options
    from seqdiv.files.table import Table
    from seqdiv.tables.candidates import Candidates


def load_table(file: str | Path, *, expect: Iterable[str] = (), encoding: str | None = None) -> "Table":
    """`read_table`, with progress, and with the reader's notes on standard error."""
    from seqdiv.files.reading import read_table

    with progress(f"Reading {file}"):
        table = read_table(file, expect=expect, encoding=encoding)
    for message in table.notes:
        note(message)
    return table


def load_candidates(
    file: str,
    options: "Options",
    *,
    items: str | None,
    embeddings: Path | None,
    encoding: str | None,
    group: str | None,
    id: str | None,
    score: str | None,
    categories: str | None,
    embedding: str | None,
    metric: str | None,
    lower_is_better: bool,
) -> "Candidates":
    """Read and check any input that `seqdiv rank` takes. The arguments are the `flags` of the same names.

    Make the `options` with `seqdiv.tables.ranking.table_options(lower_is_better, ...)`.
    """
    from seqdiv.files.reading import read_vectors
    from seqdiv.tables.candidates import find_candidates
    from seqdiv.tables.cautions import cautions
    from seqdiv.tables.columns import Columns

    names = Columns(group, id, score, categories, embedding)
    table = load_table(file, expect=names.given(), encoding=encoding)
    item_table = None if items is None else load_table(items, expect=names.given(), encoding=encoding)
    vectors = None if embeddings is None else read_vectors(embeddings)
    with progress("Checking the rows"):
        candidates = find_candidates(
            table, names, items=item_table, vectors=vectors, metric=metric, lower_is_better=lower_is_better
        )
    for message in cautions(candidates, names, options, lower_is_better):
        note(message)
    return candidates

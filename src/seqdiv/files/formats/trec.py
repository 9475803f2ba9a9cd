"""TREC run files: `query Q0 document rank score run`, with no header."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.limits import check_cells
from seqdiv.files.table import Table, first_true, quoted

_COLUMNS = ("qid", "Q0", "docno", "rank", "score", "run")
_FIRST_LINE = re.compile(
    rb"\s*+\S+[ \t]+(?:[Qq]?0|1)[ \t]+\S+[ \t]+\d+[ \t]+[-+.\deE]+[ \t]+\S+[ \t]*(?:\n|$)"
)


def is_run(text: bytes) -> bool:
    """Whether a text starts like a run file."""
    return _FIRST_LINE.match(text) is not None


def read_run(text: bytes, source: str) -> Table:
    """Read every field as text."""
    lines = text.count(b"\n")
    check_cells(lines, len(_COLUMNS), len(text) - lines, source)
    return read_fields(text.decode().split("\n"), source, _COLUMNS, f"a TREC run has 6: {' '.join(_COLUMNS)}")


def read_fields(lines: list[str], source: str, columns: Sequence[str], expected: str) -> Table:
    """Split lines at spaces. `expected` ends the message for a line with another number of fields."""
    fields = pl.Series(lines, dtype=pl.String).str.extract_all(r"\S+")
    filled = fields.list.len() > 0
    fields = fields.filter(filled)
    frame = pl.DataFrame({name: fields.list.get(at, null_on_oob=True) for at, name in enumerate(columns)})
    table = Table(frame, source, np.flatnonzero(filled.to_numpy()) + 1, unit="line")
    if (row := first_true(fields.list.len() != len(columns))) is not None:
        raise table.error(row, f"{len(fields[row])} fields, but {expected}.")
    return table


def as_run(queries: pl.Series, documents: pl.Series, ranks: pl.Series) -> pl.DataFrame:
    """The six fields for ranked rows. Scores fall strictly, because evaluators sort by score."""
    for names in (queries, documents):
        if (row := first_true(names.str.contains(r"\s"))) is not None:
            raise InputError(
                f"A TREC run cannot hold {quoted(names[row])}, which has a space in it. "
                "Use other ids, or another output format."
            )
    run = pl.DataFrame({"qid": queries, "docno": documents, "rank": ranks})
    score = pl.col("rank").max() + 1 - pl.col("rank")
    return run.with_columns(Q0=pl.lit("Q0"), score=score, run=pl.lit("seqdiv")).select(_COLUMNS)

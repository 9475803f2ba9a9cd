"""The flags that say what to read and how, which `rank`, `evaluate` and `compare` share."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from seqdiv.cli import flags
from seqdiv.cli.terminal import note, progress

if TYPE_CHECKING:
    from seqdiv.core.options import Options
    from seqdiv.files.table import Table
    from seqdiv.tables.candidates import Candidates
    from seqdiv.tables.columns import Columns

File = Annotated[
    str,
    Argument(
        metavar="FILE",
        help="CSV, TSV, JSON, JSON Lines, TREC run (also gzipped), Parquet, xlsx; - for standard input.",
    ),
]
Items = Annotated[
    str | None, Option("--items", metavar="FILE", help="A table of categories or embeddings, joined by id.")
]
EmbeddingFile = Annotated[
    Path | None,
    Option(
        "--embedding-file",
        "--embeddings",
        metavar="FILE",
        help="A .npy with a vector for each row of --items, or of FILE.",
    ),
]
Group = Annotated[
    str | None, Option("--group", metavar="COLUMN", help="The user or query of a row; '' for a single list.")
]
Id = Annotated[str | None, Option("--id", metavar="COLUMN", help="The item's id.")]
Categories = Annotated[str | None, Option("--categories", metavar="COLUMN", help="The item's categories.")]
EmbeddingColumn = Annotated[
    str | None, Option("--embedding-column", "--embedding", metavar="COLUMN", help="The item's vector.")
]
Metric = Annotated[
    str | None, Option("--metric", metavar="NAME", help="For embeddings: cosine (the default) or euclidean.")
]
LowerIsBetter = Annotated[bool, Option("--lower-is-better", help="The scores are distances or ranks.")]


@dataclass(frozen=True)
class InputFlags:
    """The files to read, and under the names of `Columns`, how to find the lists in them."""

    file: File
    items: Items = None
    embeddings: EmbeddingFile = None
    encoding: flags.Encoding = None
    group: Group = None
    id: Id = None
    score: flags.Score = None
    categories: Categories = None
    embedding: EmbeddingColumn = None
    metric: Metric = None
    lower_is_better: LowerIsBetter = False

    def paths(self) -> list[str | Path | None]:
        """The files that are read, for `protect_inputs`."""
        return [self.file, self.items, self.embeddings]

    def columns(self) -> "Columns":
        from seqdiv.tables.columns import Columns

        return Columns(**{field.name: getattr(self, field.name) for field in fields(Columns)})

    def table(self, file: str | Path, expect: Iterable[str] = ()) -> "Table":
        """Read one file, such as an earlier page. `expect` are column names beyond those of the flags."""
        return load_table(file, expect=[*self.columns().given(), *expect], encoding=self.encoding)

    def candidates(self, options: "Options") -> "Candidates":
        """Read and check the lists."""
        from seqdiv.files.reading import read_vectors
        from seqdiv.tables.candidates import find_candidates
        from seqdiv.tables.cautions import cautions

        table = self.table(self.file)
        items = None if self.items is None else self.table(self.items)
        vectors = None if self.embeddings is None else read_vectors(self.embeddings)
        with progress("Checking the rows"):
            candidates = find_candidates(table, self.columns(), items=items, vectors=vectors)
        for message in cautions(candidates, self.columns(), options):
            note(message)
        return candidates


def load_table(file: str | Path, *, expect: Iterable[str] = (), encoding: str | None = None) -> "Table":
    """`read_table`, with progress, and with the reader's notes on standard error."""
    from seqdiv.files.reading import read_table

    with progress(f"Reading {file}"):
        table = read_table(file, expect=expect, encoding=encoding)
    for message in table.notes:
        note(message)
    return table

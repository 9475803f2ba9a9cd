"""The flags that say what to read and how, which `rank`, `evaluate` and `compare` share."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from seqdiv.cli import flags
from seqdiv.cli.parsing import parse_mix, parse_separators, parse_weights
from seqdiv.cli.terminal import progress
from seqdiv.errors import InputError, warn

if TYPE_CHECKING:
    from seqdiv.core.options import Options
    from seqdiv.files.table import Table
    from seqdiv.tables.candidates import Candidates
    from seqdiv.tables.schema.columns import Columns

File = Annotated[
    str,
    Argument(
        metavar="FILE",
        help="CSV, TSV, JSON, JSON Lines, TREC run (also gzipped), Parquet or xlsx; a folder or a quoted "
        "pattern of such files; - for standard input.",
    ),
]
Items = Annotated[
    str | None, Option("--items", metavar="FILE", help="A table that describes the items, joined by id.")
]
EmbeddingFile = Annotated[
    Path | None,
    flags.feature(
        "--embedding-file",
        "--embeddings",
        metavar="FILE",
        help="A .npy with a vector for each row of --items, or of FILE.",
    ),
]
ItemColumns = Annotated[
    str | None,
    flags.reading("--item-columns", metavar="NAMES", help="As --columns, for the file after --items."),
]
Group = Annotated[
    list[str] | None,
    flags.column("--group", metavar="COLUMNS", help="The user or query of a row; '' for a single list."),
]
Id = Annotated[str | None, flags.column("--id", metavar="COLUMN", help="The item's id.")]
ItemId = Annotated[
    str | None, flags.column("--item-id", metavar="COLUMN", help="The id in the file after --items.")
]
MissingItems = Annotated[
    str,
    flags.reading(
        "--missing-items", metavar="WHAT", help="For a row that --items lacks: error, keep or drop."
    ),
]
Categories = Annotated[
    list[str] | None,
    flags.feature(
        "--categories", metavar="COLUMNS", help="The item's categories: a column, a,b or 'genre_*'."
    ),
]
EmbeddingColumn = Annotated[
    list[str] | None,
    flags.feature(
        "--embedding-column",
        "--embedding",
        metavar="COLUMNS",
        help="The item's vector, or its parts: 'dim_*'.",
    ),
]
Metric = Annotated[
    str | None,
    flags.feature(
        "--metric", metavar="NAME", help="For embeddings: cosine, euclidean or hamming. Default: cosine."
    ),
]
Text = Annotated[list[str] | None, flags.feature("--text", metavar="COLUMNS", help="The item's text.")]
Aspects = Annotated[
    list[str] | None,
    flags.feature("--aspects", metavar="COLUMNS", help="The item's score for each aspect: 'q_*'."),
]
AspectWeights = Annotated[
    str | None,
    flags.feature("--aspect-weights", metavar="LIST", help="How much each counts: 2,1,1 or columns."),
]
AspectsGiven = Annotated[
    bool, flags.feature("--aspects-given", help="The aspects' scores are chances, from 0 to 1.")
]
Mix = Annotated[
    str | None,
    flags.feature(
        "--mix", metavar="WEIGHTS", help="Of several kinds: embedding=0.7,categories=0.3. Default: equal."
    ),
]
DropUnscored = Annotated[
    bool, flags.reading("--drop-unscored", help="Leave out the rows with an empty score.")
]
LabelSeparator = Annotated[
    list[str] | None,
    flags.reading(
        "--label-separator",
        metavar="[COLUMN=]TEXT",
        help="What parts the values in a cell, such as / or 'artists=,'. "
        "Default: | or ; and in categories also a comma.",
    ),
]
Wide = Annotated[
    str | None,
    flags.reading(
        "--wide",
        metavar="CELLS",
        help="A row for each list: scores (a column for each item) or ids (a column for each rank). "
        "Default: detected from --items.",
    ),
]


@dataclass(frozen=True)
class InputFlags:
    """The files to read, and under the names of `Columns`, how to find the lists in them."""

    file: File
    items: Items = None
    embeddings: EmbeddingFile = None
    encoding: flags.Encoding = None
    header: flags.Header = None
    item_header: ItemColumns = None
    group: Group = None
    id: Id = None
    item_id: ItemId = None
    missing_items: MissingItems = "error"
    score: flags.Score = None
    categories: Categories = None
    embedding: EmbeddingColumn = None
    metric: Metric = None
    text: Text = None
    aspects: Aspects = None
    aspect_weights: AspectWeights = None
    aspects_given: AspectsGiven = False
    mix: Mix = None
    drop_unscored: DropUnscored = False
    label_separator: LabelSeparator = None
    wide: Wide = None

    def paths(self) -> list[str | Path | None]:
        """The files that are read, for `protect_inputs`."""
        return [self.file, self.items, self.embeddings]

    def columns(self) -> "Columns":
        from seqdiv.tables.schema.columns import Columns

        typed: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(Columns)}
        typed |= {"aspect_weights": parse_weights(self.aspect_weights), "mix": parse_mix(self.mix)}
        typed["label_separator"] = parse_separators(self.label_separator)
        return Columns(**typed)

    def table(self, file: str | Path, expect: Iterable[str | None] = ()) -> "Table":
        """Read a further file, such as an earlier page. `expect` are more names of columns."""
        return load_table(file, self.columns(), self.encoding, expect=expect, kind="pairs")

    def candidates(self, options: "Options") -> "Candidates":
        """Read and check the lists."""
        from seqdiv.files.reading import read_vectors
        from seqdiv.tables.build_lists import find_candidates

        if self.item_header and self.items is None:
            raise InputError("--item-columns names the columns of an item table, so it needs --items.")
        names, items = self.columns(), None
        expect = [rule.column for rule in options.rules]
        table = load_table(self.file, names, self.encoding, expect=expect, header=("columns", self.header))
        if self.items is not None:
            items = load_table(
                self.items,
                names,
                self.encoding,
                expect=expect,
                header=("item_columns", self.item_header),
                kind="items",
            )
        vectors = None if self.embeddings is None else read_vectors(self.embeddings)
        with progress("Checking the rows"):
            return find_candidates(table, names, options, items=items, vectors=vectors)


def load_table(
    file: str | Path,
    names: "Columns",
    encoding: str | None,
    *,
    expect: Iterable[str | None] = (),
    header: tuple[str | None, str | None] = (None, None),
    kind: str = "lists",
) -> "Table":
    """`read_table`, with progress and notes. `header` is the option that names the columns, and its value."""
    from seqdiv.files.reading import read_table

    option, text = header
    columns = [name.strip() for name in text.split(",")] if text else []
    with progress(f"Reading {file}"):
        table = read_table(
            file, **names.hints(filter(None, expect), kind), columns=columns, encoding=encoding
        )
    for message in table.notes:
        warn(message)
    return replace(table, header_option=table.header_option and option)

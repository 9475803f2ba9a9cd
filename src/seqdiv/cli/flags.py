"""The arguments and options that commands share, as types for their parameters.

A command writes `group: flags.Group = None`. `parsing` turns the texts into what the library takes.
"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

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
Embeddings = Annotated[
    Path | None,
    Option("--embeddings", metavar="FILE", help="A .npy with a vector for each row of --items, or of FILE."),
]
Encoding = Annotated[
    str | None, Option("--encoding", metavar="NAME", help="Of text files, such as cp1251. Default: detected.")
]

Group = Annotated[
    str | None, Option("--group", metavar="COLUMN", help="The user or query of a row; '' for a single list.")
]
Id = Annotated[str | None, Option("--id", metavar="COLUMN", help="The item's id.")]
Score = Annotated[str | None, Option("--score", metavar="COLUMN", help="The item's score.")]
Categories = Annotated[str | None, Option("--categories", metavar="COLUMN", help="The item's categories.")]
Embedding = Annotated[str | None, Option("--embedding", metavar="COLUMN", help="The item's vector.")]
Metric = Annotated[
    str | None, Option("--metric", metavar="NAME", help="For embeddings: cosine (the default) or euclidean.")
]
LowerIsBetter = Annotated[bool, Option("--lower-is-better", help="The scores are distances or ranks.")]

K = Annotated[int | None, Option("-k", metavar="N", help="Items to keep in each list. Default: all.")]
Continuation = Annotated[
    str,
    Option(
        "--continuation",
        metavar="RANGE",
        help="How scores become the chance of reading on: small, medium, large, full, LOW,HIGH, "
        "given, or a model.json from 'seqdiv fit'.",
    ),
]
ScoreRange = Annotated[
    str | None,
    Option("--score-range", metavar="LOW,HIGH", help="The scores' scale. Default: each list's own."),
]
Objective = Annotated[str, Option("--objective", metavar="NAME", help="sum, coverage or novelty.")]
Seed = Annotated[int, Option("--seed", metavar="N", help="For the methods random and explore.")]
Threads = Annotated[int | None, Option("--threads", metavar="N", help="Default: one for each core.")]

Output = Annotated[
    Path | None, Option("-o", "--output", metavar="FILE", help="Write here, in the format of its ending.")
]
EscapeFormulas = Annotated[
    bool, Option("--escape-formulas", help="In CSV and TSV, keep cells such as =A1 as text in spreadsheets.")
]
Format = Annotated[
    str | None,
    Option("--format", metavar="NAME", help="csv, tsv, parquet, jsonl or trec, whatever the ending."),
]

"""Single flags that commands share, as types for their parameters. A command writes `k: flags.K = None`."""

import shlex
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

HEADINGS = (
    "Columns (found by their usual names unless you give them)",
    "What makes items alike",
    "What a good list is",
    "Rules (those typed first win)",
    "Pinned and seen items",
    "Scores",
    "Reading files",
    "Output",
    "Method",
)
"""The sections of a command's help, in order. A flag without one comes first."""

column, feature, goal, rule, page, scale, reading, writing, method = (
    partial(Option, rich_help_panel=heading) for heading in HEADINGS
)

Encoding = Annotated[
    str | None,
    reading("--encoding", metavar="NAME", help="Of text files, such as cp1251. Default: detected."),
]
Header = Annotated[
    str | None,
    reading("--columns", metavar="NAMES", help="Names for a file without a header: user,id,score."),
]
Score = Annotated[
    str | None,
    column("--score", metavar="COLUMN", help="The item's score; '' to go by the order of the rows."),
]

K = Annotated[int | None, Option("-k", metavar="N", help="Items to keep in each list. Default: all.")]
Window = Annotated[
    int | None,
    goal("--window", metavar="N", help="Compare an item only with the N-1 before it, seen ones included."),
]
Seed = Annotated[int, method("--seed", metavar="N", help="For the methods random and explore.")]
Threads = Annotated[int | None, method("--threads", metavar="N", help="Default: one for each core.")]

Output = Annotated[
    Path | None, Option("-o", "--output", metavar="FILE", help="Write here, in the format of its ending.")
]
EscapeFormulas = Annotated[
    bool, writing("--escape-formulas", help="In CSV and TSV, keep cells such as =A1 as text in spreadsheets.")
]
Format = Annotated[
    str | None,
    writing(
        "--format",
        metavar="NAME",
        help="csv, tsv, parquet, jsonl, trec, or table for what a terminal shows. "
        "Default: by the ending of -o; in a pipe, csv.",
    ),
]

# What other tools call a flag: ours, and how it differs.
OUR_FLAGS = dict.fromkeys(("k", "top", "topk", "top-k", "top-n", "similarity-top-k", "limit"), ("-k", "")) | {
    name: ("--diversity", f", which runs the other way: 1 minus your {name}")
    for name in ("lambda", "lambda-mult", "lambda-threshold", "mmr-threshold")
}
OUR_FLAGS |= dict.fromkeys(
    ("sep", "separator", "delimiter"),
    ("--label-separator", " within cells; that between columns is detected"),
)

_NAMED_OTHERWISE = {
    "k": "-k",
    "output": "-o",
    "embedding": "--embedding-column",
    "embeddings": "--embedding-file",
    "header": "--columns",
    "item_header": "--item-columns",
    "no_lower_is_better": "--higher-is-better",
}


def as_flag(name: str, value: str | None = None) -> str:
    """Spell the option that Python calls `name` for the command line."""
    flag = _NAMED_OTHERWISE.get(name, f"--{name.replace('_', '-')}")
    return flag if value is None else f"{flag} {shell_word(value)}"


def shell_word(text: str) -> str:
    """Quote a value for the user's shell. In cmd.exe, single quotes hold nothing together."""
    return subprocess.list2cmdline([text]) if sys.platform == "win32" and " " in text else shlex.quote(text)

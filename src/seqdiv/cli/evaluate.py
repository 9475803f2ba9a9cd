"""`seqdiv evaluate`."""

import sys
from typing import TYPE_CHECKING, Annotated

from typer import Option

from seqdiv.cli import flags
from seqdiv.cli.inputs import load_candidates, load_table
from seqdiv.cli.parsing import parse_continuation, parse_pair
from seqdiv.cli.terminal import note, print_table, progress
from seqdiv.errors import InputError

if TYPE_CHECKING:
    import polars as pl

_LISTS_SHOWN = 10

K = Annotated[int | None, Option("-k", metavar="N", help="Measure each list's first N items. Default: all.")]
Rank = Annotated[str | None, Option("--rank", metavar="COLUMN", help="The place of a row in its list.")]
ByScore = Annotated[bool, Option("--by-score", help="Measure the order by score instead.")]
History = Annotated[
    str | None, Option(metavar="FILE", help="The items that each user knows, for expected_serendipity.")
]
Overall = Annotated[bool, Option("--overall", help="Give only the means over all lists.")]
Format = Annotated[str | None, Option("--format", metavar="NAME", help="csv, tsv, parquet or jsonl.")]


def command(
    file: flags.File,
    k: K = None,
    rank: Rank = None,
    by_score: ByScore = False,
    history: History = None,
    overall: Overall = False,
    output: flags.Output = None,
    form: Format = None,
    escape_formulas: flags.EscapeFormulas = False,
    items: flags.Items = None,
    embeddings: flags.Embeddings = None,
    encoding: flags.Encoding = None,
    group: flags.Group = None,
    id: flags.Id = None,
    score: flags.Score = None,
    categories: flags.Categories = None,
    embedding: flags.Embedding = None,
    metric: flags.Metric = None,
    lower_is_better: flags.LowerIsBetter = False,
    continuation: flags.Continuation = "full",
    score_range: flags.ScoreRange = None,
) -> None:
    """Measure the rankings in a file, from any system.

    The order is that of the rank column, or else of the rows. A terminal shows the first lists and the
    means. Piped, or with -o, the result has a row for each list.
    """
    from seqdiv.files.writing import output_format, write_table
    from seqdiv.tables.cautions import cautions_for_measuring
    from seqdiv.tables.evaluating import existing_order, measure_order, metrics_frame
    from seqdiv.tables.ranking import table_options

    for_a_person = output is None and form is None and sys.stdout.isatty()
    form = output_format(output, form, escape_formulas=escape_formulas)
    if form == "trec":
        raise InputError("A TREC run holds rankings, not metrics. Choose csv, tsv, parquet or jsonl.")
    options = table_options(
        lower_is_better,
        k=k,
        continuation=parse_continuation(continuation),
        score_range=parse_pair(score_range, "--score-range"),
    )
    candidates = load_candidates(
        file,
        options,
        items=items,
        embeddings=embeddings,
        encoding=encoding,
        group=group,
        id=id,
        score=score,
        categories=categories,
        embedding=embedding,
        metric=metric,
        lower_is_better=lower_is_better,
    )
    if len(candidates.groups) == 0:
        raise InputError(f"{candidates.table.source} has no rows to measure.")
    for message in cautions_for_measuring(candidates, options):
        note(message)
    known = None
    if history is not None:
        known = load_table(history, expect=[group or "", candidates.id_column], encoding=encoding)

    with progress("Measuring"):
        order, how = existing_order(candidates, rank, by_score)
        metrics = measure_order(candidates, options, order, known)
    frame = metrics_frame(candidates, metrics)
    means = frame.select(list(metrics)).mean()
    if not for_a_person:
        write_table(means if overall else frame, output, form, escape_formulas=escape_formulas)
        return
    if candidates.group_column and not overall:
        _print_lists(frame)
    print_table(
        ["metric", f"mean of {len(frame):,} lists" if len(frame) > 1 else "value"],
        [[name, f"{mean:.4f}"] for name, mean in means.row(0, named=True).items()],
        title=f"Ranked {how}",
    )


def _print_lists(frame: "pl.DataFrame") -> None:
    print_table(
        [frame.columns[0], *(name.removeprefix("expected_") for name in frame.columns[1:])],
        [
            [group, *(f"{value:.3f}" for value in values)]
            for group, *values in frame.head(_LISTS_SHOWN).rows()
        ],
    )
    if len(frame) > _LISTS_SHOWN:
        print(f"These are {_LISTS_SHOWN} of {len(frame):,} lists. Add -o FILE to write them all.\n")

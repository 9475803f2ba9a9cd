"""`seqdiv evaluate`."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from seqdiv.cli import flags
from seqdiv.cli.inputs import InputFlags
from seqdiv.cli.option_flags import ScaleFlags, options_from
from seqdiv.cli.outputs import chosen_format, protect_inputs
from seqdiv.cli.terminal import note, print_table, progress
from seqdiv.errors import InputError

if TYPE_CHECKING:
    from seqdiv.tables.candidates import Candidates

_LISTS_SHOWN = 10
_ONLY_AS_MEANS = ("path", "expected_serendipity")  # so that a row for each list fits 80 columns

K = Annotated[int | None, Option("-k", metavar="N", help="Measure each list's first N items. Default: all.")]
Rank = Annotated[
    str | None,
    Option("--rank", metavar="COLUMN", help="The place of a row in its list; '' for the rows' order."),
]
ByScore = Annotated[bool, Option("--by-score", help="Measure the order by score instead.")]
History = Annotated[
    str | None, Option(metavar="FILE", help="The items that each user knows, for expected_serendipity.")
]
Overall = Annotated[bool, Option("--overall", help="Give only the means over all lists.")]
Format = Annotated[
    str | None,
    flags.writing(
        "--format", metavar="NAME", help="csv, tsv, parquet, jsonl, or table for what a terminal shows."
    ),
]


def command(
    *,
    k: K = None,
    window: flags.Window = None,
    rank: Rank = None,
    by_score: ByScore = False,
    history: History = None,
    overall: Overall = False,
    output: flags.Output = None,
    form: Format = None,
    escape_formulas: flags.EscapeFormulas = False,
    inputs: InputFlags,
    scale: ScaleFlags,
) -> None:
    """Measure the rankings in a file, from any system.

    \b
      seqdiv evaluate ranked.csv --items films.csv -k 10 --overall

    The order is that of the rank column, or else of the rows. A terminal shows the first lists and the
    means. Piped, or with -o, the result has a row for each list.
    """
    from seqdiv.files.writing import write_table
    from seqdiv.tables.input_warnings import measuring_warnings
    from seqdiv.tables.measure_order import existing_order, measure_order, metrics_frame

    form = chosen_format(output, form, escape_formulas)
    if form == "trec":
        raise InputError("A TREC run holds rankings, not metrics. Choose csv, tsv, parquet or jsonl.")
    protect_inputs([output], [*inputs.paths(), *scale.paths(), history])
    options = options_from(scale, k=k, window=window)
    candidates = inputs.candidates(options)
    if len(candidates.groups) == 0:
        raise InputError(f"{candidates.table.source} has no rows to measure.")
    for message in measuring_warnings(candidates, options):
        note(message)
    known = None if history is None else inputs.table(history, [candidates.id_column])

    with progress("Measuring"):
        order, how = existing_order(candidates, rank, by_score)
        metrics = measure_order(candidates, options, order, known)
    frame = metrics_frame(candidates, metrics)
    means = frame.select(list(metrics)).mean()
    if form != "table":
        write_table(
            means if overall else frame,
            output,
            form,
            escape_formulas=escape_formulas,
            uuids=candidates.table.uuids,
        )
        return
    if candidates.group_column and not overall:
        _print_lists(candidates, metrics)
    print_table(
        ["metric", f"mean of {len(frame):,} lists" if len(frame) > 1 else "value"],
        [[name, f"{mean:.4f}"] for name, mean in means.row(0, named=True).items()],
        title=f"Ranked {how}",
    )


def _print_lists(candidates: "Candidates", metrics: dict[str, Any]) -> None:
    groups = candidates.groups
    metrics = {name: values for name, values in metrics.items() if name not in _ONLY_AS_MEANS}
    print_table(
        [candidates.group_column or "", *(name.removeprefix("expected_") for name in metrics)],
        [
            [group, *(f"{values[number]:.3f}" for values in metrics.values())]
            for number, group in enumerate(groups.head(_LISTS_SHOWN))
        ],
    )
    if len(groups) > _LISTS_SHOWN:
        print(f"These are {_LISTS_SHOWN} of {len(groups):,} lists. Add -o FILE to write them all.\n")

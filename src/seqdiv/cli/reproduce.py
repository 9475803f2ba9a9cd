"""`seqdiv reproduce`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from seqdiv.cli import flags, studies
from seqdiv.cli.outputs import protect_inputs
from seqdiv.paper.datasets.catalogue import DATASETS, find_dataset
from seqdiv.paper.printed import RANGES


def command(
    dataset: Annotated[str, Argument(metavar="DATASET", help=f"One of {', '.join(DATASETS)}.")],
    data: Annotated[
        Path, Option("--data", metavar="DIR", help="The folder with the data set's original files.")
    ] = Path(),
    predictions: Annotated[
        Path | None,
        Option(
            metavar="FILE", help="A .npy of predicted ratings, users by items, in place of the factorisation."
        ),
    ] = None,
    continuation: Annotated[
        list[str] | None,
        Option(metavar="RANGE", help=f"Only this one of {', '.join(RANGES)}; may be repeated. Default: all."),
    ] = None,
    method: studies.Methods = None,
    every: studies.Every = 1,
    seed: Annotated[int, Option(metavar="N", min=0, help="For sampling, fitting, random and explore.")] = 0,
    threads: flags.Threads = None,
    output: studies.Output = None,
    report: studies.Report = None,
) -> None:
    """Make the paper's tables for a public data set, from its original files."""
    chosen = find_dataset(dataset)
    effort = studies.plan(output, report, every, threads)
    protect_inputs([output, report], [predictions, *(chosen.locate(data))])
    own = studies.settings_of(method)

    from seqdiv.paper.reproduction import reproduce

    studies.present(
        reproduce(chosen, data, effort, predictions, continuation or RANGES, seed, own), output, report
    )

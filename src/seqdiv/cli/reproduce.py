"""`seqdiv reproduce`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from seqdiv.cli import flags, studies
from seqdiv.cli.outputs import protect_inputs
from seqdiv.cli.parsing import load_method
from seqdiv.paper.datasets.sources import DATASETS, find_dataset
from seqdiv.paper.published import RANGES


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
    factorisation: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="paper, as its authors fitted the ratings, or als, which predicts better. "
            "Default: paper for the paper's data sets, als for the others.",
        ),
    ] = None,
    seeds: Annotated[
        int, Option(metavar="N", min=1, help="Fit the ratings N times, and report the spread.")
    ] = 1,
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
    """Make the paper's tables from a data set's original files."""
    chosen = find_dataset(dataset)
    effort = studies.plan(output, report, every, threads)
    protect_inputs([output, report], [predictions, *(chosen.locate(data))])

    from seqdiv.comparison.setting import Setting
    from seqdiv.core.methods import find_method
    from seqdiv.paper.reproduction import reproduce

    own = [Setting(load_method(name), name=name) if ":" in name else Setting(name) for name in method or []]
    for setting in own:
        find_method(setting.method)  # refused now, not after the data has been read and fitted
    ranges = continuation or RANGES
    study = reproduce(chosen, data, effort, predictions, ranges, seed, own, factorisation, seeds)
    studies.present(study, output, report)

"""`seqdiv fit-ranker`."""

import io
import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from seqdiv.cli.inputs import InputFlags
from seqdiv.cli.label_flags import LabelFlags
from seqdiv.cli.option_flags import LowerIsBetter, PageFlags, Seen, SeenFile
from seqdiv.cli.outputs import protect_inputs
from seqdiv.cli.terminal import note, progress
from seqdiv.errors import InputError

Model = Annotated[Path | None, Option("-o", "--output", metavar="FILE", help="Save the model, for --model.")]
K = Annotated[int | None, Option("-k", metavar="N", help="Test the fit on the top N. Default: 10.")]


def command(
    *,
    judged_by: LabelFlags,
    output: Model = None,
    k: K = None,
    inputs: InputFlags,
    lower_is_better: LowerIsBetter = None,
    seen: Seen = None,
    seen_file: SeenFile = None,
) -> None:
    """Learn a ranker from labelled lists.

    \b
      seqdiv fit-ranker hits.jsonl --labels qrels.txt -o ranker.json
      seqdiv rank new_hits.jsonl -k 10 --model ranker.json

    FILE is as for 'seqdiv rank', and the labels are clicks, grades or subtopics, as for 'seqdiv compare'.
    The report says what the fit gains over score order and the default, on lists that had no part in it.
    """
    from seqdiv.fitting.fit_ranker import fit_and_test, fit_options
    from seqdiv.labels.judgements import read_judgements

    page = PageFlags(seen=seen, seen_file=seen_file)
    protect_inputs([output], [*inputs.paths(), *page.paths(), judged_by.labels])
    options, names, labels = fit_options(k, lower_is_better), judged_by.columns(), judged_by.table(inputs)
    if labels is None:
        raise InputError("A ranker is fitted to labels. Name their file with --labels.")
    candidates = page.marked(inputs.candidates(options), inputs)
    with progress("Fitting"):
        model, _ = fit_and_test(candidates, read_judgements(labels, names, candidates), options)
    if output is not None:
        model.save(output)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    print(model)
    note("nothing was saved; add -o ranker.json to keep the model." if output is None else f"saved {output}")

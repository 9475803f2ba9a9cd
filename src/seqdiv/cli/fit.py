"""`seqdiv fit`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import seqdiv
from seqdiv.cli import flags
from seqdiv.cli.inputs import load_table
from seqdiv.cli.outputs import protect_inputs
from seqdiv.cli.terminal import note, print_table, progress

Log = Annotated[
    str, Argument(metavar="LOG", help="A table in any format that 'seqdiv rank' reads; - for standard input.")
]
Model = Annotated[
    Path | None, Option("-o", "--output", metavar="FILE", help="Save the model as JSON, for --continuation.")
]
Accepted = Annotated[
    str | None,
    Option("--accepted", "--continued", metavar="COLUMN", help="1 if the reader went on, 0 if they left."),
]
Session = Annotated[
    str | None,
    Option("--session", metavar="COLUMN", help="One list shown to one reader; '' if every row was examined."),
]
Position = Annotated[str | None, Option("--position", metavar="COLUMN", help="The item's place in its list.")]


def command(
    log: Log,
    output: Model = None,
    score: flags.Score = None,
    accepted: Accepted = None,
    session: Session = None,
    position: Position = None,
    encoding: flags.Encoding = None,
    header: flags.Header = None,
) -> None:
    """Learn from a log how a score turns into the chance of reading on.

    LOG has a row for each examined item (score, continued), or for each item shown (session, position,
    score, accepted). A session counts down to its first item that was not accepted.
    """
    from seqdiv.fitting.continuation_logs import LOG_NAMES, find_examined
    from seqdiv.tables.schema.columns import Columns

    protect_inputs([output], [log])
    expect = [accepted, session, position, *LOG_NAMES]
    table = load_table(log, Columns(score=score), encoding, expect=expect, header=("columns", header))
    with progress("Fitting"):
        examined = find_examined(table, score=score, accepted=accepted, session=session, position=position)
        model = seqdiv.fit_continuation(examined.scores, examined.continued)
    if output is not None:
        model.save(output)

    if examined.resumed:
        note(
            f"{examined.resumed:,} of {examined.sessions:,} sessions accept an item below one that they did "
            "not, and were cut at the first. If readers skip items, mark those they passed as accepted."
        )
    title = f"Fitted to {len(examined.scores):,} examined items"
    if examined.sessions is not None:
        unreached = len(table.frame) - len(examined.scores)
        title += f" in {examined.sessions:,} sessions; {unreached:,} rows were not reached"
    points = list(zip(model.scores, model.probabilities, strict=True))
    points = [*points[: -1 : len(points) // 10 + 1], points[-1]]
    rows = [(f"{point:.6g}", f"{chance:.3f}") for point, chance in points]
    print_table(["score", "chance of going on"], rows, title=title, text_columns=())
    note("nothing was saved; add -o model.json to keep the model." if output is None else f"saved {output}")

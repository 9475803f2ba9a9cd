"""What `compare` and `reproduce` share: their options, and how they show and save a study."""

import io
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from seqdiv.cli import flags
from seqdiv.cli.terminal import progress, safe

if TYPE_CHECKING:
    from seqdiv.comparison.report.python_call import Recipe
    from seqdiv.comparison.request import Effort
    from seqdiv.comparison.study import Study

Output = Annotated[
    Path | None,
    flags.writing("-o", "--output", metavar="FILE", help="Also write the figures to a .csv or .json file."),
]
Report = Annotated[
    Path | None, Option("--report", metavar="FILE", help="Also write one HTML page with tables and plots.")
]
Every = Annotated[int, flags.method("--every", metavar="N", help="Use only every Nth list, to save time.")]
Methods = Annotated[
    list[str] | None,
    flags.method(
        "--method",
        metavar="NAME",
        help="Also run this method of 'seqdiv rank', or your own as module:function. May be repeated.",
    ),
]

_WIDEST = 100


def plan(
    output: Path | None, report: Path | None, every: int, threads: int | None, research: bool = True
) -> "Effort":
    from seqdiv.checks import whole_number
    from seqdiv.comparison.report.export import check_target
    from seqdiv.comparison.request import Effort

    if output:
        check_target(output, "output", (".csv", ".json"))
    if report:
        from seqdiv.comparison.report.html_report import check_report

        check_report(report)
    return Effort(whole_number(every, "every", 1), report is not None, threads, progress, research)


def present(study: "Study", output: Path | None, report: Path | None, recipe: "Recipe | None" = None) -> None:
    """The files come first, so that a closed pipe does not cost them."""
    from seqdiv.comparison.report.export import write_records
    from seqdiv.comparison.report.plain_text import advice_text, research_text

    if output:
        write_records(study, output)
    if report:
        from seqdiv.comparison.report.html_report import write_page

        with progress("Drawing the report"):
            write_page(study, report, recipe)

    width = min(shutil.get_terminal_size().columns, _WIDEST) if sys.stdout.isatty() else _WIDEST
    parts = [*advice_text(study, recipe, width)] if recipe else []
    if study.comparisons:
        parts += research_text(study, width)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    print(*map(safe, "\n\n".join(parts).split("\n")), sep="\n")

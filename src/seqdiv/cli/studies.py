"""What `compare` and `reproduce` share: their options, and how they show and save a study."""

import shutil
import textwrap
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from seqdiv.cli.terminal import print_table, progress, safe
from seqdiv.errors import InputError

if TYPE_CHECKING:
    from seqdiv.comparison.effort import Effort
    from seqdiv.comparison.report.tables import Table
    from seqdiv.comparison.study import Study

Output = Annotated[
    Path | None,
    Option("-o", "--output", metavar="FILE", help="Also write the figures to a .csv or .json file."),
]
Report = Annotated[
    Path | None, Option("--report", metavar="FILE", help="Also write one HTML page with tables and plots.")
]
Every = Annotated[int, Option("--every", metavar="N", min=1, help="Use only every Nth list, to save time.")]


def plan(output: Path | None, report: Path | None, every: int, threads: int | None) -> "Effort":
    """Refuse now, not after the long run, what could not be written."""
    from seqdiv.comparison.effort import Effort

    _check_target(output, "-o", (".csv", ".json"))
    _check_target(report, "--report", (".html", ".htm"))
    if report:
        import_module("seqdiv.comparison.report.page")
    return Effort(every, curves=report is not None, threads=threads, progress=progress)


def _check_target(path: Path | None, flag: str, suffixes: tuple[str, ...]) -> None:
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{flag} {path}: give a name that ends in {' or '.join(suffixes)}.")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{flag} {path}: give the name of a file in a folder that exists.")


def present(study: "Study", output: Path | None, report: Path | None) -> None:
    """The files come first, so that a closed pipe does not cost them."""
    from seqdiv.comparison.report import records, tables

    if output:
        records.write_records(study, output)
    if report:
        from seqdiv.comparison.report.page import write_page

        with progress("Drawing the report"):
            write_page(study, report)

    _print(tables.statistics_table(study), study.title)
    for comparison in study.comparisons:
        _print(tables.results_table(comparison, study.printed), tables.heading(comparison))
        _print_text(tables.verdict(comparison))
    _print_text(tables.results_table(study.comparisons[0], study.printed).caption)
    _print(tables.times_table(study), "Run times in seconds")
    _print_text(" ".join(study.notes))


def _print(table: "Table", title: str) -> None:
    lines = []
    for row in table.rows:
        lines.append([cell.text for cell in row])
        if any(cell.note for cell in row):
            lines.append([f"  {cell.note}" if cell is row[0] else cell.note for cell in row])
    print_table(table.header, lines, title=title)


def _print_text(text: str) -> None:
    print(textwrap.fill(safe(text), min(shutil.get_terminal_size().columns, 100)), end="\n\n")

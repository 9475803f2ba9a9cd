"""Tables, notes and progress for a person at a terminal. Users' text is shown as text, whatever it holds."""

import io
import re
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

# Control codes, line and paragraph separators, overrides of the writing direction, and lone surrogates.
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def safe(value: object) -> str:
    """A value as one line of text, with control codes spelled out, as in `\\x1b`."""
    text = "" if value is None else str(value)
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def note(message: str) -> None:
    """Tell the user something on standard error, which keeps it out of piped results."""
    print(f"seqdiv: {safe(message)}", file=sys.stderr)


def print_table(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    title: str | None = None,
    text_columns: Collection[int] = (0,),
) -> None:
    """Print a table on standard output. Every cell goes through `safe`, and no markup is read.

    Args:
        text_columns: The columns to align left and to wrap on a narrow screen. The rest are numbers.
    """
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from seqdiv.cli.wrapping import fitted

    console = Console(width=None if sys.stdout.isatty() else 200)
    header, *lines = fitted([list(map(safe, row)) for row in (header, *rows)], text_columns, console.width)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for number, name in enumerate(header):
        is_text = number in text_columns
        table.add_column(
            Text(name), justify="left" if is_text else "right", no_wrap=not is_text, overflow="fold"
        )
    for line in lines:
        table.add_row(*map(Text, line))

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    if title:
        console.print(Text(safe(title), style="bold"))
    console.print(table)
    console.print()


@contextmanager
def progress(description: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """Show a bar on standard error, if that is a terminal.

    Yields the function to call with each number of steps done, from any thread; it fits
    `rank_lists(progress=...)`. Without a `total` the bar only shows that work goes on. Do not nest these.
    """
    if not sys.stderr.isatty():
        yield lambda steps: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    bar = Progress(
        *columns, TimeElapsedColumn(), console=Console(stderr=True), transient=True, redirect_stdout=False
    )
    task = bar.add_task(safe(description), total=total)

    def advance(steps: int) -> None:
        bar.update(task, advance=steps, description=safe(description))

    with bar:
        yield advance

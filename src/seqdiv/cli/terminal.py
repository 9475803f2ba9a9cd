"""Tables, notes and progress for a person at a terminal. Users' text is shown as text, whatever it holds."""

import re
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

# Control codes, line and paragraph separators, overrides of the writing direction, and lone surrogates.
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_GAP = 2  # between two columns
_LONGEST_WORD = 20  # a longer one, such as an address, is cut rather than crowd out the other columns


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


def fitted(rows: Sequence[Sequence[str]], text_columns: Collection[int], screen: int) -> list[list[str]]:
    """The rows, with line breaks in the text columns where the table is too wide."""
    from rich.cells import cell_len

    columns = list(zip(*rows, strict=True))
    widths = [max(map(cell_len, cells)) for cells in columns]
    least = {
        at: min(_LONGEST_WORD, max(cell_len(word.rstrip()) for cell in cells for word in _words(cell)))
        for at, cells in enumerate(columns)
        if at in text_columns
    }
    for _ in range(sum(widths) + _GAP * (len(widths) - 1) - screen):
        roomy = [at for at in least if widths[at] > least[at]] or [at for at in least if widths[at] > 2]
        if roomy:
            widths[max(roomy, key=widths.__getitem__)] -= 1
    return [[_wrapped(cell, width) for cell, width in zip(row, widths, strict=True)] for row in rows]


def _words(text: str) -> list[str]:
    """Each word with the space or bar that ends it."""
    return re.split(r"(?<=[ |])", text)


def _wrapped(text: str, width: int) -> str:
    from rich.cells import cell_len, chop_cells

    if cell_len(text) <= width:
        return text
    lines = [""]
    for word in _words(text):
        for part in chop_cells(word, width) if cell_len(word.rstrip()) > width else [word]:
            if lines[-1] and cell_len(lines[-1] + part.rstrip()) > width:
                lines.append("")
            lines[-1] += part
    return "\n".join(line.rstrip() for line in lines if line.strip())

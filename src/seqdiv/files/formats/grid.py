"""What CSV files and spreadsheets share: a grid of text with a header somewhere near its top."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.table import Table, quoted
from seqdiv.tables.columns import plain

HEADER_SEARCH_ROWS = 50

Row = Sequence[str | None]


def find_header(rows: Sequence[Row], known: Collection[str]) -> tuple[int, tuple[int, int]]:
    """Which of a file's first rows is the header, and how well it fits, for comparing readings of a file.

    It is the first row with the most `known` names. The fit is that number, then the most filled cells.
    """
    fits = []
    for row in rows:
        names = [plain(cell) for cell in row if cell and cell.strip()]
        recognised = {name for name in names if name in known} if len(names) > 1 else set()  # else a title
        fits.append((len(recognised), len(names)))
    best = max(fits, default=(0, 0))
    if best[0] == 0:
        # With no name to go by, a row of data with a cell too many must not pass for the header.
        return next((number for number, fit in enumerate(fits) if 2 * fit[1] > best[1]), 0), best
    return next(number for number, fit in enumerate(fits) if fit[0] == best[0]), best


def table_below_header(grid: pl.DataFrame, source: str, above: Sequence[Row]) -> Table:
    """Make a table from a grid of text whose first row is the header. `above` are the rows before it."""
    grid = grid.select(pl.all().str.strip_chars().replace("", None))
    filled = grid.slice(1).select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    body = grid.slice(1).filter(filled)

    names: dict[str, str] = {}
    for number, (column, name) in enumerate(zip(grid.columns, grid.row(0), strict=True), start=1):
        if name is None and body[column].null_count() == len(body):
            continue
        name = name or f"column_{number}"
        while name in names.values():
            name += "_"  # which is still spelled like its twin, so neither is chosen unasked
        names[column] = name
    if not names:
        raise InputError(f"{source} is empty. It needs a header row, and a row for each item.")

    titles = sum(any(cell and cell.strip() for cell in row) for row in above)
    table = Table(
        pl.DataFrame({name: body[column] for column, name in names.items()}),
        source,
        row_numbers=np.flatnonzero(filled.to_numpy()) + len(above) + 2,
        notes=(f"{source}: row {len(above) + 1} is the header; the text above it was passed over.",)
        if titles
        else (),
    )
    _refuse_totals(table)
    return table


def _refuse_totals(table: Table) -> None:
    """A last row of sums would otherwise be ranked as the best item."""
    if table.frame.is_empty():
        return
    cells = table.frame.row(-1)
    words = [cell for cell in cells if cell and not re.fullmatch(r"[-+\d.,eE\s]+", cell)]
    if None in cells and len(words) == 1 and re.fullmatch(r"(grand )?totals?:?|sum:?", words[0].lower()):
        raise table.error(len(table.frame) - 1, f"{quoted(words[0])} is a row of totals. Delete it.")

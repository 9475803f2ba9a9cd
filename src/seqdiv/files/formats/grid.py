"""What CSV files and spreadsheets share: a grid of text with a header somewhere near its top."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.names import plain
from seqdiv.files.table import Hints, Table, listed, quoted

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


def table_below_header(grid: pl.DataFrame, source: str, above: Sequence[Row], hints: Hints) -> Table:
    """Make a table from a grid of text whose first row is the header. `above` are the rows before it."""
    grid = _trimmed(grid)
    if hints.kind == "pairs" and not above and _is_data(grid, hints):
        return _table_of_pairs(grid, source)
    table = _table(grid.slice(1), source, grid.row(0), first_row=len(above) + 2)
    if not any(cell and cell.strip() for row in above for cell in row):
        return table
    note = f"{source}: row {len(above) + 1} is the header; the text above it was passed over."
    return replace(table, notes=(note,), is_whole_file=False)


def _is_data(grid: pl.DataFrame, hints: Hints) -> bool:
    """Whether the first row is no header: each of its cells has a digit, or comes again below."""
    first = grid.row(0)
    if grid.width < 2 or None in first[:2] or any(hints.is_known(cell) for cell in first if cell):
        return False
    is_like_data = [
        cell is None or bool(re.search(r"\d", cell)) or (column[1:] == cell).any()
        for cell, column in zip(first, grid.iter_columns(), strict=True)
    ]
    return all(is_like_data) or any(
        re.fullmatch(r"[\d.]+", cell or "") for cell in first[: 3 * (grid.width < 5)]
    )


def _table_of_pairs(grid: pl.DataFrame, source: str) -> Table:
    """Logs without a header have a user, an item, and then mostly a rating or else a time."""
    names = ["user", "id"]
    if grid.width > 2 and grid[:, 2].count() and grid[:, 2].str.contains(r"^-?\d{1,4}([.,]\d+)?$").all():
        names.append("rating")
    note = f"{source} has no header row, so its first columns were read as {listed(names)}."
    return replace(table_named(grid, source, names), notes=(note,))


def table_named(grid: pl.DataFrame, source: str, names: Sequence[str]) -> Table:
    """Make a table from a grid of text without a header. Columns beyond `names` get numbers for names."""
    if len(names) > grid.width:
        raise InputError(f"{source} has {grid.width} columns, but {len(names)} are named: {listed(names)}.")
    grid = _trimmed(grid)
    has_header = [plain(cell or "") for cell in grid.row(0)[: len(names)]] == [plain(name) for name in names]
    header = [*names, *[None] * (grid.width - len(names))]
    return replace(_table(grid.slice(has_header), source, header, 1 + has_header), header_option=None)


def _trimmed(grid: pl.DataFrame) -> pl.DataFrame:
    cells = pl.all().str.strip_chars()
    return grid.select(pl.when(cells != "").then(cells).name.keep())


def _table(body: pl.DataFrame, source: str, header: Row, first_row: int) -> Table:
    filled = np.zeros(len(body), bool)
    columns: dict[str, pl.Series] = {}
    twins: Counter[str] = Counter()
    for number, (name, cells) in enumerate(zip(header, body.iter_columns(), strict=True), start=1):
        if cells.null_count() < len(cells):
            filled |= cells.is_not_null().to_numpy() if cells.has_nulls() else True
        elif not name:
            continue
        first = name = name or f"column_{number}"
        while name in columns:
            twins[first] += 1
            # The second is still spelled like the first, so that neither is chosen unasked.
            name = f"{first}_" if twins[first] == 1 else f"{first}_{twins[first] + 1}"
        columns[name] = cells
    if not columns:
        raise InputError(f"{source} is empty. It needs a header row, and a row for each item.")
    rows = np.flatnonzero(filled)
    frame = pl.DataFrame(columns)
    table = Table(frame if filled.all() else frame[rows], source, rows + first_row, header_option="columns")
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

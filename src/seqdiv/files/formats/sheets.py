"""Excel workbooks."""

import io
import zipfile
import zlib
from dataclasses import replace
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

import fastexcel
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.formats.grid import HEADER_SEARCH_ROWS, find_header, table_below_header, table_named
from seqdiv.files.formats.sheet_sizes import visible_sheets
from seqdiv.files.hints import Hints
from seqdiv.files.table import Table, first_line, quoted

# What zipfile, the XML parsers and fastexcel raise for a damaged workbook.
_DAMAGE = (
    *(fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, ParseError, ExpatError),
    *(EOFError, RuntimeError, ValueError, LookupError),
)


def read_workbook(data: bytes, source: str, hints: Hints) -> Table:
    """Read, as text, the first visible sheet that has the most known column names."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names, hidden = visible_sheets(archive, len(data), source)
        sheets = _sheets(fastexcel.read_excel(data), names)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{source} is not a readable workbook ({first_line(error)}). Save it again as xlsx or CSV."
        ) from None
    if not sheets:
        remedy = (
            "Unhide the sheet with the table."
            if hidden
            else "It needs a header row, and a row for each item."
        )
        raise InputError(f"{source} is empty. {remedy}")

    known = hints.known()
    headers = {name: find_header(grid[:HEADER_SEARCH_ROWS].rows(), known) for name, grid in sheets.items()}
    name = max(headers, key=lambda name: headers[name][1][0])
    grid, header = sheets[name], headers[name][0]
    if hints.columns:
        table = table_named(grid, source, hints.columns)
    else:
        table = table_below_header(grid[header:], source, grid[:header].rows())
    notes = (f"{source}: only the sheet {quoted(name)} was read.",) if len(sheets) + hidden > 1 else ()
    return replace(table, notes=notes + table.notes, is_whole_file=False)


def _sheets(workbook: fastexcel.ExcelReader, names: list[str]) -> dict[str, pl.DataFrame]:
    sheets = {}
    for name in names:
        sheet = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        if sheet.width and sheet.height:
            numbers = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
            sheets[name] = pl.DataFrame(
                [_unrounded(text, numbers[text.name]) for text in sheet.to_polars().iter_columns()]
            )
    return sheets


def _unrounded(text: pl.Series, numbers: pl.Series) -> pl.Series:
    """fastexcel rounds a number to nine decimals when it gives it as text."""
    rounded = (text.cast(pl.Float64, strict=False) != numbers).fill_null(False)
    return text.zip_with(~rounded, numbers.cast(pl.String))

"""Excel workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Collection
from dataclasses import replace

import fastexcel
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.formats.grid import HEADER_SEARCH_ROWS, find_header, table_below_header
from seqdiv.files.limits import MAX_SHEET_CELLS, MAX_TEXT_BYTES
from seqdiv.files.table import Table, first_line, quoted

# What zipfile and fastexcel raise for a damaged workbook.
_DAMAGE = (fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)


def read_workbook(data: bytes, source: str, known: Collection[str]) -> Table:
    """Read, as text, the first sheet that has the most `known` column names."""
    try:
        too_large = _is_too_large(data)
        sheets = {} if too_large else _sheets(fastexcel.read_excel(data))
    except _DAMAGE as error:
        raise InputError(
            f"{source} is not a readable workbook ({first_line(error)}). Save it again as xlsx or CSV."
        ) from None
    if too_large:
        raise InputError(
            f"{source} is over the limit of {MAX_SHEET_CELLS:,} cells a sheet, or of "
            f"{MAX_TEXT_BYTES // 2**30} GiB unpacked. Delete stray cells far from the table, or use Parquet."
        )
    if not sheets:
        raise InputError(f"{source} is empty. It needs a header row, and a row for each item.")

    headers = {name: find_header(grid[:HEADER_SEARCH_ROWS].rows(), known) for name, grid in sheets.items()}
    name = max(headers, key=lambda name: headers[name][1][0])
    grid, header = sheets[name], headers[name][0]
    table = table_below_header(grid[header:], source, grid[:header].rows())
    if len(sheets) > 1:
        return replace(table, notes=(f"{source}: only the sheet {quoted(name)} was read.", *table.notes))
    return table


def _is_too_large(data: bytes) -> bool:
    """A sheet is held as a full rectangle, so one cell in a far corner could take all memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_TEXT_BYTES:
            return True
        for name in archive.namelist():
            with archive.open(name) as part:
                corner = re.search(rb'dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"', part.read(4096))
            if corner:
                width = sum((letter - 64) * 26**place for place, letter in enumerate(corner[1][::-1]))
                if width * int(corner[2]) > MAX_SHEET_CELLS:
                    return True
    return False


def _sheets(workbook: fastexcel.ExcelReader) -> dict[str, pl.DataFrame]:
    sheets = {}
    for name in workbook.sheet_names:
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

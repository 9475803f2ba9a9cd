"""Excel workbooks.

A sheet is held as a full rectangle, so one cell in a far corner could take all memory. The sizes that
the file declares may be missing or wrong, so the cells themselves are counted before it is loaded.
"""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from xml.etree import ElementTree
from xml.etree.ElementTree import ParseError
from xml.parsers import expat
from xml.parsers.expat import ExpatError

import fastexcel
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.formats.grid import HEADER_SEARCH_ROWS, find_header, table_below_header, table_named
from seqdiv.files.limits import MAX_EMPTY_CELLS, check_cells, check_packing, check_size
from seqdiv.files.table import Hints, Table, first_line, quoted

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

    known = hints.known
    headers = {name: find_header(grid[:HEADER_SEARCH_ROWS].rows(), known) for name, grid in sheets.items()}
    name = max(headers, key=lambda name: headers[name][1][0])
    grid, header = sheets[name], headers[name][0]
    if hints.columns:
        table = table_named(grid, source, hints.columns)
    else:
        table = table_below_header(grid[header:], source, grid[:header].rows(), hints)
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


def visible_sheets(archive: zipfile.ZipFile, size: int, source: str) -> tuple[list[str], int]:
    """The names of the visible sheets with cells, once they pass the limits, and how many are hidden."""
    unpacked = 0
    for part in archive.infolist():
        with archive.open(part) as file:
            while block := file.read(2**22):
                unpacked += len(block)
                check_packing(size, unpacked, source)
                check_size(unpacked, source)
        if part.filename.lower().endswith("sharedstrings.xml"):
            _check_declared_texts(archive, part, unpacked, source)

    targets = {
        link["Id"]: link["Target"]
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    }
    sheets = list(_elements(archive, "xl/workbook.xml", "sheet"))
    visible = [sheet for sheet in sheets if sheet.get("state", "visible") == "visible"]
    names = []
    for sheet in visible:
        extent = _Extent()
        parser = expat.ParserCreate()
        parser.StartElementHandler = extent.meet
        with archive.open(posixpath.join("/xl", targets[sheet["id"]]).lstrip("/")) as file:
            parser.ParseFile(file)
        check_cells(extent.rows, extent.columns, extent.filled, f"{source}, sheet {quoted(sheet['name'])},")
        if extent.filled:
            names.append(sheet["name"])
    return names, len(sheets) - len(visible)


def _check_declared_texts(archive: zipfile.ZipFile, part: zipfile.ZipInfo, size: int, source: str) -> None:
    """fastexcel makes room for as many texts as the workbook declares, and aborts if it cannot."""
    with archive.open(part) as file:
        _, root = next(ElementTree.iterparse(file, events=["start"]))
    declared = root.get("uniqueCount", "")
    if declared.isdecimal() and int(declared) > size + MAX_EMPTY_CELLS:
        raise InputError(
            f"{source} declares {int(declared):,} texts that it does not hold; the limit is "
            f"{MAX_EMPTY_CELLS:,} empty cells. Save it again as xlsx or CSV."
        )


def _elements(archive: zipfile.ZipFile, part: str, tag: str) -> Iterator[dict[str, str]]:
    """The attributes of each element with a tag, without namespaces."""
    for element in ElementTree.fromstring(archive.read(part)).iterfind(f".//{{*}}{tag}"):
        yield {name.rpartition("}")[2]: value for name, value in element.items()}


class _Extent:
    """How far a sheet's values reach. A row or cell without an address follows the one before it."""

    def __init__(self) -> None:
        self.rows = self.columns = self.filled = 0
        self._row = self._column = 0

    def meet(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self._row, self._column = int(address[len(letters) :] or self._row), _column_number(letters)
            else:
                self._column += 1
        elif tag in ("v", "is"):
            self.rows, self.columns = max(self.rows, self._row), max(self.columns, self._column)
            self.filled += 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters.upper()[:-9:-1]))

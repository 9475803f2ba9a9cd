"""Measure a workbook before it is loaded.

A sheet is held as a full rectangle, so one cell in a far corner could take all memory. The sizes that
the file declares may be missing or wrong, so the cells themselves are counted.
"""

import posixpath
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from xml.etree import ElementTree
from xml.parsers import expat

from seqdiv.errors import InputError
from seqdiv.files.limits import MAX_EMPTY_CELLS, check_cells, check_packing, check_size
from seqdiv.files.table import quoted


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

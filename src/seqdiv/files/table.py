"""A data frame that knows where its rows came from, and what a caller knows of a file before it is read."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Literal, Self

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.names import plain


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of data, and how to name them to the person who supplied them.

    Attributes:
        frame: The data. Formats without types (CSV, TSV, xlsx) give trimmed text, and null for an empty cell.
        source: The name of the file, or of the argument that held the frame.
        row_numbers: Each row's number in the file. By default a file counts from 1 and a frame from 0.
        unit: What those numbers count: "row", "line" or "record".
        name_row: Names a row where a number cannot.
        from_file: Whether the table was read from a file, and not given as a frame.
        header_option: The option that would name the columns, if the first row may have been data.
        decimal_comma: Whether the format suggests that 1,234 is less than two.
        uuids: The columns that were UUIDs, and are held as text.
        is_whole_file: Whether the table holds all that its file does.
        is_ordered: Whether the rows came as the entries of lists, so that their order means something.
        derived: The columns that were added for fields inside other columns.
        separators: For the `plain` name of a column, or "" for any, what parts the values in a cell.
        is_batch: Whether these are only some rows of a table, so that each cell must be read by itself.
        notes: What the reader guessed or passed over, for the user to see.
    """

    frame: pl.DataFrame
    source: str
    row_numbers: np.ndarray | None = None
    unit: str = "row"
    name_row: Callable[[int], str] | None = None
    from_file: bool = True
    header_option: str | None = None
    decimal_comma: bool = False
    uuids: Collection[str] = ()
    is_whole_file: bool = True
    is_ordered: bool = False
    derived: tuple[str, ...] = ()
    separators: Mapping[str, str] = field(default_factory=dict)
    is_batch: bool = False
    notes: tuple[str, ...] = ()

    def column(self, name: str) -> pl.Series:
        """A column's cells, unnamed: Polars would take a name such as `^s$` for a pattern."""
        return self.frame.get_column(name).alias("")

    def with_derived(self, columns: Mapping[str, pl.Series]) -> Self:
        if not columns:
            return self
        frame = self.frame.hstack([cells.alias(name) for name, cells in columns.items()])
        return replace(self, frame=frame, derived=(*self.derived, *columns))

    def with_cells(self, column: str, cells: pl.Series) -> Self:
        return replace(self, frame=self.frame.with_columns(cells.alias(column)))

    def separator_of(self, column: str) -> str | None:
        return self.separators.get(plain(column), self.separators.get(""))

    def place(self, row: int) -> str:
        """Name a row of the frame as its author would, such as "row 12"."""
        if self.name_row is not None:
            return self.name_row(row)
        number = row + self.from_file if self.row_numbers is None else self.row_numbers[row]
        return f"{self.unit} {number}"

    def error(self, row: int, cause: str) -> InputError:
        """The error for a fault in one row of the frame."""
        return InputError(f"{self.source}, {self.place(row)}: {cause}")


def first_true(mask: pl.Series) -> int | None:
    """The first row where `mask` holds, if there is one."""
    return int(mask.arg_true()[0]) if mask.any() else None


def quoted(value: object) -> str:
    """A cell or a name for use in a message: short, and free of control codes."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Iterable[object]) -> str:
    """The first few of some names, for use in a message."""
    shown = [quoted(name) for name in islice(names, 21)]
    return ", ".join([*shown[:20], "..."] if len(shown) > 20 else shown) or "none"


def first_line(error: BaseException) -> str:
    """What another library's error says, without the advice that is meant for its own callers."""
    return str(error).strip().partition("\n")[0][:200].rstrip(".")


@dataclass(frozen=True)
class Hints:
    """The keyword arguments of `read_table`.

    Attributes:
        expect: Column names that are likely. They help to find the header, the separator and the sheet.
        is_group, is_id: Whether a column of some name may hold such keys. In JSON, their 1.10 is not 1.1.
        columns: The names of the columns, for delimited text or a sheet without a header row.
        kind: What the rows are: the items of "lists", an item table's "items", or "pairs" of a group and an
            id, as labels are. It gives names to columns that have none.
        encoding: The encoding of a text file without a byte-order mark; by default it is detected.
    """

    expect: Collection[str] = ()
    is_group: Callable[[str], bool] = lambda name: False
    is_id: Callable[[str], bool] = lambda name: False
    columns: Sequence[str] = ()
    kind: Literal["lists", "items", "pairs"] = "lists"
    encoding: str | None = None

    @cached_property
    def known(self) -> set[str]:
        """The `plain` forms of the likely names."""
        return {plain(name) for name in self.expect}

    def is_known(self, name: str) -> bool:
        return plain(name) in self.known or self.is_group(name) or self.is_id(name)


@contextmanager
def only_unicode(source: str) -> Iterator[None]:
    """Wrap the making of columns from parsed JSON, which may hold half a character or endless nesting."""
    try:
        yield
    except (UnicodeError, RecursionError) as error:
        raise InputError(f"{source} holds a value that no table can: {first_line(error)}.") from None

"""A data frame that knows where its rows came from, so that a message can point at one."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.spelling import option


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of data, and how to name them to the person who supplied them.

    Attributes:
        frame: The data. Formats without types (CSV, TSV, xlsx) give trimmed text, and null for an empty cell.
        source: The name of the file, or of the argument that held the frame.
        row_numbers: Each row's number in the file. By default a file counts from 1 and a frame from 0.
        unit: What those numbers count: "row", "line" or "record".
        from_file: Whether remedies should speak of command-line flags, not of Python arguments.
        decimal_comma: Whether the format suggests that 1,234 is less than two.
        notes: What the reader guessed or passed over, for the user to see.
    """

    frame: pl.DataFrame
    source: str
    row_numbers: np.ndarray | None = None
    unit: str = "row"
    from_file: bool = True
    decimal_comma: bool = False
    notes: tuple[str, ...] = ()

    def place(self, row: int) -> str:
        """Name a row of the frame as its author would, such as "row 12"."""
        number = row + self.from_file if self.row_numbers is None else self.row_numbers[row]
        return f"{self.unit} {number}"

    def error(self, row: int, cause: str) -> InputError:
        """The error for a fault in one row of the frame."""
        return InputError(f"{self.source}, {self.place(row)}: {cause}")

    def option(self, name: str) -> str:
        """Spell an option as this table's user would type it."""
        return option(name)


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

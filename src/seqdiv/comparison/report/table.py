"""A table of plain text, which the terminal and the page each draw in their own way."""

from dataclasses import dataclass
from typing import NamedTuple


class Cell(NamedTuple):
    text: str
    note: str = ""
    strong: bool = False


@dataclass(frozen=True)
class Table:
    """The first cell of each row names it."""

    title: str
    caption: str
    header: list[str]
    rows: list[list[Cell]]

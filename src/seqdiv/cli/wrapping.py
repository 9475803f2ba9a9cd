"""Fit a table's text to the screen, breaking lines between words and between labels."""

import re
from collections.abc import Collection, Sequence

from rich.cells import cell_len, chop_cells

_GAP = 2  # between two columns
_LONGEST_WORD = 20  # a longer one, such as an address, is cut rather than crowd out the other columns


def fitted(rows: Sequence[Sequence[str]], text_columns: Collection[int], screen: int) -> list[list[str]]:
    """The rows, with line breaks in the text columns where the table is too wide."""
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
    if cell_len(text) <= width:
        return text
    lines = [""]
    for word in _words(text):
        for part in chop_cells(word, width) if cell_len(word.rstrip()) > width else [word]:
            if lines[-1] and cell_len(lines[-1] + part.rstrip()) > width:
                lines.append("")
            lines[-1] += part
    return "\n".join(line.rstrip() for line in lines if line.strip())

"""Read the headerless text files of the data sets, and name the line when one is wrong."""

import codecs
import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import numpy.typing as npt

from seqdiv.errors import InputError

_BYTE_ORDER_MARK = codecs.BOM_UTF8.decode("latin-1")
_LONGEST_QUOTE = 60


@contextmanager
def lines_of(path: Path, expected: str) -> Iterator[Iterator[str]]:
    """Yield the file's lines, less the blank ones. A `ValueError` in the block is blamed on the last one."""
    number, line = 0, ""

    def filled(lines: Iterator[str]) -> Iterator[str]:
        nonlocal number, line
        for line in lines:
            number += 1
            if text := line.removeprefix(_BYTE_ORDER_MARK).strip():
                yield text

    try:
        with path.open(encoding="latin-1") as file:
            lines = filled(file)
            if first := next(lines, None):
                yield itertools.chain([first], lines)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"{path}, line {number}: expected {expected}, but found {line.strip()[:_LONGEST_QUOTE]!r}. "
            "Use the data set's original file."
        ) from error
    if not first:
        raise InputError(f"{path} is empty. Download it again.")


def read_numbers(
    path: Path,
    expected: str,
    dtype: npt.DTypeLike,
    delimiter: str | None = None,
    columns: Sequence[int] | None = None,
) -> np.ndarray:
    """A table of numbers, split at white space unless a delimiter is given. It has two dimensions."""
    with lines_of(path, expected) as lines:
        return np.loadtxt(lines, dtype, comments=None, delimiter=delimiter, usecols=columns, ndmin=2)

"""Read any supported file. Its content decides the format, so standard input works like a file."""

import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import IO

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.decoding import check_line_lengths, to_utf8
from seqdiv.files.formats.delimited import read_delimited
from seqdiv.files.formats.records import read_records
from seqdiv.files.formats.trec import is_run, read_run
from seqdiv.files.limits import MAX_LINE_BYTES, MAX_TEXT_BYTES
from seqdiv.files.table import Table, first_line
from seqdiv.tables.columns import USUAL_NAMES, plain

_FORMATS = "CSV, TSV, JSON, JSON Lines, Parquet or xlsx"
_REFUSED = {
    rb"\x80[\x02-\x05]": "a pickle, which can run code and is never loaded",
    rb"\x93NUMPY": "a NumPy array, which belongs after --embeddings",
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel file",
    rb"ARROW1": "an Arrow file",
    rb"%PDF-": "a PDF",
    rb"\x28\xb5\x2f\xfd|BZh\d1AY|\xfd7zXZ": "compressed with something other than gzip",
}
_JSON_START = rb'\s*(?://[^\n]*\n\s*)*(?:\{\s*["}]|\[\s*[{\]])'


def read_table(
    path: str | os.PathLike[str], *, expect: Iterable[str] = (), encoding: str | None = None
) -> Table:
    """Read CSV, TSV, JSON, JSON Lines or a TREC run (each also gzipped), Parquet or xlsx.

    Args:
        path: The file, or "-" for standard input.
        expect: Column names beyond the usual ones. They help to find the header and the separator.
        encoding: The encoding of a text file without a byte-order mark; by default it is detected.

    Raises:
        InputError: The file cannot be read. The message names the file, the place and the cause.
    """
    source = "standard input" if str(path) == "-" else str(path)
    try:
        if str(path) == "-":
            data = _read_limited(sys.stdin.buffer, source)
        elif _is_parquet_file(Path(path)):
            return _read_parquet(Path(path).absolute(), source)
        else:
            _check_size(os.path.getsize(path), source)
            with open(path, "rb") as file:
                data = _read_limited(file, source)
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror or error}.") from None
    return parse_table(data, source, expect=expect, encoding=encoding)


def parse_table(
    data: bytes, source: str, *, expect: Iterable[str] = (), encoding: str | None = None
) -> Table:
    """As `read_table`, for the bytes of the file called `source`."""
    known = {plain(name) for name in chain(expect, *USUAL_NAMES.values())}
    if data.startswith(b"\x1f\x8b"):
        data = _unzipped(data, source)
    if data.startswith(b"PAR1"):
        return _read_parquet(data, source)
    if data.startswith(b"PK\x03\x04"):
        from seqdiv.files.formats.sheets import read_workbook

        return read_workbook(data, source, known)
    for signature, kind in _REFUSED.items():
        if re.match(signature, data):
            raise InputError(f"{source} is {kind}. Save the table as {_FORMATS}.")

    text, notes = to_utf8(data, source, encoding)
    suffix = Path(source.lower().removesuffix(".gz")).suffix
    if not text or text.isspace():
        raise InputError(f"{source} is empty. It needs a header row, and a row for each item.")
    if suffix in (".json", ".jsonl", ".ndjson") or re.match(_JSON_START, text):
        table = read_records(text, source)
    else:
        check_line_lengths(text, source)
        table = read_run(text, source) if is_run(text) else read_delimited(text, source, known)
    return replace(table, notes=notes + table.notes)


def read_vectors(path: str | os.PathLike[str]) -> np.ndarray:
    """Map a .npy file into memory. An array of Python objects is a pickle, and is refused."""
    try:
        return np.lib.format.open_memmap(path, mode="r")
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from None
    except Exception as error:  # NumPy evaluates the header as a Python literal, which fails in many ways
        raise InputError(
            f"{path} is not a .npy file of numbers ({first_line(error)}). "
            "Write it with numpy.save(path, numpy.asarray(vectors, dtype='float32'))."
        ) from None


def _is_parquet_file(path: Path) -> bool:
    if not path.is_file():  # a pipe can be read only once
        return False
    with path.open("rb") as file:
        return file.read(4) == b"PAR1"


def _read_parquet(file: Path | bytes, source: str) -> Table:
    try:
        return Table(pl.read_parquet(file, glob=False), source)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise InputError(
            f"{source} is not a readable Parquet file ({first_line(error)}). Is it complete?"
        ) from None


def _unzipped(data: bytes, source: str) -> bytes:
    try:
        with gzip.open(io.BytesIO(data)) as file:
            return _read_limited(file, source)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{source} is a damaged gzip file ({first_line(error)}). Copy it again.") from None


def _read_limited(file: IO[bytes] | gzip.GzipFile, source: str) -> bytes:
    content = io.BytesIO()
    while block := file.read(MAX_LINE_BYTES + 1):
        if content.tell() == 0 and b"\r" not in block and not re.search(rb"[{[]", block[:64]):
            check_line_lengths(block, source)  # do not read on through what has no lines, unless it is JSON
        content.write(block)
        _check_size(content.tell(), source)
    return content.getvalue()


def _check_size(size: int, source: str) -> None:
    if size > MAX_TEXT_BYTES:
        raise InputError(
            f"{source} is larger than the limit of {MAX_TEXT_BYTES // 2**30} GiB. "
            "Split it by group, or use a Parquet file."
        )

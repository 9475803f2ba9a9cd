"""Read any supported file. Its content decides the format, so standard input works like a file."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seqdiv.errors import InputError
from seqdiv.files.decoding import check_line_lengths, plain_line_ends, to_utf8
from seqdiv.files.folders import is_many_files, read_parts
from seqdiv.files.formats.delimited import read_delimited
from seqdiv.files.formats.json_records import read_records
from seqdiv.files.formats.parquet import is_parquet_file, read_parquet
from seqdiv.files.formats.trec import is_run, read_run
from seqdiv.files.table import Hints, Table, first_line
from seqdiv.files.unpacking import read_bytes, source_name, unzipped
from seqdiv.spelling import option

_FORMATS = "CSV, TSV, JSON, JSON Lines, Parquet or xlsx"
_REFUSED = {
    rb"\x80[\x02-\x05]": "a pickle, which can run code and is never loaded",
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel file",
    rb"ARROW1": "an Arrow file",
    rb"%PDF-": "a PDF",
    rb"\x28\xb5\x2f\xfd|BZh\d1AY|\xfd7zXZ": "compressed with something other than gzip",
}
_JSON_START = rb'\s*+(?://[^\n]*\n\s*)*(?:\{\s*["}]|(?:\[\s*){1,2}[{\]])'


def read_table(path: str | os.PathLike[str], **hints: Any) -> Table:
    """Read CSV, TSV, JSON, JSON Lines or a TREC run (each also gzipped), Parquet or xlsx.

    Args:
        path: A file, "-" for standard input, or a folder or pattern of files that make up one table.
        hints: The fields of `Hints`.

    Raises:
        InputError: The file cannot be read. The message names the file, the place and the cause.
    """
    if is_many_files(str(path)):
        return read_parts(str(path), lambda part: read_table(part, **hints))
    if str(path) != "-" and is_parquet_file(Path(path)):
        return read_parquet(Path(path), str(path))
    return parse_table(read_bytes(path), source_name(path), **hints)


def parse_table(data: bytes, source: str, **hints: Any) -> Table:
    """As `read_table`, for the bytes of the file called `source`."""
    known = Hints(**hints)
    data = unzipped(data, source)
    if data.startswith(b"PAR1"):
        return read_parquet(data, source)
    if data.startswith(b"PK\x03\x04"):
        from seqdiv.files.formats.sheets import read_workbook

        return read_workbook(data, source, known)
    if data.startswith(b"\x93NUMPY"):
        raise InputError(f"{source} is a NumPy array, not a table. Give it with {option('embeddings')}.")
    for signature, kind in _REFUSED.items():
        if re.match(signature, data):
            raise InputError(f"{source} is {kind}. Save the table as {_FORMATS}.")

    text, notes = to_utf8(data, source, known.encoding)
    table = _read_text(text, source, known)
    return replace(table, notes=notes + table.notes)


def _read_text(text: bytes, source: str, hints: Hints) -> Table:
    if not text or text.isspace():
        raise InputError(f"{source} is empty. It needs a header row, and a row for each item.")
    suffix = Path(source.lower().removesuffix(".gz")).suffix
    if suffix in (".json", ".jsonl", ".ndjson") or re.match(_JSON_START, text):
        return read_records(plain_line_ends(text), source, hints)
    text = plain_line_ends(text, keep_quoted=True)
    check_line_lengths(text, source)
    return (
        read_run(text, source) if is_run(text) and not hints.columns else read_delimited(text, source, hints)
    )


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

"""Get the bytes of a file, of standard input or of a gzip, and stop early where they pass a limit."""

import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator

from seqdiv.errors import InputError
from seqdiv.files import limits
from seqdiv.files.decoding import line_too_long
from seqdiv.files.table import first_line

_BLOCK_BYTES = 2**22


def source_name(path: str | os.PathLike[str]) -> str:
    """What messages call a file."""
    return "standard input" if str(path) == "-" else str(path)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The content of a file, or of standard input for "-", unpacked if it is gzipped."""
    source = source_name(path)
    try:
        if str(path) == "-":
            return unzipped(_joined(iter(lambda: sys.stdin.buffer.read(_BLOCK_BYTES), b""), source), source)
        limits.check_size(os.path.getsize(path), source)
        with open(path, "rb") as file:
            return unzipped(_joined(iter(lambda: file.read(_BLOCK_BYTES), b""), source), source)
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror or error}.") from None


def unzipped(data: bytes, source: str) -> bytes:
    """`data`, unpacked if it is gzipped."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return _joined(_unzipped_blocks(io.BytesIO(data), source), source)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{source} is a damaged gzip file ({first_line(error)}). Copy it again.") from None


def _unzipped_blocks(packed: io.BytesIO, source: str) -> Iterator[bytes]:
    with gzip.open(packed) as file:
        while block := file.read(_BLOCK_BYTES):
            limits.check_packing(packed.tell(), file.tell(), source)
            yield block


def _joined(blocks: Iterable[bytes], source: str) -> bytes:
    """Do not read on through an endless line. A JSON document may be one, and binary formats have none."""
    content = io.BytesIO()
    line_length, may_be_long = 0, False
    for block in blocks:
        if content.tell() == 0:
            is_binary = block.startswith((b"\x1f\x8b", b"PAR1", b"PK\x03\x04"))
            is_json_lines = re.match(rb"\s*\{[^\n]*\}\s*\n\s*\{", block)
            may_be_long = is_binary or bool(re.search(rb"[{[]", block[:64]) and not is_json_lines)
        line_end = max(block.rfind(b"\n"), block.rfind(b"\r"))
        line_length = line_length + len(block) if line_end < 0 else len(block) - line_end - 1
        content.write(block)
        if line_length > limits.MAX_LINE_BYTES and not may_be_long:
            raise line_too_long(content.getvalue(), content.tell(), source)
        limits.check_size(content.tell(), source)
    return content.getvalue()

"""Turn the bytes of a text file into UTF-8, and its line ends into plain ones, however it was saved."""

import codecs
import re

from seqdiv.errors import InputError
from seqdiv.files.code_pages import likely_code_page
from seqdiv.files.limits import MAX_LINE_BYTES
from seqdiv.spelling import option

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SAMPLE_BYTES = 2**18
_RETURN_IN_QUOTES = re.compile(rb'[^"]*+(?:"[^"\r]*+"[^"]*+)*+"')
_QUOTED_OR_RETURN = re.compile(rb'((?<![^,;|\s])"[^"]*+(?:""[^"]*+)*+"(?![^,;|\s]))|\r[\r\n]*+')


def to_utf8(data: bytes, source: str, encoding: str | None) -> tuple[bytes, tuple[str, ...]]:
    """The text of a file, and a note if its encoding had to be guessed."""
    notes: tuple[str, ...] = ()
    encoding = _marked_encoding(data) or encoding
    if encoding is None and not data.isascii():
        encoding = _likely_encoding(data, source)
        if encoding != "utf-8":
            notes = (
                f"{source} is not UTF-8 and was read as {encoding}. "
                f"If that is wrong, give {option('encoding')}.",
            )
    if encoding is not None:
        data = _recoded(data, source, encoding).removeprefix(codecs.BOM_UTF8)
    return _without_code_fence(data), notes


def plain_line_ends(text: bytes, *, keep_quoted: bool = False) -> bytes:
    """End every line with LF. With `keep_quoted`, a line break inside a quoted cell stays as it is."""
    if b"\r" not in text:
        return text
    if keep_quoted and b'"' in text and _RETURN_IN_QUOTES.match(text):
        return _QUOTED_OR_RETURN.sub(lambda match: match[1] or plain_line_ends(match[0]), text)
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def check_line_lengths(text: bytes, source: str) -> None:
    """Refuse a line that is longer than the limit, in a few jumps through the text."""
    start = 0
    while len(text) - start > MAX_LINE_BYTES:
        end = text.rfind(b"\n", start, start + MAX_LINE_BYTES + 1)
        if end < 0:
            raise line_too_long(text, start, source)
        start = end + 1


def line_too_long(text: bytes, position: int, source: str) -> InputError:
    """The error for the line that `position` is in."""
    return InputError(
        f"{source}, line {_line_at(text, position)}: the line is longer than the limit of "
        f"{MAX_LINE_BYTES // 2**20} MiB. Check that the file has one row a line."
    )


def _line_at(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each letter of the header.
    if re.match(rb"(?:[^\0]\0){4}", data):
        return "utf-16-le"
    if re.match(rb"(?:\0[^\0]){4}", data):
        return "utf-16-be"
    return None


def _likely_encoding(data: bytes, source: str) -> str:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        start = data.rfind(b"\n", 0, max(0, error.start - _SAMPLE_BYTES // 2)) + 1
        sample = data[start : error.start + _SAMPLE_BYTES // 2]
    else:
        return "utf-8"
    letters = re.sub(r"[\0-\x7f]+", "", sample.decode(errors="replace"))
    if 2 * letters.count("\ufffd") <= len(letters):
        return "utf-8"  # with stray bytes, which decoding will point out
    if b"\0\0" in sample:
        raise InputError(f"{source} is not text. Save it as CSV, TSV, JSON, JSON Lines, Parquet or xlsx.")
    return likely_code_page(sample, source)


def _recoded(data: bytes, source: str, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        raise InputError(
            f"{source}, line {_line_at(data, error.start)}: the byte 0x{data[error.start]:02X} is not valid "
            f"{encoding}. Mend it, save the file as UTF-8, or name its encoding with {option('encoding')}."
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"{option('encoding', encoding)} is not a text encoding for {source}. "
            "Try utf-8, cp1252 or utf-16."
        ) from None


def _without_code_fence(text: bytes) -> bytes:
    """Blank the Markdown fence around text that was copied from a page, keeping the line numbers."""
    if text.startswith(b"```") and text.rstrip().endswith(b"\n```"):
        return text[text.index(b"\n") : text.rindex(b"```")]
    return text

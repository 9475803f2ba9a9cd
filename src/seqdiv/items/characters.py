"""Texts as the code points that the engine reads, and a table of what each code point is.

The engine sees a text in its NFKC form and without case. `unicodedata.normalize` takes up to 0.4 µs a
character outside the Latin script, so the table does that work wherever a character can be taken alone.
"""

import unicodedata
from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Ints
from seqdiv.offsets import offsets_of

Codes = NDArray[np.uint32]


class Role(IntEnum):
    """As `Role` in engine/wording/passages.h."""

    SPACE = 1
    PUNCTUATION = 2
    SYMBOL = 3
    DIGIT = 4
    LETTER = 5
    CAPITAL = 6
    MARK = 7
    IDEOGRAPH = 8
    UNSPACED = 9


# An entry is the folded character in 21 bits, its role in the next 4, a digit's value in the next 4, and
# these flags. It is 0 until the character is first met, and never changes after that.
_EXPANDS, _JOINS = 1 << 30, 1 << 31
TABLE: Codes = np.zeros(0x110000, np.uint32)

_UNSPACED_SCRIPTS = ("HIRAGANA", "KATAKANA", "THAI", "LAO", "KHMER", "MYANMAR", "TIBETAN")


def code_points(texts: list[str]) -> tuple[Codes, Ints]:
    """The texts end to end, and where each begins. `TABLE` has an entry for each of the code points."""
    codes, starts = _end_to_end(texts)
    if all(map(str.isascii, texts)):
        return codes, starts
    entries = _entries(codes)
    if entries.max() < _EXPANDS:
        return codes, starts
    composing = _texts_that_compose(codes, starts, entries)
    if composing:
        texts = [unicodedata.normalize("NFKC", t) if i in composing else t for i, t in enumerate(texts)]
        codes, starts = _end_to_end(texts)
        entries = _entries(codes)
    expanding = np.unique(codes[entries & _EXPANDS > 0]).tolist()
    for character in map(chr, expanding):
        expansion = _expansion(character)
        _entries(_end_to_end([expansion])[0])
        texts = [text.replace(character, expansion) for text in texts]
    return _end_to_end(texts) if expanding else (codes, starts)


def role(character: str) -> Role:
    """The part that a character in NFKC form plays in a word."""
    category = unicodedata.category(character)
    if category[0] == "Z" or category == "Cc":
        return Role.SPACE
    if category[0] in "PSM":
        return {"P": Role.PUNCTUATION, "S": Role.SYMBOL, "M": Role.MARK}[category[0]]
    if category == "Nd":
        return Role.DIGIT
    name = unicodedata.name(character, "")
    if name.startswith(("CJK", "IDEOGRAPHIC")):
        return Role.IDEOGRAPH
    if name.startswith(_UNSPACED_SCRIPTS):
        return Role.UNSPACED
    return Role.CAPITAL if category in ("Lu", "Lt") else Role.LETTER


def _end_to_end(texts: list[str]) -> tuple[Codes, Ints]:
    codes = np.frombuffer("".join(texts).encode("utf-32-le", "surrogatepass"), "<u4")
    return codes, offsets_of(np.fromiter(map(len, texts), np.int64, len(texts)))


def _entries(codes: Codes) -> Codes:
    entries = TABLE.take(codes)
    if entries.all():
        return entries
    for code in np.unique(codes[entries == 0]).tolist():
        TABLE[code] = _entry(chr(code))
    return TABLE.take(codes)


def _entry(character: str) -> int:
    normal = unicodedata.normalize("NFKC", character)
    folded, first = normal.casefold(), normal[0]
    joins = role(first) is Role.MARK or "\u1160" <= first <= "\u11ff"  # Hangul's vowels and final consonants
    flags = (_EXPANDS if len(folded) > 1 else 0) | (_JOINS if joins else 0)
    return ord(folded[0]) | role(first) << 21 | unicodedata.decimal(first, 0) << 25 | flags


def _expansion(character: str) -> str:
    """The several characters that one stands for, such as "ss" for "ß". Each can be taken alone."""
    parts = unicodedata.normalize("NFKC", character)
    return "".join(part.casefold() if len(part.casefold()) > 1 else part for part in parts)


def _texts_that_compose(codes: Codes, starts: Ints, entries: Codes) -> set[int]:
    """The texts in which NFKC would merge or swap a mark and the character before it."""
    before = np.flatnonzero(entries[1:] >= _JOINS)
    pairs = codes[before].astype(np.int64) << 21 | codes[before + 1]
    ordered = np.sort(pairs)
    changing = list(filter(_composes, ordered[np.diff(ordered, prepend=-1) > 0].tolist()))
    if not changing:
        return set()
    return set((np.searchsorted(starts, before[np.isin(pairs, changing)], "right") - 1).tolist())


@lru_cache(maxsize=2**14)
def _composes(pair: int) -> bool:
    first, second = (unicodedata.normalize("NFKC", chr(code)) for code in divmod(pair, 2**21))
    return not unicodedata.is_normalized("NFKC", first + second)


_entries(np.arange(128, dtype=np.uint32))

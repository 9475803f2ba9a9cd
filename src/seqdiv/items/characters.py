"""Texts as the code points that the engine reads, and a table of what each code point is.

The engine sees a text in its NFKC form and without case. `unicodedata.normalize` takes up to 0.4 µs a
character outside the Latin script, so the table does that work wherever a character can be taken alone.
"""

import unicodedata
from enum import IntEnum
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from seqdiv import _engine
from seqdiv.checks import Ints
from seqdiv.offsets import offsets_of

Codes = NDArray[np.uint32]


class Role(IntEnum):
    """As `Role` in engine/spaces/passages.h."""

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
    expanding, pairs = _special_characters(codes)
    if composing := [pair for pair in map(_composing_pair, pairs) if pair]:
        texts = [
            unicodedata.normalize("NFKC", t) if any(pair in t for pair in composing) else t for t in texts
        ]
        codes, starts = _end_to_end(texts)
        expanding, _ = _special_characters(codes)
    for character in map(chr, expanding):
        expansion = _expansion(character)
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


def _special_characters(codes: Codes) -> tuple[list[int], list[int]]:
    """Those that expand, and each mark packed with the character before it. New ones enter the table."""
    unknown, expanding, pairs = _engine.special_characters(codes, TABLE)
    for code in unknown:
        TABLE[code] = _entry(chr(code))
    return _special_characters(codes) if unknown else (expanding, pairs)


def _entry(character: str) -> int:
    normal = unicodedata.normalize("NFKC", character)
    folded, first = normal.casefold(), normal[0]
    joins = role(first) is Role.MARK or "\u1160" <= first <= "\u11ff"  # Hangul's vowels and final consonants
    flags = (_EXPANDS if len(folded) > 1 else 0) | (_JOINS if joins else 0)
    return ord(folded[0]) | role(first) << 21 | unicodedata.decimal(first, 0) << 25 | flags


@cache
def _expansion(character: str) -> str:
    """The several characters that one stands for, such as "ss" for "ß". Each is entered in the table."""
    parts = unicodedata.normalize("NFKC", character)
    expansion = "".join(part.casefold() if len(part.casefold()) > 1 else part for part in parts)
    TABLE[list(map(ord, expansion))] = list(map(_entry, expansion))
    return expansion


@lru_cache(maxsize=2**14)
def _composing_pair(packed: int) -> str:
    """The two characters, if NFKC would merge or swap them. Else the empty string."""
    pair = "".join(map(chr, divmod(packed, 2**21)))
    apart = "".join(unicodedata.normalize("NFKC", character) for character in pair)
    return "" if unicodedata.is_normalized("NFKC", apart) else pair


TABLE[ord(" ")] = _entry(" ")  # the engine reads spaces past either end of a text

"""Items as text, compared by their wording."""

import unicodedata
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqdiv import _engine
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.offsets import offsets_of


class Texts(Items):
    """Items described by their text, in any script. No model is needed.

    The distance is 1 - cos between TF-IDF vectors of character trigrams, from 0 to 1. Case, punctuation and
    spacing are ignored. An empty text is at 0 from another and at 1 from the rest.
    """

    __slots__ = ()
    _objective = "distinct"

    def __init__(self, strings: Iterable[str]) -> None:
        if isinstance(strings, str | bytes | Set | Mapping) or not isinstance(strings, Iterable):
            raise InputError(f"strings must be a list with a text for each item; got {strings!r:.40}.")
        if hasattr(strings, "columns") or getattr(strings, "ndim", 1) != 1:
            raise InputError("strings must be a list or one column, with a text for each item.")
        texts = strings.to_pylist() if hasattr(strings, "to_pylist") else list(strings)
        for i, text in enumerate(texts):
            if not isinstance(text, str):
                raise InputError(f'strings[{i}] is {text!r:.40}; give text, or "" for an item without any.')
        self._hold([unicodedata.normalize("NFKC", text).casefold() for text in texts])

    @staticmethod
    def _build(*parts: Any) -> _engine.Items:
        (texts,) = parts
        characters = np.frombuffer("".join(texts).encode("utf-32-le", "surrogatepass"), "<u4")
        lengths = np.array([len(text) for text in texts], np.int64)
        return _engine.texts(_separators_as_spaces(characters), offsets_of(lengths))


def _separators_as_spaces(characters: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """Only punctuation, spaces and controls separate. Marks stay: many scripts write vowels with them."""
    codes = characters.astype(np.intp)
    present = np.zeros(codes.max(initial=0) + 1, np.bool_)
    present[codes] = True
    replacement = np.zeros(len(present), np.uint32)
    for code in np.flatnonzero(present).tolist():
        separates = unicodedata.category(chr(code)).startswith(("P", "Z", "Cc"))
        replacement[code] = ord(" ") if separates else code
    return replacement[codes]

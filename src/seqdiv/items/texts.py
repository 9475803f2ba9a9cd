"""Items as text, compared by their wording, or by their vectors with the wording as a check."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seqdiv import _engine
from seqdiv.checks import Ints
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.items.characters import TABLE, code_points
from seqdiv.items.embeddings import Embeddings
from seqdiv.items.lexicon import lexicon


class Texts(Items):
    """Items described by their text, in any script, and by their vectors if you have them.

    Under `distinct`, the wording corrects the distance. Two items that each state something the other
    lacks, such as a number, a name or a negation, are not copies. An item whose words lie inside an earlier
    one is a copy.

    Args:
        strings: A text for each item, or "" for an item without any.
        vectors: A row for each item, or `Embeddings`. The distance is then theirs. Without vectors it is
            1 - cos between TF-IDF vectors of character trigrams, from 0 to 1, which ignores case,
            punctuation and spacing. An empty text is then at 0 from another and at 1 from the rest.
    """

    __slots__ = ()
    _objective = "distinct"

    def __init__(self, strings: Iterable[str], vectors: ArrayLike | Embeddings | None = None) -> None:
        texts = _checked_texts(strings)
        if vectors is None:
            self._hold(texts)
            return
        embeddings = vectors if isinstance(vectors, Embeddings) else Embeddings(vectors)
        if len(embeddings) != len(texts):
            raise InputError(
                f"vectors has {len(embeddings)} rows but there are {len(texts)} texts; give one each."
            )
        self._hold(texts, embeddings, is_metric=embeddings._is_metric)

    @staticmethod
    def _build(*parts: Any) -> _engine.Items:
        texts, *vectors = parts
        return _engine.texts(*code_points(texts), TABLE, lexicon(), vectors[0]._compiled if vectors else None)

    @property
    def _vectors(self) -> Embeddings | None:
        return self._parts[1] if len(self._parts) > 1 else None

    def _originals(self, order: Ints) -> Ints:
        """For each item, the first in `order` that it is a copy of as `distinct` sees it, or else itself."""
        originals = np.arange(len(self), dtype=np.int64)
        _engine.find_originals(self._compiled, np.ascontiguousarray(order, np.int64), originals)
        return originals


def _checked_texts(strings: Any) -> list[str]:
    if isinstance(strings, str | bytes | Set | Mapping) or not isinstance(strings, Iterable):
        raise InputError(f"strings must be a list with a text for each item; got {strings!r:.40}.")
    if hasattr(strings, "columns") or getattr(strings, "ndim", 1) != 1:
        raise InputError("strings must be a list or one column, with a text for each item.")
    texts = strings.to_pylist() if hasattr(strings, "to_pylist") else list(strings)
    for i, text in enumerate(texts):
        if not isinstance(text, str):
            raise InputError(f'strings[{i}] is {text!r:.40}; give text, or "" for an item without any.')
    return texts

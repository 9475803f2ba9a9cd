"""The words that the engine knows, from lexicon.txt."""

from collections.abc import Iterator
from enum import IntEnum
from functools import cache
from itertools import count
from pathlib import Path

import numpy as np

from seqdiv import _engine
from seqdiv.items.characters import TABLE, code_points

# As `WordKind` in engine/wording/lexicon.h.
Kind = IntEnum(
    "Kind",
    "plain filler colour stamp page link german negation opposite name number multiplier month weekday unit",
    start=0,
)


def entries() -> Iterator[tuple[str, Kind, int]]:
    """Each word with its kind and sense. The two sides of a pair of opposites differ in the lowest bit."""
    kind, fillers = Kind.plain, count(1)
    for place, line in enumerate(Path(__file__).with_suffix(".txt").read_text("utf-8").splitlines()):
        if line.startswith("["):
            kind = Kind[line.strip("[]")]
        elif line[:1].isdigit():
            value, *words = line.split()
            yield from ((word, kind, int(value)) for word in words)
        elif kind is Kind.filler and not line.startswith("#"):
            yield from ((word, kind, next(fillers)) for word in line.split())
        elif not line.startswith("#"):
            for side, words_of_side in enumerate(line.split(" / ")):
                yield from ((word, kind, 2 * place + side) for word in words_of_side.split())


@cache
def lexicon() -> _engine.Lexicon:
    words, kinds, senses = zip(*entries(), strict=True)
    return _engine.lexicon(
        *code_points(list(words)), TABLE, np.array(kinds, np.int64), np.array(senses, np.int64)
    )

"""Exact copies among hits. `Aspects` never compares one hit with another, so it cannot see them."""

from collections.abc import Hashable, Sequence

import numpy as np

from seqdiv.checks import Floats
from seqdiv.integrations._hit import Hit


def wording(hits: Sequence[Hit]) -> list[Hashable]:
    """Each hit's text, whatever its case and spacing. Hits without text are no copies of each other."""
    return [" ".join(hit.text.casefold().split()) or position for position, hit in enumerate(hits)]


def originals(hits: Sequence[Hit], contents: Sequence[Hashable], relevance: Floats) -> list[int]:
    """For each hit, the position of the one that stands for its content: a seen one, else the best."""
    first: dict[Hashable, int] = {}
    for position in np.lexsort((-relevance, np.array([not hit.seen for hit in hits]))).tolist():
        first.setdefault(contents[position], position)
    return [first[content] for content in contents]

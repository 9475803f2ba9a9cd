"""Items described in several ways at once."""

from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from seqdiv import _engine
from seqdiv.checks import number
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.items.embeddings import Embeddings

_EXAMPLE = "Mix([(vectors, 0.7), (seqdiv.Categories(brands), 0.3)])"


class Mix(Items):
    """Items at the weighted mean of several distances, such as those of their vectors and of their brands.

    Each distance is first brought to a scale from 0 to 1: 1 - cos is halved, given distances are divided by
    the largest, and Euclidean ones by the width of a ball that holds all the vectors.

    Args:
        parts: Pairs of items and a weight of 0 or more. All describe the same items, in the same order.
    """

    __slots__ = ()

    def __init__(self, parts: Iterable[tuple[Items | ArrayLike, float]]) -> None:
        if not isinstance(parts, Iterable):
            raise InputError(f"parts must be a list of pairs, as in {_EXAMPLE}; got {type(parts).__name__}.")
        pairs = [_checked_part(part, f"parts[{i}]") for i, part in enumerate(parts)]
        largest = max((weight for _, weight in pairs), default=0.0)
        if not largest:
            raise InputError(f"Mix needs a part with a weight above 0, as in {_EXAMPLE}.")
        for i, (items, _) in enumerate(pairs):
            if len(items) != len(pairs[0][0]):
                raise InputError(
                    f"parts[{i}] has {len(items)} items but parts[0] has {len(pairs[0][0])}; "
                    "describe the same items in each."
                )
        kinds, weights = zip(*((items, weight / largest) for items, weight in pairs if weight), strict=True)
        shares = [weight / sum(weights) for weight in weights]
        self._hold(kinds, shares, is_metric=all(items._is_metric for items in kinds))

    @staticmethod
    def _build(*parts: Any) -> _engine.Items:
        kinds, shares = parts
        return _engine.mixed([items._compiled for items in kinds], shares)


def _checked_part(part: Any, name: str) -> tuple[Items, float]:
    if not isinstance(part, tuple | list) or len(part) != 2:
        raise InputError(f"{name} must be a pair of items and a weight, as in {_EXAMPLE}.")
    items, weight = part
    weight = number(weight, f"The weight of {name}", 0)
    try:
        return items if isinstance(items, Items) else Embeddings(items), weight
    except InputError as error:
        raise InputError(f"In {name}, {error} For labels, pass seqdiv.Categories(labels).") from None

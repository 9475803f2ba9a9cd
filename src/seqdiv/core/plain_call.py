"""The commonest call, a short list of float32 vectors, in one step into the engine.

Whatever is unusual about it sends it the long way, where messages are made.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqdiv import _engine
from seqdiv.core.options import RANGES, Options
from seqdiv.core.results import Ranking
from seqdiv.core.threads import SHORT_WORK

# Those whose work grows with the items times k, and that state no guarantee for cosine distances.
_METHODS = ("auto", "mmr", "msd", "dpp", "relevance")


class Settled(NamedTuple):
    options: Options
    request: _engine.Request | None
    """For float32 vectors, if they can go the short way."""


def settle(settings: tuple[Any, ...]) -> Settled:
    """Check the arguments of `Options.checked` up to `lower_is_better`. Usual ones are checked once."""
    continuation, method = settings[1], settings[3]
    if type(method) is str and not callable(continuation):
        try:
            return _remembered(*settings)
        except TypeError:  # a setting that cannot be a key, such as a list
            pass
    return Settled(Options.checked(*settings), None)


@lru_cache(maxsize=64, typed=True)
def _remembered(*settings: Any) -> Settled:
    options = Options.checked(*settings)
    continuation = options.continuation or RANGES["full"]
    plain = (
        isinstance(continuation, tuple) and options.objective != "coverage" and not options.lower_is_better
    )
    if not plain or options.method.name not in _METHODS:
        return Settled(options, None)
    return Settled(options, options._replace(continuation=continuation).request())


def rank_plainly(
    scores: NDArray[Any], vectors: NDArray[Any], k: int | None, request: _engine.Request
) -> Ranking | None:
    count = size = scores.size
    if k is not None and k < size:
        count = k
    if (vectors.size + 16 * size) * (count + 10) > SHORT_WORK:
        return None
    indices, reach, gains = np.empty(count, np.int64), np.empty(count), np.empty(count)
    value = _engine.rank_plain(request, scores, vectors, indices, reach, gains)
    return None if value is None else Ranking(indices, value, reach, gains, None)

"""The commonest call, a short list of float32 vectors, in one step into the engine.

Whatever is unusual about it sends it the long way, where messages are made.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqdiv import _engine
from seqdiv.core.options import RANGES, Options
from seqdiv.core.results import Ranking
from seqdiv.core.threads import SHORT_WORK

# Those whose work grows with the items times k, and that state no guarantee for cosine distances.
_METHODS = ("auto", "mmr", "msd", "dpp", "relevance")


@lru_cache(maxsize=64, typed=True)
def _request(*settings: Any) -> _engine.Request | None:
    options = Options.checked(*settings)
    continuation = options.continuation or RANGES["full"]
    plain = (
        isinstance(continuation, tuple) and options.objective != "coverage" and not options.lower_is_better
    )
    if not plain or options.method.function or options.method.name not in _METHODS:
        return None
    return options._replace(continuation=continuation).request()


def rank_plainly(scores: NDArray[Any], vectors: NDArray[Any], settings: tuple[Any, ...]) -> Ranking | None:
    """`settings` are the arguments of `Options.checked`."""
    try:
        request = _request(*settings)
    except TypeError:  # a setting that cannot be a key, such as a list
        return None
    k, count = settings[0], scores.size
    if k is not None and k < count:
        count = int(k)
    if request is None or (vectors.size + 16 * scores.size) * (count + 10) > SHORT_WORK:
        return None
    indices, reach, gains = np.empty(count, np.int64), np.empty(count), np.empty(count)
    value = _engine.rank_plain(request, scores, vectors, indices, reach, gains)
    return None if value is None else Ranking(indices, value, reach, gains, None)

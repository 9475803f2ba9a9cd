"""The commonest call, one short list without pinned or seen items, in one step into the engine.

Whatever is unusual about it sends it the long way, where messages are made.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqdiv import _engine
from seqdiv.core.options import RANGES, Options
from seqdiv.core.results import Ranking
from seqdiv.core.rules.checking import compile_rules
from seqdiv.core.threads import SHORT_WORK
from seqdiv.errors import InputError
from seqdiv.items.base import Items, NoItems

# Those whose work on vectors is no more than the items times k.
_LINEAR_METHODS = ("auto", "mmr", "msd", "dpp", "relevance")

_LONGEST_UNDER_RULES, _LONGEST_PAGE_UNDER_RULES = 20_000, 50

_INDEX = np.dtype(np.int64)


class Settled(NamedTuple):
    options: Options
    request: _engine.Request | None = None
    """For items whose defaults are `sum` and "full", if the options allow the short way."""
    is_linear: bool = False


def settle_with_rules(settings: tuple[Any, ...], rules: Any) -> Settled:
    options, request, is_linear = settle(settings)
    return Settled(options.with_rules(rules), request, is_linear)


def settle(settings: tuple[Any, ...]) -> Settled:
    """Check the arguments of `Options.checked` up to `lower_is_better`. Usual ones are checked once."""
    if type(settings[3]) is str and not callable(settings[1]):  # the method and the continuation
        try:
            return _remembered(*settings)
        except TypeError:  # a setting that cannot be a key, such as a list
            pass
    return Settled(Options.checked(*settings))


@lru_cache(maxsize=64, typed=True)
def _remembered(*settings: Any) -> Settled:
    options = Options.checked(*settings)
    method, continuation = options.method, options.continuation or RANGES["full"]
    needs_checks = options.objective == "coverage" or method.needs_categories or method.optimal
    if needs_checks or options.lower_is_better or not isinstance(continuation, tuple):
        return Settled(options)
    request = options._replace(continuation=continuation).request()
    return Settled(options, request, method.name in _LINEAR_METHODS)


def rank_plainly(scores: NDArray[Any], items: Any, settled: Settled) -> Ranking | None:
    """The ranking, or None if the call must go the long way."""
    options, request, is_linear = settled
    size, k = scores.size, options.k
    count = size if k is None or k > size else k
    if type(items) is np.ndarray:
        if not is_linear or (items.size + 16 * size) * (count + 10) > SHORT_WORK:
            return None
    elif _is_short_and_plain(items, options, size, count):
        items = items._compiled
    else:
        return None
    rules: Sequence[_engine.Rule] = ()
    if options.rules:
        if size > _LONGEST_UNDER_RULES or count > _LONGEST_PAGE_UNDER_RULES or _lengths_differ(items, size):
            return None
        rules = compile_rules(options.rules, size, scores.dtype)
    indices, reach, gains = np.empty(count, _INDEX), np.empty(count), np.empty(count)
    found = _engine.rank_plain(request, scores, items, rules, indices, reach, gains)  # type: ignore[arg-type]
    if found is None:
        return None
    value, length, broken = found
    if length < count:
        indices, reach, gains = indices[:length], reach[:length], gains[:length]
    return Ranking(indices, value, reach, gains, None, tuple(broken))


def _lengths_differ(items: Any, size: int) -> bool:
    return getattr(items, "ndim", 2) != 2 or len(items) != size


def _is_short_and_plain(items: Any, options: Options, size: int, count: int) -> bool:
    if not isinstance(items, Items) or isinstance(items, NoItems) or items._objective != "sum":
        return False
    if items._is_metric and count == size:  # a guarantee may apply
        return False
    try:
        work = size * (count + 10) + options.method.work(size, count, items)
    except InputError:
        return False
    return work * max(16, items._compiled.cost) < SHORT_WORK

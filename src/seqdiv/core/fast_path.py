"""The commonest call, one short list without pinned items, in one step into the engine.

A call with anything unusual takes the general path in dispatch.py, where messages are made.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqdiv import _engine
from seqdiv.checks import Ints
from seqdiv.core.methods import TOPIC_OBJECTIVES
from seqdiv.core.options import Options
from seqdiv.core.results import Ranking
from seqdiv.core.rules.checking import compile_rules
from seqdiv.core.threads import SHORT_WORK
from seqdiv.errors import InputError
from seqdiv.items.base import Items, NoItems

# Those whose work on vectors is no more than the items times k.
_LINEAR_METHODS = ("auto", "mmr", "msd", "dpp", "relevance")

_MOST_ITEMS_UNDER_RULES, _LONGEST_PAGE_UNDER_RULES = 20_000, 50

_LONGEST_WINDOW = 16

_INDEX = np.dtype(np.int64)


class CachedOptions(NamedTuple):
    options: Options
    request: _engine.Request | None = None
    """For items whose defaults are `sum` and "full", if the options allow the fast path."""
    is_linear: bool = False


def cached_options(k: Any, continuation: Any, score_range: Any, method: Any, *others: Any) -> CachedOptions:
    """Check the arguments of `Options.checked` that come before `rules`. Usual ones are checked once."""
    if type(method) is str and not callable(continuation):
        try:
            return _cached(k, continuation, score_range, method, *others)
        except TypeError:  # a setting that cannot be a key, such as a list
            pass
    return CachedOptions(Options.checked(k, continuation, score_range, method, *others))


@lru_cache(maxsize=64, typed=True)
def _cached(*settings: Any) -> CachedOptions:
    return for_fast_path(Options.checked(*settings))


def for_fast_path(options: Options) -> CachedOptions:
    method, continuation = options.method, options.continuation_or("full")
    needs_checks = options.objective in TOPIC_OBJECTIVES or method.needs_categories or method.optimal
    needs_checks = needs_checks or (options.window or 0) > _LONGEST_WINDOW
    if needs_checks or options.model or options.score_sign < 0 or not isinstance(continuation, tuple):
        return CachedOptions(options)
    request = options._replace(continuation=continuation).request()
    return CachedOptions(options, request, method.name in _LINEAR_METHODS)


def rank_fast(
    scores: NDArray[Any],
    items: Any,
    cached: CachedOptions,
    members: Ints | None = None,
    seen: Ints | None = None,
) -> Ranking | None:
    """The ranking, or None if the call must take the general path.

    `members` holds each row's item, already checked; rules then have a value for each row. `seen` holds rows,
    oldest first.
    """
    options, request, is_linear = cached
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
        if (
            size > _MOST_ITEMS_UNDER_RULES
            or count > _LONGEST_PAGE_UNDER_RULES
            or (members is None and _lengths_differ(items, size))
        ):
            return None
        rules = compile_rules(options.rules, size, scores.dtype)
    indices, reach, gains = np.empty(count, _INDEX), np.empty(count), np.empty(count)
    found = _engine.rank_plain(request, scores, items, rules, indices, reach, gains, members, seen)  # type: ignore[arg-type]
    if found is None:
        return None
    value, length, broken = found
    if length < count:
        indices, reach, gains = indices[:length], reach[:length], gains[:length]
    return Ranking(indices, value, reach, gains, None, tuple(broken))


def rank_page_fast(scores: NDArray[Any], items: Any, cached: CachedOptions, seen: Any) -> Ranking | None:
    """The same for a page of a feed, after the caller's own `seen`."""
    if cached.options.window is None or type(seen) not in (list, np.ndarray):
        return None
    try:
        rows = np.asarray(seen)
    except (TypeError, ValueError, RuntimeError):
        return None
    if (
        rows.ndim != 1 or rows.dtype.kind != "i" or len(rows) >= scores.size
    ):  # as long as that, it may be a mask
        return None
    return rank_fast(scores, items, cached, seen=rows.astype(_INDEX))


def _lengths_differ(items: Any, size: int) -> bool:
    return getattr(items, "ndim", 2) != 2 or len(items) != size


def _is_short_and_plain(items: Any, options: Options, size: int, count: int) -> bool:
    if not isinstance(items, Items) or isinstance(items, NoItems) or items._objective != "sum":
        return False
    if items._compiled.unusual:  # a zero vector may call for a warning
        return False
    if items._is_metric and count == size:  # a guarantee may apply
        return False
    try:
        work = size * (count + 10) + options.method.work(size, count, items)
    except InputError:
        return False
    return work * max(16, items._compiled.cost) < SHORT_WORK

"""Run a Python function `(p, distance matrix, k) -> indices` as the method, and check what it returns."""

from itertools import pairwise

import numpy as np

from seqdiv.checks import Floats, Ints, index_array, require_distinct
from seqdiv.core.lists import Lists
from seqdiv.core.methods import Method
from seqdiv.core.options import Options
from seqdiv.errors import InputError


def orders_by_function(lists: Lists, options: Options, roles: Ints | None) -> Ints:
    """Each list's pinned rows and then those that the function picks, to be measured as if all were pinned.

    The function is shown the free items that are not masked, in the order in which they were given.
    """
    p, orders = lists.probabilities(options), [np.empty(0, np.int64)]
    for first, last in pairwise(lists.offsets.tolist()):
        own = np.zeros(last - first, np.int64) if roles is None else roles[first:last]
        pinned = np.flatnonzero(own > 0)
        free = np.flatnonzero((own == 0) & (lists.scores[first:last] > -np.inf))
        picks = len(free) if options.k is None else min(len(free), options.k - len(pinned))
        orders.append(first + pinned[np.argsort(own[pinned])])
        if picks > 0:
            distances = lists.items._distances(free if lists.members is None else lists.members[first + free])
            orders.append(first + free[_picked(options.method, p[first + free], distances, picks)])
    return np.concatenate(orders)


def _picked(method: Method, p: Floats, distances: Floats, k: int) -> Ints:
    assert method.function is not None
    result = method.function(p, distances, k)
    try:
        indices = index_array(result, "result", len(p), may_be_a_mask=False)
        require_distinct(indices, "result")
        if len(indices) != k:
            raise InputError(f"it holds {len(indices)} indices, but k is {k}; return exactly k.")
    except InputError as error:
        raise InputError(f"The method {method.name!r} returned a wrong result: {error}") from None
    return indices

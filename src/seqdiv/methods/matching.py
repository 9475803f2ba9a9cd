"""Greedy matching (the paper's Algorithm 2), made for equal p near 1. It uses p only to break ties.

Pairs the items greedily by falling distance, lists the pairs in that order, and turns each so that its
second item is the one further from the next pair.

Two items that are each other's furthest free partner are a pair of the greedy matching. Following
furthest partners until that happens finds the matching without sorting, or storing, all distances.
"""

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner
from seqdiv.errors import InputError
from seqdiv.intrinsics import is_set
from seqdiv.items.space import Space, distance
from seqdiv.methods import guarantees
from seqdiv.methods.driver import for_each_list
from seqdiv.methods.sorting import sort_falling
from seqdiv.methods.task import Method, Task
from seqdiv.scratch import floats, ints

_MOST_ITEMS = 50_000


@inner
def _apart(task: Task, a: int, b: int) -> float:
    """The same to the last bit either way round, so that a chain of furthest partners cannot loop."""
    a, b = (a, b) if a < b else (b, a)
    return distance(task.space, task.candidates[a].point, task.candidates[b].point)


@inner
def _match(task: Task, mates: Ints, chain: Ints) -> None:
    n, length = len(mates), 0
    for root in range(task.start, n):
        if mates[root] < 0:
            chain[0], length = root, 1
        while length and not is_set(task.cancelled):
            end, furthest, most = chain[length - 1], -1, -1.0
            for other in range(root, n):
                if other != end and mates[other] < 0:
                    apart = _apart(task, end, other)
                    if apart > most:
                        furthest, most = other, apart
                    if most >= task.space.diameter:
                        break
            if furthest < 0:
                return
            if length > 1 and furthest == chain[length - 2]:
                mates[end], mates[furthest] = furthest, end
                length -= 2
            else:
                chain[length] = furthest
                length += 1


@allocating
def matching(task: Task, settings: Floats, order: Ints) -> None:
    n = len(order)
    mates, firsts, lengths = ints(n, -1), ints(n, 0), floats(n, 0.0)
    _match(task, mates, firsts)
    pairs = 0
    for position in range(task.start, n):
        if mates[position] > position:
            firsts[pairs], lengths[pairs] = position, _apart(task, position, mates[position])
            pairs += 1
        elif mates[position] < 0:
            order[-1] = position
    sort_falling(lengths[:pairs], firsts, floats(n, 0.0), ints(n, 0), ints(n, 0))
    for pair in range(pairs - 1, -1, -1):
        t, u, v = task.start + 2 * pair, firsts[pair], mates[firsts[pair]]
        if t + 2 < n and _apart(task, v, order[t + 2]) < _apart(task, u, order[t + 2]):
            u, v = v, u
        order[t], order[t + 1] = u, v


def _work(n: int, k: int, space: Space) -> float:
    if n > _MOST_ITEMS:
        raise InputError(
            f"matching compares all pairs, so its limit is {_MOST_ITEMS:,} items; this list has {n:,}. "
            'Use method="auto".'
        )
    return 2 * n * n


MATCHING = Method("matching", for_each_list(matching), work=_work, guarantee=guarantees.matching)

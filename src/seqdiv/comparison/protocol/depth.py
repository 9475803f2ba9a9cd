"""How far down the lists readers go. Nothing below that can move a figure, so it need not be ranked."""

from itertools import pairwise

import numpy as np

from seqdiv.comparison.workload import Block
from seqdiv.core.options import Options
from seqdiv.offsets import owners_of

_NEGLIGIBLE = 1e-6
_LEAST_DEPTH = 10


def to_reading_depth(block: Block, shared: Options) -> Options:
    """The options with `k` cut to the positions that hold all but a millionth of the pairs that readers meet.

    No order keeps more readers at any position than that of falling p, so its reach is the one to judge by.
    Rules that count over the whole list would mean something else in a shorter one, so they forbid the cut.
    """
    if block.rules:
        return shared
    lists = block.lists
    p = lists.probabilities(shared)
    readers = np.zeros(np.diff(lists.offsets).max())
    for first, last in pairwise(lists.offsets):
        readers[: last - first] += np.cumprod(np.sort(p[first:last])[::-1])
    pairs = readers * np.arange(1, len(readers) + 1)
    remaining = np.cumsum(pairs[::-1])[::-1]
    depth = max(int(np.count_nonzero(remaining > _NEGLIGIBLE * pairs.sum())), _LEAST_DEPTH)
    depth += np.bincount(owners_of(lists.offsets)[block.pinned], minlength=1).max().item()
    return shared._replace(k=min(depth, shared.k or depth))

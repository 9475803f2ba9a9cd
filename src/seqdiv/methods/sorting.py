"""A stable sort that allocates nothing. Numba's own takes seconds to compile and is slower."""

import math

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import inner

_RUN = 16


@inner
def _merge_sort(
    keys: Floats, values: Ints, spare_keys: Floats, spare_values: Ints, first: int, last: int
) -> None:
    for run in range(first, last, _RUN):
        for i in range(run + 1, run + _RUN if run + _RUN < last else last):
            key, value, j = keys[i], values[i], i
            while j > run and keys[j - 1] < key:
                keys[j], values[j] = keys[j - 1], values[j - 1]
                j -= 1
            keys[j], values[j] = key, value
    width = _RUN
    while width < last - first:
        for left in range(first, last - width, 2 * width):
            middle = right = left + width
            end = middle + width if middle + width < last else last
            if keys[middle - 1] >= keys[middle]:
                continue
            for i in range(left, middle):
                spare_keys[i], spare_values[i] = keys[i], values[i]
            out = source = left
            while source < middle:
                if right < end and keys[right] > spare_keys[source]:
                    keys[out], values[out] = keys[right], values[right]
                    right += 1
                else:
                    keys[out], values[out] = spare_keys[source], spare_values[source]
                    source += 1
                out += 1
        width *= 2


@inner
def sort_falling(keys: Floats, values: Ints, spare_keys: Floats, spare_values: Ints, counts: Ints) -> None:
    """Sort finite `keys` from high to low, and `values` with them. The last three are scratch space.

    One pass deals the keys into as many buckets, which leaves little to sort unless they are very skewed.
    """
    n = len(keys)
    lowest, highest, in_order = math.inf, -math.inf, True
    for key in keys:
        in_order &= key <= lowest
        lowest = key if key < lowest else lowest
        highest = key if key > highest else highest
    if in_order:
        return
    density = (n - 1) / (highest - lowest)
    if not 0 < density < math.inf:
        _merge_sort(keys, values, spare_keys, spare_values, 0, n)
        return
    for bucket in range(n + 1):
        counts[bucket] = 0
    for i in range(n):
        spare_keys[i], spare_values[i] = keys[i], values[i]
        counts[int((highest - keys[i]) * density) + 1] += 1
    for bucket in range(n):
        counts[bucket + 1] += counts[bucket]
    for i in range(n):
        bucket = int((highest - spare_keys[i]) * density)
        keys[counts[bucket]], values[counts[bucket]] = spare_keys[i], spare_values[i]
        counts[bucket] += 1
    first = 0
    for bucket in range(n):
        if counts[bucket] - first > 1:
            _merge_sort(keys, values, spare_keys, spare_values, first, counts[bucket])
        first = counts[bucket]

"""How much work each method takes, in distances at worst, and what is refused as past finishing."""

import math

from seqdiv.errors import InputError
from seqdiv.items.base import Items

_EXACT_ITEMS = 22
_EXACT_STEPS = _EXACT_ITEMS * 2**_EXACT_ITEMS
_EXACT_LIST = 4096
_EXACT_PAGES = 2_000_000
_TAU_SEQUENCES = 10**16
_TAU_ITEMS = 20_000
_MATCHING_ITEMS = 50_000
_DPP_ENTRIES = 500_000_000
_WINDOW_ENTRIES = 200_000_000
_FUNCTION_ITEMS = 20_000


def linear(n: int, k: int, items: Items) -> float:
    return n * k


def all_pairs(n: int, k: int, items: Items) -> float:
    return n * n


def auto(n: int, k: int, items: Items) -> float:
    return 3 * n * k + min(k, 128) ** 3 / 8 + 2000


def explore(n: int, k: int, items: Items) -> float:
    return 100 * n


def exact(n: int, k: int, items: Items) -> float:
    steps = n * sum(math.comb(n, size) for size in range(min(k, _EXACT_ITEMS + 1)))
    if steps > _EXACT_STEPS or n > _EXACT_LIST:
        raise InputError(
            f"exact cannot order {k:,} of {n:,} items: its limit is {_EXACT_ITEMS} items, or as much work "
            f'with a small k on up to {_EXACT_LIST:,}. Use method="auto"; certify proves how close that is.'
        )
    return steps


def exact_by_pages(n: int, k: int, memory: int) -> float:
    """`memory` is how many items at the end of a page a rule or a window needs to know the order of."""
    sizes = range(min(k, _EXACT_ITEMS + 1))
    states = sum(math.comb(n, size) * math.perm(size, min(size, memory)) for size in sizes)
    if states > _EXACT_PAGES or n > _EXACT_LIST:
        raise InputError(
            f"exact cannot order {k:,} of {n:,} items under these rules or this window: its limit is "
            f"{_EXACT_PAGES:,} partial pages, which is 20 items, or fewer with a window. "
            'Use method="auto".'
        )
    return 20 * n * states


def best_tau(tau: int, shortlist: int | None, n: int, k: int, items: Items) -> float:
    searched, opening = min(n, shortlist or n), min(tau, k)
    if searched > _TAU_ITEMS or opening > 20 or math.perm(searched, opening) > _TAU_SEQUENCES:
        raise InputError(
            f"tau={tau} on {searched:,} items is past the limit of {_TAU_SEQUENCES:.0e} sequences "
            f'and {_TAU_ITEMS:,} items. Use method="auto" or "b4i-h", or a lower tau, or a shortlist.'
        )
    return n * n + math.perm(searched, opening)


def matching(n: int, k: int, items: Items) -> float:
    if n > _MATCHING_ITEMS:
        raise InputError(
            f"matching compares all pairs, so its limit is {_MATCHING_ITEMS:,} items; this list has {n:,}. "
            'Use method="auto".'
        )
    return 2 * n * n


def dpp(n: int, k: int, items: Items, twins_merge: bool = True) -> float:
    """Items at one point share a row, except under rules. Copies among vectors are not counted on."""
    rows = min(n, items._compiled.point_count) if twins_merge else n
    depth = min(k, rows, items._compiled.kernel_rank)
    if rows * depth > _DPP_ENTRIES:
        raise InputError(
            f"dpp would keep {rows:,} by {depth:,} numbers, past its limit of {_DPP_ENTRIES:,}. "
            'Lower k, or use method="mmr" or "auto".'
        )
    return rows * depth * (1 + depth / 64)


def window(length: int, n: int, steps: int) -> float:
    """What a window of that length adds to any method's work on n items, in a prefix of `steps`."""
    held = min(length, steps)
    if n * held > _WINDOW_ENTRIES:
        raise InputError(
            f"window={length:,} on {n:,} items would keep {n * held:,} numbers, past the limit of "
            f"{_WINDOW_ENTRIES:,}. Shorten the window, or pass fewer candidates."
        )
    return n * steps * held


def function(n: int, k: int, items: Items) -> float:
    if n > _FUNCTION_ITEMS:
        raise InputError(
            f"A function as the method is handed every distance, so its limit is {_FUNCTION_ITEMS:,} items; "
            f"this list has {n:,}. Pass fewer candidates."
        )
    return n * n

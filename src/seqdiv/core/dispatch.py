"""Rank many lists: plan the work, share it among threads, and gather the results."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqdiv import _engine
from seqdiv.checks import Floats, Ints, whole_number
from seqdiv.core import work_limits
from seqdiv.core.custom_method import orders_by_function
from seqdiv.core.lists import SEEN, Lists
from seqdiv.core.methods import RELEVANCE, TOPIC_OBJECTIVES
from seqdiv.core.options import Options
from seqdiv.core.rules import MinDistance, MinScore
from seqdiv.core.rules.checking import compile_rules, name_of
from seqdiv.core.threads import run_lists
from seqdiv.errors import InputError, warn
from seqdiv.items.base import Items, NoItems
from seqdiv.items.categories import Categories
from seqdiv.offsets import offsets_of, places

_NO_FLOATS = np.empty(0)


class Ranked(NamedTuple):
    rows: Ints
    offsets: Ints
    """List g's result is `offsets[g]` to `offsets[g + 1]` of `rows`, `reach` and `gains`."""
    reach: Floats
    gains: Floats
    values: Floats
    broken: NDArray[np.bool_]
    """For each list and rule, whether the result breaks it."""


class Outputs(NamedTuple):
    """Where the engine writes. Each list has room for a full page, of which it fills `counts`."""

    rows: Ints
    reach: Floats
    gains: Floats
    offsets: Ints
    values: Floats
    counts: Ints
    broken: NDArray[np.bool_]
    barring: Ints
    """For each list, the position in `rules` of a `MinDistance` that bars most of it, or -1."""

    def part(self, first: int, last: int) -> "Outputs":
        per_list = (
            self.values[first:last],
            self.counts[first:last],
            self.broken[first:last],
            self.barring[first:last],
        )
        return Outputs(self.rows, self.reach, self.gains, self.offsets[first : last + 1], *per_list)

    def gathered(self) -> Ranked:
        if self.broken.shape[1] == 0 or self.counts.sum() == len(self.rows):
            return Ranked(self.rows, self.offsets, self.reach, self.gains, self.values, self.broken)
        filled = places(self.offsets) < np.repeat(self.counts, np.diff(self.offsets))
        reach, gains = (
            (self.reach[filled], self.gains[filled]) if len(self.reach) else (self.reach, self.gains)
        )
        return Ranked(self.rows[filled], offsets_of(self.counts), reach, gains, self.values, self.broken)


def rank_lists(
    lists: Lists,
    options: Options,
    pinned: Ints | None = None,
    seen: Ints | None = None,
    threads: int | None = None,
    progress: Callable[[int], object] | None = None,
    details: bool = True,
    rules_by_row: bool = False,
    seen_in_order: bool = True,
) -> Ranked:
    """Rank every list.

    Args:
        pinned: Rows that open their lists, in that order.
        seen: Rows that were shown before; within a list, the oldest first if `seen_in_order`.
        progress: Told how many more lists are finished.
        details: Whether `reach` and `gains` are wanted. Without them, long results are measured sooner.
        rules_by_row: The rules' values have an entry for each row, not for each item.
    """
    options = options_for(options, lists.items)
    lists.warn_of_a_lone_score(options)
    if threads is not None:
        threads = whole_number(threads, "threads", 1)
    rules = engine_rules(lists, options, rules_by_row)
    roles, count = lists.roles(pinned, seen, seen_in_order and options.looks_back), len(lists.offsets) - 1
    starts, work = _plan(lists, options, roles)
    if options.method.function is not None:
        roles = lists.roles(orders_by_function(lists, options, roles), seen)

    size = int(starts[-1])
    reach, gains = (np.empty(size), np.empty(size)) if details else (_NO_FLOATS, _NO_FLOATS)
    per_list = np.empty(count), np.empty(count, np.int64), np.zeros((count, len(rules)), np.bool_)
    outputs = Outputs(np.empty(size, np.int64), reach, gains, starts, *per_list, np.empty(count, np.int64))
    request = options.request()

    def rank_part(first: int, last: int, signal: _engine.Signal) -> None:
        part = outputs if last - first == count else outputs.part(first, last)
        if clash := _engine.rank(
            request, lists.batch(options, first, last, roles), rules, rules_by_row, signal, part
        ):
            row, rule = clash
            raise InputError(
                f"The pinned item of {lists.place(row)} breaks {name_of(options.rules, rule)}, "
                "which is never broken. Unpin the item, or loosen the rule."
            )

    run_lists(rank_part, lists.offsets, work, threads, progress)
    if rules and count and (barring := outputs.barring.max()) >= 0:
        warn(
            f"{name_of(options.rules, barring)} bars most of a list. Unless the list is full of copies, the "
            "distance is too large for these items: some embedding models put all texts close together. "
            "Use about 0.3 of the largest distance from the top hit."
        )
    return outputs.gathered()


def options_for(options: Options, items: Items) -> Options:
    """The options as they hold for these items. Refuses those that cannot."""
    options = options.for_items(items)
    if options.model:
        options.model._require(items)
    if options.objective in TOPIC_OBJECTIVES and not items._has_topics:
        require_categories(items, f'objective="{options.objective}"')
    if options.method.needs_categories:
        require_categories(items, f"method {options.method.name!r}")
    if not isinstance(items, NoItems):
        return options
    for i, rule in enumerate(options.rules):
        if isinstance(rule, MinDistance):
            raise InputError(
                f"{name_of(options.rules, i)} needs distances, but items is None. Pass the items."
            )
    return (
        options._replace(method=RELEVANCE) if options.method.stretches or options.method.weighs else options
    )


def require_categories(items: Items, what: str) -> None:
    if not isinstance(items, Categories):
        kind = None if isinstance(items, NoItems) else type(items).__name__
        raise InputError(f"{what} needs categories, but items is {kind}. Pass seqdiv.Categories(labels).")


def engine_rules(lists: Lists, options: Options, by_row: bool = False) -> list[_engine.Rule]:
    score_type = lists.scores.dtype if lists.score_type is None else lists.score_type
    return compile_rules(options.rules, len(lists.scores) if by_row else len(lists.items), score_type)


def _plan(lists: Lists, options: Options, roles: Ints | None) -> tuple[Ints, float]:
    """Where each list's result begins, and the work of the longest list. Refuses what cannot finish."""
    offsets = lists.offsets
    k = len(lists.scores) if options.k is None else min(options.k, len(lists.scores))
    if len(offsets) == 2 and roles is None:
        n = longest = len(lists.scores)
        picks, starts = k, np.array((0, k), np.int64)
    else:
        sizes = np.diff(offsets)
        n = int(sizes.max(initial=0))
        seen, pinned = (
            (0, 0) if roles is None else (_count(roles <= SEEN, offsets), _count(roles > 0, offsets))
        )
        counts = np.minimum(sizes - seen, k)
        starts = offsets_of(counts)
        longest, picks = int((sizes - seen - pinned).max(initial=0)), int((counts - pinned).max(initial=0))
    earlier = n - longest if options.window is None else min(n - longest, options.window)
    work = n * (picks + 10.0 + earlier * (1 + earlier / 64))  # earlier items cost most in dpp
    if options.window is not None:
        work += work_limits.window(options.window, longest, earlier + picks)
    work += min(n, _engine.most_hits) ** 2 if options.model else 0
    if picks > 0 and options.diversity > 0:
        try:
            work += _search_work(options, longest, picks, lists.items)
        except InputError:  # masked items need no search, nor do those below a least score
            floor = max((rule.score for rule in options.rules if isinstance(rule, MinScore)), default=-np.inf)
            free = (
                (lists.scores > -np.inf) & (lists.scores >= floor) & (True if roles is None else roles == 0)
            )
            longest = int(_count(free, offsets).max())
            work += _search_work(options, longest, min(picks, longest), lists.items)
    cost = 200 + 50 * min(_longest_window(options), n) if options.rules else 16
    return starts, work * max(cost, lists.items._compiled.cost)


def _search_work(options: Options, n: int, k: int, items: Items) -> float:
    if (options.rules or options.window) and options.method.optimal:
        return work_limits.exact_by_pages(n, k, memory=max(_longest_window(options), options.window or 1) - 1)
    if options.rules and options.method.work is work_limits.dpp:
        return work_limits.dpp(n, k, items, twins_merge=False)
    return options.method.work(n, k, items)


def _longest_window(options: Options) -> int:
    return max((rule.window or 1 for rule in options.rules), default=1)


def _count(flags: NDArray[np.bool_], offsets: Ints) -> Ints:
    return np.diff(np.searchsorted(np.flatnonzero(flags), offsets))

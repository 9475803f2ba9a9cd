"""Rank many lists of differing lengths. Every public function comes down to this.

The lists lie end to end in flat arrays. A *row* is a position in those arrays.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Floats, Ints, real_array, whole_number
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.items.categories import Categories
from seqdiv.items.embeddings import as_items
from seqdiv.methods.measuring import measure
from seqdiv.methods.preparing import SEEN, prepare
from seqdiv.methods.task import CANDIDATE, LAYOUT, OBJECTIVES, Records
from seqdiv.options import Options
from seqdiv.running import NEVER, run_jobs, usable_cores
from seqdiv.scratch import Flag

# Work is counted in distances, each weighted by its dimensions.
_SHORT_WORK = 1e9  # under a second at worst, so Ctrl-C can wait
_SHORT_JOB = 5e6  # not worth a thread
_MOST_ROWS_A_JOB = 2**16

_NO_INTS, _NO_FLOATS = np.empty(0, np.int64), np.empty(0)


def _score_place(row: int) -> str:
    return f"scores[{row}]"


class Lists(NamedTuple):
    scores: NDArray[Any]
    offsets: Ints
    """List g is rows `offsets[g]` to `offsets[g + 1]`."""
    items: Items
    members: Ints | None
    """Each row's item. None: the row itself, or with more rows than items, the row modulo their number."""
    place: Callable[[int], str]
    """Names a row in an error."""

    @classmethod
    def checked(
        cls,
        scores: Any,
        offsets: Any,
        items: Any,
        members: Ints | None = None,
        place: Callable[[int], str] = _score_place,
    ) -> Self:
        scores = real_array(scores, "scores", 1)
        if len(scores) and not scores[scores.argmax()] < np.inf:
            row = int(np.argmin(scores < np.inf))
            raise InputError(f"{place(row)} is {scores[row]}; give a finite score, or -inf to mask the item.")
        return cls(scores, np.array(offsets, dtype=np.int64), as_items(items), members, place)

    @classmethod
    def single(cls, scores: Any, items: Any) -> Self:
        scores = real_array(scores, "scores", 1)
        lists = cls.checked(scores, (0, len(scores)), items)
        if len(scores) != len(lists.items):
            raise InputError(
                f"scores has {len(scores)} entries but items has {len(lists.items)}; give one score per item."
            )
        return lists

    def probabilities(self, options: Options) -> Floats:
        return options.probabilities(np.array(self.scores, dtype=np.float64), self.offsets, self.place)

    def points(self, first: int, last: int) -> Ints:
        points = self.items._points
        if self.members is not None:
            return points[self.members[first:last]]
        return points[first:last] if last <= len(points) else points[np.arange(first, last) % len(points)]


class Ranked(NamedTuple):
    rows: Ints
    offsets: Ints
    """List g's result is `offsets[g]` to `offsets[g + 1]` of `rows`, `reach` and `gains`."""
    reach: Floats
    gains: Floats
    values: Floats


class Laid(NamedTuple):
    """Lists as the kernels take them."""

    candidates: Records
    layouts: Records
    orders: Ints


def lay_out(lists: Lists, options: Options, roles: Ints, first_list: int, last_list: int) -> Laid:
    offsets = lists.offsets[first_list : last_list + 1]
    first, last = int(offsets[0]), int(offsets[-1])
    size, offsets = last - first, offsets - first if first else offsets
    scores = np.array(lists.scores[first:last], dtype=np.float64)
    laid = Laid(np.empty(size, CANDIDATE), np.empty(last_list - first_list, LAYOUT), np.empty(size, np.int64))
    by_score = options.method.kernel is None or options.diversity == 0
    prepare(
        scores,
        options.probabilities(scores, offsets, lambda row: lists.place(first + row)),
        lists.points(first, last),
        roles[first:last],
        offsets,
        callable(options.continuation) and not by_score,
        options.diversity if options.method.stretches and not by_score else 0.5,
        size if options.k is None else min(options.k, size),
        len(lists.items._space.masks),
        *laid,
    )
    return laid


def assign_roles(lists: Lists, pinned: Ints | None, seen: Ints | None) -> Ints:
    """Each row's role for `prepare`; nothing if all are free. Rows must not repeat within `pinned`."""
    if (pinned is None or not len(pinned)) and (seen is None or not len(seen)):
        return _NO_INTS
    roles = np.zeros(len(lists.scores), np.int64)
    if seen is not None:
        roles[seen] = SEEN
    if pinned is not None and len(pinned):
        if roles[pinned].any():
            row = int(pinned[np.argmax(roles[pinned] == SEEN)])
            raise InputError(
                f"The item of {lists.place(row)} is both pinned and seen; take it out of one of the two."
            )
        owners = np.searchsorted(lists.offsets, pinned, side="right")
        by_list = np.argsort(owners, kind="stable")
        owners = owners[by_list]
        roles[pinned[by_list]] = np.arange(1, len(pinned) + 1) - np.searchsorted(owners, owners)
    return roles


def require_categories(items: Items, what: str) -> None:
    if not isinstance(items, Categories):
        raise InputError(
            f"{what} needs categories, but items is {type(items).__name__}. Pass seqdiv.Categories(labels)."
        )


def _work(lists: Lists, options: Options, roles: Ints) -> tuple[Ints, float]:
    """Where each list's result begins, and the work of the longest list. Refuses what cannot finish."""
    offsets, space = lists.offsets, lists.items._space
    k = len(lists.scores) if options.k is None else min(options.k, len(lists.scores))
    if len(offsets) == 2 and not len(roles):
        n = longest = len(lists.scores)
        picks, starts = k, np.array((0, k))
    else:
        sizes = np.diff(offsets)
        n = int(sizes.max(initial=0))
        seen, pinned = (_count(roles == SEEN, offsets), _count(roles > 0, offsets)) if len(roles) else (0, 0)
        counts = np.minimum(sizes - seen, k)
        starts = np.concatenate([[0], np.cumsum(counts)])
        longest, picks = int((sizes - seen - pinned).max(initial=0)), int((counts - pinned).max(initial=0))
    work = n * (picks + n - longest + 10.0)
    if picks > 0 and options.diversity > 0:
        try:
            work += options.method.work(longest, picks, space)
        except InputError:  # masked items need no search
            free = (lists.scores > -np.inf) & (roles == 0 if len(roles) else True)
            longest = int(_count(free, offsets).max())
            work += options.method.work(longest, min(picks, longest), space)
    return starts, work * max(16, space.vectors.shape[1])


def _count(flags: NDArray[np.bool_], offsets: Ints) -> Ints:
    return np.diff(np.searchsorted(np.flatnonzero(flags), offsets))


def finish(
    lists: Lists, options: Options, laid: Laid, cancelled: Flag, ranked: Ranked, first: int, last: int
) -> None:
    """Measure the orders of lists `first` to `last`, and write them to their part of `ranked`."""
    part = slice(ranked.offsets[first], ranked.offsets[last])
    rows = ranked.rows[part]
    measure(
        lists.items._space,
        laid.candidates,
        laid.layouts,
        OBJECTIVES.index(options.objective),
        options.method.kernel is not None and options.diversity > 0 and not options.method.stochastic,
        cancelled,
        laid.orders,
        rows,
        ranked.reach[part],
        ranked.gains[part],
        ranked.values[first:last],
    )
    if first:
        rows += lists.offsets[first]


def _rank_part(
    lists: Lists, options: Options, roles: Ints, ranked: Ranked, first: int, last: int, cancelled: Flag
) -> int:
    laid, method = lay_out(lists, options, roles, first, last), options.method
    if method.kernel is not None and options.diversity > 0:
        settings = np.array((options.diversity, options.seed % 2**53, *method.settings), dtype=np.float64)
        objective = OBJECTIVES.index(options.objective)
        method.kernel(
            lists.items._space, laid.candidates, laid.layouts, objective, settings, cancelled, laid.orders
        )
    finish(lists, options, laid, cancelled, ranked, first, last)
    return last - first


def rank_lists(
    lists: Lists,
    options: Options,
    pinned: Ints | None = None,
    seen: Ints | None = None,
    threads: int | None = None,
    progress: Callable[[int], object] | None = None,
    details: bool = True,
) -> Ranked:
    """Rank every list.

    Args:
        pinned: Rows that open their lists, in that order.
        seen: Rows that were shown before.
        progress: Told how many more lists are finished.
        details: Whether `reach` and `gains` are wanted. Without them, long results are measured sooner.
    """
    if options.objective == "coverage":
        require_categories(lists.items, 'objective="coverage"')
    if options.method.needs_categories:
        require_categories(lists.items, f"method {options.method.name!r}")
    if threads is not None:
        threads = whole_number(threads, "threads", 1)
    roles, count = assign_roles(lists, pinned, seen), len(lists.offsets) - 1
    starts, work = _work(lists, options, roles)
    size = int(starts[-1])
    reach, gains = (np.empty(size), np.empty(size)) if details else (_NO_FLOATS, _NO_FLOATS)
    ranked = Ranked(np.empty(size, np.int64), starts, reach, gains, np.empty(count))
    rank_part = partial(_rank_part, lists, options, roles, ranked)

    if work * count < (_SHORT_WORK if count == 1 else _SHORT_JOB):
        rank_part(0, count, NEVER)
        if progress:
            progress(count)
        return ranked
    rank_part(0, 0, NEVER)  # compiles here, where Ctrl-C is heard
    threads = threads or usable_cores()
    # Several jobs a thread even out the load, and small ones bound the memory.
    rows_a_job = min(_MOST_ROWS_A_JOB, 1 + len(lists.scores) // (16 * threads))
    cuts = np.searchsorted(lists.offsets, np.arange(0, len(lists.scores), rows_a_job))
    spans = pairwise(np.unique(np.append(cuts, count)).tolist())
    run_jobs([partial(rank_part, first, last) for first, last in spans], threads, progress)
    return ranked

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
from seqdiv.core.options import Options
from seqdiv.core.threads import NEVER, run_jobs, usable_cores
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.items.categories import Categories
from seqdiv.items.embeddings import as_items
from seqdiv.items.space import JACCARD
from seqdiv.methods.preparing import SEEN, map_lists
from seqdiv.methods.relevance import RELEVANCE
from seqdiv.methods.task import OBJECTIVES
from seqdiv.offsets import offsets_of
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
        if getattr(scores, "ndim", 1) == 2 and getattr(items, "ndim", 2) == 1:
            raise InputError(
                "scores is 2-D and items is 1-D. The scores come first: rank(scores, embeddings)."
            )
        scores = real_array(scores, "scores", 1)
        lists = cls.checked(scores, (0, len(scores)), items)
        if len(scores) != len(lists.items):
            raise InputError(
                f"scores has {len(scores)} entries but items has {len(lists.items)}; give one score per item."
            )
        return lists

    def probabilities(self, options: Options) -> Floats:
        scores = self.scores.astype(np.float64)
        if not isinstance(options.continuation, tuple):
            return options.given(scores, self.place)
        p = np.empty(len(scores))
        map_lists(scores, self.offsets, options.scale, p)
        return p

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
        starts = offsets_of(counts)
        longest, picks = int((sizes - seen - pinned).max(initial=0)), int((counts - pinned).max(initial=0))
    work = n * (picks + 10.0 + (n - longest) * (1 + (n - longest) / 64))  # earlier items cost most in dpp
    if picks > 0 and options.diversity > 0:
        try:
            work += options.method.work(longest, picks, space)
        except InputError:  # masked items need no search
            free = (lists.scores > -np.inf) & (roles == 0 if len(roles) else True)
            longest = int(_count(free, offsets).max())
            work += options.method.work(longest, min(picks, longest), space)
    return starts, work * max(
        16,
        space.vectors.shape[1],
        50 * len(space.labels) / (len(space.masks) + 1) if space.kind == JACCARD else 0,
    )


def _count(flags: NDArray[np.bool_], offsets: Ints) -> Ints:
    return np.diff(np.searchsorted(np.flatnonzero(flags), offsets))


def _rank_part(
    lists: Lists, options: Options, roles: Ints, ranked: Ranked, first: int, last: int, cancelled: Flag
) -> int:
    """Rank lists `first` to `last` into their part of `ranked`."""
    rows, starts, reach, gains, values = ranked
    offsets, top, bottom = lists.offsets, 0, len(lists.scores)
    if last - first < len(values):
        offsets, part = offsets[first : last + 1], slice(starts[first], starts[last])
        top, bottom = int(offsets[0]), int(offsets[-1])
        roles, rows, reach, gains, values = (
            roles[top:bottom],
            rows[part],
            reach[part],
            gains[part],
            values[first:last],
        )
    scores, method = lists.scores[top:bottom].astype(np.float64), options.method
    method.kernel(
        lists.items._space,
        scores,
        options.given(scores, lists.place, top),
        options.scale,
        lists.points(top, bottom),
        roles,
        offsets,
        len(scores) if options.k is None else min(options.k, len(scores)),
        OBJECTIVES.index(options.objective),
        callable(options.continuation) and method is not RELEVANCE and options.diversity > 0,
        method.stretches,
        not method.stochastic,
        np.array((options.diversity, options.seed % 2**53, *method.settings), np.float64),
        cancelled,
        rows,
        reach,
        gains,
        values,
    )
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

    if work * count < (_SHORT_WORK if count == 1 else _SHORT_JOB):
        _rank_part(lists, options, roles, ranked, 0, count, NEVER)
        if progress:
            progress(count)
        return ranked
    rank_part = partial(_rank_part, lists, options, roles, ranked)
    if not options.method.kernel.signatures:  # compile here, where Ctrl-C is heard
        rank_part(0, 0, NEVER)
    threads = threads or usable_cores()
    # Several jobs a thread even out the load, and small ones bound the memory.
    rows_a_job = min(_MOST_ROWS_A_JOB, 1 + len(lists.scores) // (16 * threads))
    cuts = np.searchsorted(lists.offsets, np.arange(0, len(lists.scores), rows_a_job))
    spans = pairwise(np.unique(np.append(cuts, count)).tolist())
    run_jobs([partial(rank_part, first, last) for first, last in spans], threads, progress)
    return ranked

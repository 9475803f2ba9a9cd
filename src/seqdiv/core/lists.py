"""Many lists of differing lengths. Every public function comes down to these.

The lists lie end to end in flat arrays. A *row* is a position in those arrays.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from seqdiv import _engine
from seqdiv.checks import Floats, Ints, real_array, without_batch
from seqdiv.core.options import Options
from seqdiv.errors import InputError, warn
from seqdiv.items.base import Items, NoItems
from seqdiv.items.embeddings import as_items
from seqdiv.spelling import option

SEEN = -1
"""A row's role. A free row has 0, and a pinned row its turn, counted from 1. Where their order matters, seen
rows have roles below `SEEN`, the oldest the lowest."""

_FLOATS = np.dtype(np.float64), np.dtype(np.float32)
_DEFAULTS = Options.checked()


def _score_place(row: int) -> str:
    return f"scores[{row}]"


class Lists(NamedTuple):
    scores: NDArray[Any]
    """Higher is better, and minus infinity is a mask."""
    offsets: Ints
    """List g is rows `offsets[g]` to `offsets[g + 1]`."""
    items: Items
    members: Ints | None
    """Each row's item. None: the row's place in its list."""
    place: Callable[[int], str]
    """Names a row in an error."""
    lone: int | None = None
    """A row whose score squeezes the rest of its list into a sliver of the list's range."""
    rising: bool = False
    """Whether the scores rise in every list, as distances from a nearest-neighbour search do."""
    score_type: Any = None
    """The dtype that the scores came in, if they were converted. `MinScore` is rounded as they were."""

    @classmethod
    def checked(
        cls,
        scores: Any,
        offsets: Any,
        items: Any,
        members: Ints | None = None,
        place: Callable[[int], str] = _score_place,
        options: Options = _DEFAULTS,
    ) -> Self:
        """Lists of the caller's own scores. This is the one place that negates them where lower is better.

        A score within the options' `score_range` is real, however huge.
        """
        given = real_array(scores, "scores", 1)
        scores, offsets = as_floats(given), np.array(offsets, dtype=np.int64)
        sign = options.score_sign
        scores = -scores if sign < 0 else scores
        found = _engine.inspect(scores, offsets)
        if found.invalid is not None:
            raise InputError(
                f"{place(found.invalid)} is {sign * scores[found.invalid]}; "
                f"give a finite score, or {options.mask} to mask the item."
            )
        lowest = options.score_range[0] if options.score_range else np.inf
        if stand_ins := [(number, score) for number, score in found.stand_ins if score < lowest]:
            masked = _stand_in_rows(scores, offsets, stand_ins)
            row = int(masked.argmax())
            warn(
                f"{place(row)} is {sign * scores[row]:g}, which is huge and far from the other scores, "
                f"so it counts as a mask: such items go last. Write {options.mask} for a mask to say so."
            )
            scores = np.where(masked, -np.inf, scores)
        if members is not None:
            members = np.ascontiguousarray(members, np.int64)
        if type(items) is np.ndarray and members is None:
            items = _without_padding(without_batch(items, 2), scores)
        rising = found.rising == len(offsets) - 1 > 0
        return cls(
            scores, offsets, as_items(items, len(scores)), members, place, found.lone, rising, given.dtype
        )

    @classmethod
    def single(cls, scores: Any, items: Any, options: Options) -> Self:
        if getattr(scores, "ndim", 1) == 2 and getattr(items, "ndim", 2) == 1:
            raise InputError(
                "scores is 2-D and items is 1-D. The scores come first: rank(scores, embeddings)."
            )
        given, scores = scores, real_array(without_batch(scores, 1), "scores", 1)
        lists = cls.checked(scores, (0, len(scores)), items, options=options).with_type_of(given)
        if len(scores) != len(lists.items):
            raise InputError(
                f"scores has {len(scores)} entries but items has {len(lists.items)}; give one score per item."
            )
        return lists

    def with_type_of(self, scores: Any) -> Self:
        """Note the type of a tensor, which may have no counterpart in NumPy."""
        return self._replace(score_type=scores.dtype) if hasattr(scores, "detach") else self

    def batch(
        self, options: Options, first: int = 0, last: int | None = None, roles: Ints | None = None
    ) -> _engine.Batch:
        """Lists `first` to `last` as the engine takes them."""
        offsets = np.asarray(self.offsets[first : None if last is None else last + 1], np.int64)
        members = None if self.members is None else np.ascontiguousarray(self.members, np.int64)
        given = None
        if not isinstance(options.continuation, tuple):
            given = options.given(self.scores[offsets[0] : offsets[-1]], self.place, int(offsets[0]))
        return _engine.Batch(self.items._compiled, self.scores, offsets, members, roles, given)

    def probabilities(self, options: Options) -> Floats:
        """Each row's p. A model reads the items, so lists without any get the p of their scores."""
        if isinstance(self.items, NoItems):
            options = options._replace(model=None)
        elif options.model:
            options.model._require(self.items)
        options, p = options.for_items(self.items), np.empty(len(self.scores))
        _engine.probabilities(options.request(), self.batch(options), p)
        return p

    def roles(self, pinned: Ints | None, seen: Ints | None, in_order: bool = False) -> Ints | None:
        """Each row's role; None if all are free. Rows must not repeat within `pinned`."""
        if (pinned is None or not len(pinned)) and (seen is None or not len(seen)):
            return None
        roles = np.zeros(len(self.scores), np.int64)
        if seen is not None:
            roles[seen] = np.arange(SEEN - len(seen), SEEN) if in_order else SEEN
        if pinned is not None and len(pinned):
            if roles[pinned].any():
                row = int(pinned[np.argmax(roles[pinned] <= SEEN)])
                raise InputError(
                    f"The item of {self.place(row)} is both pinned and seen; take it out of one of the two."
                )
            owners = np.searchsorted(self.offsets, pinned, side="right")
            by_list = np.argsort(owners, kind="stable")
            owners = owners[by_list]
            roles[pinned[by_list]] = np.arange(1, len(pinned) + 1) - np.searchsorted(owners, owners)
        return roles

    def warn_of_a_lone_score(self, options: Options) -> None:
        if self.lone is not None and options.score_range is None and isinstance(options.continuation, tuple):
            score = self.scores[self.lone] * options.score_sign
            warn(
                f"{self.place(self.lone)} is {score:g}, so far from the other scores that they count as "
                f"nearly equal. Give their usual range as {option('score_range').rstrip('=')}, or mask "
                "the item."
            )

    def warn_if_rising(self, options: Options) -> None:
        if self.rising and options.lower_is_better is None and not callable(options.continuation):
            warn(
                "The scores rise from the first item to the last, as distances do, and the highest counts "
                "as the best. Pass lower_is_better=True if they are distances, "
                "or lower_is_better=False if not."
            )


def as_floats(scores: NDArray[Any]) -> NDArray[Any]:
    """In single or double precision, without a copy where they are."""
    if scores.dtype in _FLOATS and scores.flags.c_contiguous and scores.flags.aligned:
        return scores
    return np.array(scores, np.float32 if scores.dtype == np.float32 else np.float64, order="C")


def _without_padding(vectors: NDArray[Any], scores: NDArray[Any]) -> NDArray[Any]:
    """FAISS fills a short result with the worst score and vectors of NaN. Those become zero vectors."""
    if vectors.ndim != 2 or vectors.dtype.kind != "f" or len(vectors) != len(scores):
        return vectors
    masked = np.flatnonzero(scores == -np.inf)
    padding = masked[np.isnan(vectors[masked]).all(axis=1)] if len(masked) else masked
    if len(padding):
        vectors = vectors.copy()
        vectors[padding] = 0
    return vectors


def _stand_in_rows(
    scores: NDArray[Any], offsets: Ints, stand_ins: list[tuple[int, float]]
) -> NDArray[np.bool_]:
    highest = np.full(len(offsets) - 1, -np.inf)
    highest[[number for number, _ in stand_ins]] = [score for _, score in stand_ins]
    return (scores <= np.repeat(highest, np.diff(offsets))) & (scores > -np.inf)

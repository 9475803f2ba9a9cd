"""Items as the chances that they serve each of some aspects."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seqdiv import _engine
from seqdiv.checks import Floats, Ints, first_place, flag, real_array
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.items.embeddings import cosine_rows
from seqdiv.offsets import offsets_of, owners_of, places

# The cosines to a query's best and worst senses differ up to fivefold, and that is still one scale.
_SCALE_RATIO = 8


class Aspects(Items):
    """Items described by how well they serve each aspect: a sub-query, a sense of a query, or a genre.

    Args:
        scores: A row for each item and a column for each aspect, on any scale; higher is better. Minus
            infinity means that the aspect did not retrieve the item.
        weights: How much each aspect counts. By default, 1 each.
        given: The scores are the chances themselves, from 0 to 1.
    """

    __slots__ = ()
    _objective = "coverage"
    _has_topics = True

    def __init__(self, scores: ArrayLike, weights: ArrayLike | None = None, given: bool = False) -> None:
        matrix = real_array(scores, "scores", 2).astype(np.float64)
        if len(matrix) and not matrix.shape[1]:
            raise InputError("scores has no columns; give one for each aspect.")
        wrong = ~((matrix >= 0) & (matrix <= 1)) if flag(given, "given") else ~(matrix < np.inf)
        if wrong.any():
            remedy = "given=True takes chances from 0 to 1" if given else "give a finite score, or -inf"
            raise InputError(f"{first_place('scores', wrong)} is {matrix[wrong][0]}; {remedy}.")
        worths = _checked_weights(weights, matrix.shape[1])
        if not given:
            [matrix], [served] = _chances(matrix[None])
            worths *= served
        self._hold(matrix, worths, given)

    @classmethod
    def _of_lists(cls, scores: Floats, offsets: Ints, weights: Floats, given: bool) -> "Aspects":
        """The items of several lists, each scaled as if it were alone, from checked scores.

        `weights` has a row for each list. So that these can differ, each list gets topics of its own.
        """
        lists = owners_of(offsets)
        chances = scores.astype(np.float64)
        if not given:
            padded = np.full((len(offsets) - 1, np.diff(offsets).max(), scores.shape[1]), -np.inf)
            filled = lists, places(offsets)
            padded[filled] = scores
            padded, served = _chances(padded)
            chances, weights = padded[filled], weights * served
        return cls.__new__(cls)._hold(chances, weights.ravel(), given, lists)

    @property
    def _continuation(self) -> str:
        return "full" if self._parts[2] else "medium"

    @staticmethod
    def _build(*parts: Any) -> _engine.Items:
        chances, weights, _, *lists = parts
        rows, columns = np.nonzero(chances)
        topics, vectors = columns, chances
        if lists:
            topics = columns + chances.shape[1] * lists[0][rows]
            # Equal vectors share their topics, so a further entry, too small for any cosine, parts the lists.
            vectors = np.column_stack([chances, chances.max(axis=1) * lists[0] * 2.0**-40])
        return cosine_rows(vectors, "scores", copy=True, diameter=1.0)[1].with_topics(
            offsets_of(np.count_nonzero(chances, axis=1)),
            topics.astype(np.int64),
            chances[rows, columns],
            weights,
        )


def _checked_weights(weights: ArrayLike | None, count: int) -> Floats:
    if weights is None:
        return np.ones(count)
    worths = real_array(weights, "weights", 1).astype(np.float64)
    if len(worths) != count:
        raise InputError(f"weights has {len(worths)} entries but scores has {count} columns; give one each.")
    wrong = ~((worths >= 0) & (worths < 1e100))
    if wrong.any():
        raise InputError(
            f"{first_place('weights', wrong)} is {worths[wrong][0]}; give 0 or more, under 1e100."
        )
    return worths


def _chances(scores: Floats) -> tuple[Floats, Floats]:
    """Each item's chance of serving each aspect, and how well each aspect's best item serves it.

    The axes of `scores` are lists, items and aspects. An item counts for the aspects that it fits best, or
    else a page that mentions everything would settle them all. An aspect's best item leaves a little of it
    open, so that later rounds still have an order.
    """
    scores = np.ascontiguousarray(scores.transpose(0, 2, 1))  # sums along the items are then quick
    below = _below_the_best(scores, axis=(1, 2))
    if (differ := _scales_differ(scores)).any():
        below[differ] = _below_the_best(scores[differ], axis=2)
    pull = np.exp(2 * below)
    share = pull / np.maximum(_sum(pull, 1), 1e-300)
    strength = np.exp(below / 2) * share**0.75
    best = strength.max(axis=2, initial=0)
    chances = 0.95 * strength / np.maximum(best, 1e-300)[:, :, None]
    served = best / np.maximum(best.max(axis=1, keepdims=True, initial=0), 1e-300)
    return np.ascontiguousarray(chances.transpose(0, 2, 1)), served


def _sum(values: Floats, axis: int | tuple[int, int]) -> Floats:
    """Added one by one. NumPy's own sum rounds by the length, so padding would change a list's last bits."""
    if not values.size:
        return values.sum(axis, keepdims=True)
    for each in reversed(axis) if isinstance(axis, tuple) else [axis]:
        values = values.cumsum(each).take([-1], each)
    return values


def _sizes_and_spreads(scores: Floats, axis: int | tuple[int, int]) -> tuple[Floats, Floats]:
    """The largest magnitude of the finite scores, and their standard deviation as a share of it."""
    found = scores > -np.inf
    scores = np.where(found, scores, 0)
    sizes = np.abs(scores).max(axis, keepdims=True, initial=0)
    scores /= sizes + (sizes == 0)
    counts = np.maximum(found.sum(axis, keepdims=True), 1)
    deviations = (scores - _sum(scores, axis) / counts) * found
    return sizes, np.sqrt(_sum(deviations * deviations, axis) / counts)


def _below_the_best(scores: Floats, axis: int | tuple[int, int]) -> Floats:
    """Each score minus the best, in standard deviations."""
    sizes, spreads = _sizes_and_spreads(scores, axis)
    scores = scores / (sizes + (sizes == 0))
    return (scores - scores.max(axis, keepdims=True, initial=-1)) / (spreads + (spreads == 0))


def _scales_differ(scores: Floats) -> Any:
    """Whether a list has one aspect far larger and more spread out than another, as BM25 beside cosines."""
    sizes, spreads = (values[:, :, 0] for values in _sizes_and_spreads(scores, axis=2))
    if not sizes.size:
        return np.zeros(len(scores), bool)
    spreads = spreads * sizes
    largest = np.arange(len(sizes))[:, None], sizes.argmax(axis=1)[:, None]
    smaller = (sizes > 0) & (sizes < sizes[largest] / _SCALE_RATIO)
    return (smaller & (spreads <= spreads[largest] / _SCALE_RATIO)).any(axis=1)

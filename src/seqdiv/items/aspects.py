"""Items as the chances that they serve each of some aspects."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seqdiv import _engine
from seqdiv.checks import Floats, first_place, flag, real_array
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.items.embeddings import cosine_rows
from seqdiv.offsets import offsets_of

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
            matrix, served = _chances(matrix)
            worths *= served
        self._hold(matrix, worths, given)

    @property
    def _continuation(self) -> str:
        return "full" if self._parts[2] else "medium"

    @staticmethod
    def _build(*parts: Any) -> _engine.Items:
        chances, weights, _ = parts
        rows, columns = np.nonzero(chances)
        return cosine_rows(chances, "scores", copy=True, diameter=1.0)[1].with_topics(
            offsets_of(np.count_nonzero(chances, axis=1)),
            columns.astype(np.int64),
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

    An item counts for the aspects that it fits best, or else a page that mentions everything would settle
    them all. An aspect's best item leaves a little of it open, so that later rounds still have an order.
    """
    if not (scores > -np.inf).any():
        return np.zeros(scores.shape), np.zeros(scores.shape[1])
    if _scales_differ(scores):
        below = np.column_stack([_below_the_best(column) for column in scores.T])
    else:
        below = _below_the_best(scores)
    pull = np.exp(2 * below)
    share = pull / np.maximum(pull.sum(axis=1, keepdims=True), 1e-300)
    strength = np.exp(below / 2) * share**0.75
    best = strength.max(axis=0)
    return 0.95 * strength / np.maximum(best, 1e-300), best / best.max()


def _below_the_best(scores: Floats) -> Floats:
    """Each score minus the best, in standard deviations."""
    found = scores > -np.inf
    if not found.any():
        return scores
    scores = scores / (np.abs(scores[found]).max() or 1)
    return (scores - scores[found].max()) / (scores[found].std() or 1)


def _scales_differ(scores: Floats) -> bool:
    """Whether one column is far larger and far more spread out than another, as BM25 is beside cosines."""
    columns = [column[column > -np.inf] for column in scores.T]
    columns = [column for column in columns if len(column)]
    sizes = np.array([np.abs(column).max() for column in columns])
    largest = sizes.max() or 1
    spreads = np.array([(column / largest).std() for column in columns])
    smaller = (sizes > 0) & (sizes < largest / _SCALE_RATIO)
    return bool((smaller & (spreads <= spreads[sizes.argmax()] / _SCALE_RATIO)).any())

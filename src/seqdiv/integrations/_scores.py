"""The scores that hits come with, and the guard against taking distances for similarities."""

from collections.abc import Sequence

import numpy as np

from seqdiv.checks import Floats
from seqdiv.errors import InputError, warn
from seqdiv.integrations._hit import Hit

# Fewer scores than this can stand in rising order by chance.
_SURELY_RISING = 5


def given_scores(hits: Sequence[Hit], lower_is_better: bool | None) -> Floats | None:
    """The hits' own scores, or None if no hit has one."""
    if hits and all(hit.score is None for hit in hits):
        return None
    scores = np.empty(len(hits))
    for position, hit in enumerate(hits):
        try:
            scores[position] = float(hit.score)
        except (TypeError, ValueError):
            raise InputError(
                f"The score of hit {position} is {hit.score!r:.40}. Give every hit a number, "
                "or set use_order=True if the hits come best first."
            ) from None
    if lower_is_better is None and hits and scores[-1] > scores[0] and (scores[1:] >= scores[:-1]).all():
        advice = (
            "The scores rise from the first hit to the last, so they look like distances. Set "
            "lower_is_better=True if they are, or lower_is_better=False if the last hit is the best. "
            "If the hits come best first, use_order=True also serves."
        )
        if len(hits) >= _SURELY_RISING:
            raise InputError(advice)
        warn(advice)
    return scores

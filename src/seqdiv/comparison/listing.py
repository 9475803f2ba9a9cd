"""The top of one list in some order, for a reader who wants to see what the figures mean."""

from typing import NamedTuple

import numpy as np

from seqdiv.comparison.workload import Block, Item, Workload
from seqdiv.core.options import Options


class Entry(NamedTuple):
    """`old_position` counts from 1, in score order."""

    item: Item
    score: float
    old_position: int
    reach: float


def listing(workload: Workload, number: int, block: Block, options: Options, length: int) -> list[Entry]:
    """The first `length` entries of the list `number`, which `block` holds alone."""
    ranked, scores = block.rank(options), block.lists.scores
    by_score = np.argsort(-scores, kind="stable")
    unseen = by_score[~np.isin(by_score, block.seen)]
    old_positions = np.zeros(len(scores), np.int64)
    old_positions[unseen] = np.arange(1, len(unseen) + 1)
    return [
        Entry(
            workload.item(number, row),
            workload.score_sign * float(scores[row]),
            int(old_positions[row]),
            reach,
        )
        for row, reach in zip(ranked.rows[:length].tolist(), ranked.reach[:length].tolist(), strict=True)
    ]

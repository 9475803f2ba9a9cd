"""One list before and after, for a reader who wants to see what the figures mean."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seqdiv.comparison.protocol.contenders import SCORE_ORDER, Setting
from seqdiv.comparison.workload import Item, Workload
from seqdiv.core.options import Options
from seqdiv.core.ranking import rank_lists

_LENGTH = 8


class Entry(NamedTuple):
    """`old_position` counts from 1, in score order."""

    item: Item
    score: float
    old_position: int
    reach: float


@dataclass(frozen=True)
class Example:
    name: str
    before: list[Entry]
    after: list[Entry]


def example(workload: Workload, number: int, shared: Options) -> Example:
    lists = workload.block(np.array([number])).lists
    scores = workload.score_sign * lists.scores
    by_score = rank_lists(lists, SCORE_ORDER.options(shared._replace(k=None))).rows
    old_positions = np.argsort(by_score) + 1

    def head(setting: Setting) -> list[Entry]:
        ranked = rank_lists(lists, setting.options(shared))
        return [
            Entry(workload.item(number, row), float(scores[row]), int(old_positions[row]), reach)
            for row, reach in zip(
                ranked.rows[:_LENGTH].tolist(), ranked.reach[:_LENGTH].tolist(), strict=True
            )
        ]

    return Example(workload.name(number), head(SCORE_ORDER), head(Setting("auto")))

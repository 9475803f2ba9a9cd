"""One real list at every step from score order to full diversity."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seqdiv.comparison.advice.page_metrics import PageMetrics, Trial, rank_pages, trial
from seqdiv.comparison.setting import SCORE_ORDER, Setting
from seqdiv.comparison.table_lists import TableLists
from seqdiv.comparison.workload import Entry, listing
from seqdiv.core.options import Options

_STEPS = [step / 20 for step in range(21)]
_MOST_ENTRIES = 20


class Stop(NamedTuple):
    diversity: float
    entries: list[Entry]
    figures: dict[str, float]


@dataclass(frozen=True)
class Slider:
    """`setting` is what it moves, and `start` is the stop of that setting's own diversity."""

    name: str
    setting: Setting
    score_order: Stop
    stops: list[Stop]
    start: int


def typical(plain: Trial, shown: Trial) -> int:
    """Of the lists that get new items, the place of the one with the median gain in variety."""
    replaced, gains = shown.per_list["replaced"], shown.per_list["variety"] - plain.per_list["variety"]
    changed = np.flatnonzero(replaced) if replaced.any() else np.arange(len(replaced))
    return int(changed[np.argsort(gains[changed], kind="stable")[len(changed) // 2]])


def slider(lists: TableLists, number: int, setting: Setting, shared: Options, metrics: PageMetrics) -> Slider:
    setting = setting.adjustable()
    own = setting.options(shared).diversity
    steps = sorted({*_STEPS, own})
    settings = [SCORE_ORDER, *(replace(setting, diversity=step) for step in steps)]
    numbers = np.array([number])
    block, ranked_pages = lists.block(numbers), rank_pages(lists, numbers, shared, settings)
    score_order, *stops = (
        Stop(
            one.diversity or 0.0,
            listing(lists, number, block, one.options(shared), _MOST_ENTRIES),
            trial(one, pages, numbers, metrics).means,
        )
        for one, pages in zip(settings, ranked_pages.by_setting, strict=True)
    )
    return Slider(lists.name(number), setting, score_order, stops, steps.index(own))

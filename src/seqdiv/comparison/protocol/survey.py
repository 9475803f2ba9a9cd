"""Mean diversity and relevance for many settings: the parameter searches, and the points of the curves."""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from seqdiv.comparison.protocol.contenders import metric_of
from seqdiv.comparison.protocol.depth import to_reading_depth
from seqdiv.comparison.protocol.measuring import measure
from seqdiv.comparison.setting import Setting
from seqdiv.comparison.workload import Workload
from seqdiv.core.options import Options


class Point(NamedTuple):
    relevance: float
    diversity: float


def survey(
    workload: Workload,
    numbers: np.ndarray,
    shared: Options,
    settings: Collection[Setting],
    threads: int | None,
    progress: Callable[[int], object],
) -> dict[Setting, Point]:
    """The mean ExpDCG and the mean objective of each setting."""
    totals = {setting: np.zeros(2) for setting in settings}
    metrics = ("expected_dcg", metric_of(shared))
    for block in workload.blocks(numbers):
        shallow = to_reading_depth(block, shared)
        mixed = block.shuffled(shared.seed)
        for setting in settings:
            options = setting.options(shallow)
            lists = mixed if options.method.stochastic else block
            measured = measure(lists, shallow, lists.rank(options, threads, progress, details=False), metrics)
            totals[setting] += [measured[metric].sum() for metric in metrics]
    return {setting: Point(*(total / len(numbers)).tolist()) for setting, total in totals.items()}

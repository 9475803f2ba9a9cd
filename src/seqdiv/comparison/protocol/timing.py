"""Run times as in the paper's table 10: one run at one setting, down to the end of each list."""

import math
import time
from collections.abc import Collection

import numpy as np

from seqdiv.comparison.setting import Setting
from seqdiv.comparison.workload import Workload
from seqdiv.core.options import Options

_MOST_ROWS = 100_000


def timed_lists(workload: Workload, numbers: np.ndarray) -> np.ndarray:
    """All the lists, or of a large workload an evenly spaced sample."""
    return numbers[:: math.ceil(workload.sizes[numbers].sum() / _MOST_ROWS)]


def run_times(
    workload: Workload,
    numbers: np.ndarray,
    shared: Options,
    settings: Collection[Setting],
    threads: int | None,
) -> dict[Setting, float]:
    """The seconds that each setting needs for all the workload's lists, scaled up from those timed."""
    timed = timed_lists(workload, numbers)
    seconds = dict.fromkeys(settings, 0.0)
    for block in workload.blocks(timed):
        for setting in settings:
            options = setting.options(shared)
            started = time.perf_counter()
            block.rank(options, threads, details=False)
            seconds[setting] += time.perf_counter() - started
    return {setting: spent * len(workload.sizes) / len(timed) for setting, spent in seconds.items()}

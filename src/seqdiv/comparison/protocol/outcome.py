"""Run the methods at their chosen settings, and keep what the tables and plots need of each."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from seqdiv.comparison.protocol.contenders import metric_of
from seqdiv.comparison.protocol.depth import to_reading_depth
from seqdiv.comparison.protocol.measuring import judged, measure
from seqdiv.comparison.setting import Setting
from seqdiv.comparison.workload import Block, Workload
from seqdiv.core.options import Options
from seqdiv.offsets import places

_MOST_POSITIONS = 50


@dataclass(frozen=True)
class Outcome:
    """`values[metric]` has a row for each draw and a column for each list.

    `reach` and `met` are means by position: the share of readers who accept the item there, and the
    expected diversity up to there. `broken` counts the lists that break a rule.
    """

    setting: Setting
    values: dict[str, np.ndarray]
    reach: np.ndarray
    met: np.ndarray
    broken: int

    def mean(self, metric: str) -> float:
        return float(self.values[metric].mean())

    def per_list(self, metric: str) -> np.ndarray:
        return self.values[metric].mean(axis=0)


def run(
    workload: Workload,
    numbers: np.ndarray,
    shared: Options,
    settings: Collection[Setting],
    threads: int | None,
    progress: Callable[[int], object],
) -> dict[Setting, Outcome]:
    positions = min(_MOST_POSITIONS, int(workload.sizes[numbers].max()), shared.k or _MOST_POSITIONS)
    recorders = [_Recorder(setting, positions) for setting in settings]
    for block in workload.blocks(numbers):
        shallow = to_reading_depth(block, shared)
        for recorder in recorders:
            for draw in range(recorder.setting.draws):
                recorder.record(block, shallow, draw, threads)
            progress(len(block.lists.offsets) - 1)
    return {recorder.setting: recorder.outcome() for recorder in recorders}


class _Recorder:
    """Gathers one setting's outcome, block by block."""

    def __init__(self, setting: Setting, positions: int) -> None:
        self.setting = setting
        self._parts: dict[str, list[list[np.ndarray]]] = defaultdict(
            lambda: [[] for _ in range(setting.draws)]
        )
        self._reach, self._gained = np.zeros(positions), np.zeros(positions)
        self._runs = self._broken = 0

    def record(self, block: Block, shared: Options, draw: int, threads: int | None) -> None:
        options = self.setting.options(shared, draw)
        if options.method.stochastic:
            block = block.shuffled(options.seed)
        ranked = block.rank(options, threads)
        self._broken += int(ranked.broken.any(axis=1).sum())

        metrics = [metric_of(shared), "expected_dcg", "expected_length"]
        if block.history is not None:
            metrics.append("expected_serendipity")
        for metric, values in measure(block, shared, ranked, metrics).items():
            self._parts[metric][draw].append(values)

        if options.objective != shared.objective:
            ranked = judged(block, shared, ranked)
        position, shown = places(ranked.offsets), len(self._reach)
        self._reach += np.bincount(position, ranked.reach, minlength=shown)[:shown]
        self._gained += np.bincount(position, ranked.reach * ranked.gains, minlength=shown)[:shown]
        self._runs += len(ranked.values)

    def outcome(self) -> Outcome:
        values = {metric: np.block(parts) for metric, parts in self._parts.items()}
        return Outcome(
            self.setting, values, self._reach / self._runs, np.cumsum(self._gained) / self._runs, self._broken
        )

"""Rank a workload with many settings, and measure them by the model of the reader and by the clock."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from seqdiv.checks import Floats
from seqdiv.comparison.protocol.contenders import metric_of
from seqdiv.comparison.setting import SCORE_ORDER, Setting
from seqdiv.comparison.workload import Block, Workload
from seqdiv.core.dispatch import Ranked
from seqdiv.core.evaluate import measure_lists
from seqdiv.core.lists import Lists
from seqdiv.core.options import Options
from seqdiv.offsets import offsets_of, owners_of, places

_MOST_POSITIONS = 50
_MOST_TIMED_ROWS = 100_000
_NEGLIGIBLE = 1e-6
_LEAST_DEPTH = 10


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


def outcomes_of(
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
        if options.method.stochastic or self.setting.shuffles:
            block = block.shuffled(options.seed)
        ranked = block.rank(options, threads)
        self._broken += int(ranked.broken.any(axis=1).sum())

        metrics = [metric_of(shared), "expected_dcg", "expected_length"]
        if block.history is not None:
            metrics.append("expected_serendipity")
        for metric, values in measure(block, shared, ranked, metrics).items():
            self._parts[metric][draw].append(values)

        if (options.objective, options.window) != (shared.objective, shared.window):
            ranked = rescored(block, shared, ranked)
        position, shown = places(ranked.offsets), len(self._reach)
        self._reach += np.bincount(position, ranked.reach, minlength=shown)[:shown]
        self._gained += np.bincount(position, ranked.reach * ranked.gains, minlength=shown)[:shown]
        self._runs += len(ranked.values)

    def outcome(self) -> Outcome:
        values = {metric: np.block(parts) for metric, parts in self._parts.items()}
        return Outcome(
            self.setting, values, self._reach / self._runs, np.cumsum(self._gained) / self._runs, self._broken
        )


class Point(NamedTuple):
    relevance: float
    diversity: float


def grid_search(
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


def timed_lists(workload: Workload, numbers: np.ndarray) -> np.ndarray:
    """All the lists, or of a large workload an evenly spaced sample."""
    return numbers[:: math.ceil(workload.sizes[numbers].sum() / _MOST_TIMED_ROWS)]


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


def measure(block: Block, shared: Options, ranked: Ranked, metrics: Collection[str]) -> dict[str, Floats]:
    """Fields of `Report`, for each list. The objective counts the seen items, as it does in `rank`."""
    measured = measure_lists(
        _as_scaled(block, shared), shared, ranked.rows, ranked.offsets, block.history, metrics
    )
    if len(block.seen):
        measured[metric_of(shared)] = rescored(block, shared, ranked).values
    return measured


def rescored(block: Block, shared: Options, ranked: Ranked) -> Ranked:
    """The same orders, with their reach, gains and values under the shared objective."""
    lists = _as_scaled(block, shared)
    owners = np.concatenate([owners_of(lists.offsets)[block.seen], owners_of(ranked.offsets)])
    rows = np.concatenate([block.seen, ranked.rows])
    # Only the seen and the shown rows stay, so that a list which a rule cut short is not filled up.
    given = lists._replace(scores=lists.probabilities(shared))
    shown = Block(given, pinned=ranked.rows, seen=block.seen).take(
        rows[np.argsort(owners, kind="stable")], offsets_of(np.bincount(owners, minlength=len(ranked.values)))
    )
    return shown.rank(SCORE_ORDER.options(shared._replace(continuation="given", score_range=None)))


def _as_scaled(block: Block, shared: Options) -> Lists:
    """With a window, `rank` leaves the seen items' scores out of their list's range."""
    lists = block.lists_for(shared)
    if shared.window is None or not len(block.seen):
        return lists
    scores = lists.scores.astype(np.float64)
    scores[block.seen] = -np.inf
    return lists._replace(scores=scores)


def to_reading_depth(block: Block, shared: Options) -> Options:
    """The options with `k` cut to the positions that hold all but a millionth of the pairs that readers meet.

    No order keeps more readers at any position than that of falling p, so its reach is the one to judge by.
    Rules that count over the whole list would mean something else in a shorter one, so they forbid the cut.
    """
    if block.rules:
        return shared
    lists = block.lists
    p = lists.probabilities(shared)
    readers = np.zeros(np.diff(lists.offsets).max())
    for first, last in pairwise(lists.offsets):
        readers[: last - first] += np.cumprod(np.sort(p[first:last])[::-1])
    pairs = readers * np.arange(1, len(readers) + 1)
    remaining = np.cumsum(pairs[::-1])[::-1]
    depth = max(int(np.count_nonzero(remaining > _NEGLIGIBLE * pairs.sum())), _LEAST_DEPTH)
    depth += np.bincount(owners_of(lists.offsets)[block.pinned], minlength=1).max().item()
    return shared._replace(k=min(depth, shared.k or depth))

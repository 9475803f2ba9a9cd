"""The paper's protocol (section 8): tune each baseline on the lists, then run every method on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from seqdiv.comparison.protocol.contenders import BASELINES, Contender, metric_of
from seqdiv.comparison.protocol.measuring import (
    Outcome,
    Point,
    grid_search,
    outcomes_of,
    run_times,
    timed_lists,
)
from seqdiv.comparison.request import Effort
from seqdiv.comparison.setting import DRAWS, SCORE_ORDER, Setting
from seqdiv.comparison.workload import Entry, Workload, listing
from seqdiv.core.options import Options
from seqdiv.errors import InputError
from seqdiv.items.categories import Categories

_EXAMPLE_LENGTH = 8


@dataclass(frozen=True)
class Example:
    """One list in score order and as `auto` ranks it."""

    name: str
    before: list[Entry]
    after: list[Entry]


@dataclass(frozen=True)
class Comparison:
    """All the methods under one model of the reader. `metric` is the one that they compete on."""

    name: str
    metric: str
    outcomes: dict[str, Outcome]
    seconds: dict[str, float]
    curves: dict[str, list[Point]]
    example: Example
    own: list[str]
    """The rows of the user's own methods."""

    def best_baseline(self) -> str:
        present = [name for name in BASELINES if name in self.outcomes]
        return max(present, key=lambda name: self.outcomes[name].mean(self.metric))


def run_protocol(
    workload: Workload, scenarios: dict[str, Options], contenders: Sequence[Contender], effort: Effort
) -> tuple[list[Comparison], list[str]]:
    """A comparison for each named set of options, and notes on what was left out."""
    numbers = np.arange(0, len(workload.sizes), effort.every)
    with effort.progress("Trying the methods", None):
        able, notes = _applicable(workload, numbers, next(iter(scenarios.values())), contenders)
    if len(numbers) < len(workload.sizes):
        notes.append(
            f"The methods ran on one list in {effort.every}: {len(numbers):,} of {len(workload.sizes):,}."
        )
    if (timed := len(timed_lists(workload, numbers))) < len(workload.sizes):
        notes.append(f"Run times are estimates for all the lists, from {timed:,} of them.")
    return [_compare(workload, numbers, *named, able, effort) for named in scenarios.items()], notes


def _compare(
    workload: Workload,
    numbers: np.ndarray,
    name: str,
    shared: Options,
    able: list[Contender],
    effort: Effort,
) -> Comparison:
    searched = [setting for one in able if len(one.settings) > 1 for setting in one.settings]
    plotted = {one.name: one.curve for one in able if effort.curves and one.curve}
    grid = list(dict.fromkeys(chain(searched, *plotted.values())))
    # The search has a seed of its own, so that a lucky draw cannot also be the one reported.
    apart = shared._replace(seed=shared.seed + DRAWS)
    with effort.progress(f"Tuning the baselines ({name})", len(numbers) * len(grid)) as advance:
        points = grid_search(workload, numbers, apart, grid, effort.threads, advance)
    chosen = {one.name: _best(one, points) for one in able}
    distinct = list(dict.fromkeys(chosen.values()))
    with effort.progress(f"Measuring ({name})", len(numbers) * len(distinct)) as advance:
        measured = outcomes_of(workload, numbers, shared, distinct, effort.threads, advance)
    with effort.progress(f"Timing ({name})", None):
        times = run_times(workload, numbers, shared, distinct, effort.threads)

    outcomes = {method: measured[setting] for method, setting in chosen.items()}
    seconds = {method: times[setting] for method, setting in chosen.items()}
    curves = {method: [points[setting] for setting in curve] for method, curve in plotted.items()}
    gains = outcomes["auto"].per_list(metric_of(shared)) - outcomes["relevance"].per_list(metric_of(shared))
    median = int(numbers[np.argsort(gains, kind="stable")[len(gains) // 2]])
    own = [one.name for one in able if one.is_own]
    return Comparison(
        name, metric_of(shared), outcomes, seconds, curves, _example(workload, median, shared), own
    )


def _example(workload: Workload, number: int, shared: Options) -> Example:
    block = workload.block(np.array([number]))
    before, after = (
        listing(workload, number, block, setting.options(shared), _EXAMPLE_LENGTH)
        for setting in (SCORE_ORDER, Setting("auto"))
    )
    return Example(workload.name(number), before, after)


def _applicable(
    workload: Workload, numbers: np.ndarray, shared: Options, contenders: Sequence[Contender]
) -> tuple[list[Contender], list[str]]:
    """Try each method on the longest list."""
    longest = workload.block(numbers[[workload.sizes[numbers].argmax()]])
    able, notes, ruled_out = [], [], []
    for contender in contenders:
        if contender.name == "dum" and not isinstance(longest.lists.items, Categories):
            notes.append("dum is left out, because it needs categories.")
            continue
        if longest.rules and not contender.settings[-1].options(shared).method.keeps_rules:
            ruled_out.append(contender.name)
            continue
        try:
            longest.rank(contender.settings[-1].options(shared), details=False)
        except InputError as error:
            if contender.is_own or contender.name in ("relevance", "auto"):
                raise
            notes.append(f"{contender.name} is left out: {error}")
        else:
            able.append(contender)
    if ruled_out:
        notes.append(f"These are left out, because they cannot keep rules: {', '.join(ruled_out)}.")
    return able, notes


def _best(contender: Contender, points: dict[Setting, Point]) -> Setting:
    if len(contender.settings) == 1:
        return contender.settings[0]
    return max(contender.settings, key=lambda setting: points[setting].diversity)

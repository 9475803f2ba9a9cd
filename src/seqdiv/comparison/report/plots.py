"""The plots of a comparison. Their only text of the user's is the name of a function."""

from itertools import cycle
from typing import Any

import numpy as np

from seqdiv.comparison.advice.page_metrics import Trial
from seqdiv.comparison.advice.recommendation import Recommendation
from seqdiv.comparison.protocol.run import Comparison
from seqdiv.comparison.report.wording import LABELS, short_setting_name
from seqdiv.errors import needs_extra

with needs_extra("report"):
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, PercentFormatter

# The Okabe-Ito colours, which readers with colour blindness can tell apart, each with a marker of its own.
_STYLES = {
    "auto": ("#0072B2", "o"),
    "greedy": ("#009E73", "s"),
    "b3i": ("#56B4E9", "<"),
    "b4i": ("#7F7F7F", ">"),
    "mmr": ("#D55E00", "^"),
    "msd": ("#E69F00", "v"),
    "dpp": ("#CC79A7", "D"),
    "relevance": ("#000000", "*"),
    "dum": ("#000000", "+"),
    "explore": ("#000000", "x"),
    "matching": ("#000000", "1"),
    "random": ("#7F7F7F", "."),
}
_LINE_STYLES = [_STYLES[method] for method in ("auto", "mmr", "greedy", "dpp", "msd", "b3i")]
_VARIETY_AND_RELEVANCE = (("subtopic_recall", "alpha_ndcg"), ("variety", "ndcg"), ("variety", "mean_score"))
_FEWEST_READERS = 0.005


def tradeoff(comparison: Comparison, close_up: bool = False) -> Figure:
    """Diversity against relevance. The close-up frames auto, greedy, the best baseline and score order."""
    figure, axes = _axes("Relevance (ExpDCG)", LABELS[comparison.metric])
    for method, points in reversed(comparison.curves.items()):
        axes.plot(*np.transpose(points), markersize=3.5, **_style(method))
    spots = {
        method: (outcome.mean("expected_dcg"), outcome.mean(comparison.metric))
        for method, outcome in comparison.outcomes.items()
    }
    if close_up:
        framed = ("auto", "relevance", "greedy", comparison.best_baseline(), *comparison.own)
        _frame(axes, np.array([spots[method] for method in framed]))
    for method in ("relevance", "dum", "explore", "matching"):
        if method in spots and (not close_up or axes.viewLim.contains(*spots[method])):
            axes.plot(*spots[method], linestyle="none", markersize=8, **_style(method))
    for method, marker in zip(comparison.own, cycle("PXhp")):
        axes.plot(*spots[method], marker, markersize=9, color="#882255", label=method.lstrip("_"), zorder=5)
    axes.plot(
        *spots["auto"], "o", markersize=11, fillstyle="none", color=_STYLES["auto"][0], label="auto, default"
    )
    return _with_legend(figure, columns=4)


def relevance_against_variety(found: Recommendation) -> Figure:
    """A line for each objective or method. Without labels, the scores stand in for relevance."""
    start = found.trials[0].means
    x, y = next(pair for pair in _VARIETY_AND_RELEVANCE if pair[1] in start)
    variety = "Variety (mean distance)" if x == "variety" else "Variety (subtopic recall)"
    figure, axes = _axes(variety, f"Relevance ({LABELS[y][0].lower()}{LABELS[y][1:]})")
    lines: dict[str, list[Trial]] = {}
    for trial in sorted(found.plotted, key=lambda trial: trial.setting.options(found.shared).diversity):
        name = short_setting_name(trial.setting, found.shared).partition(",")[0]
        lines.setdefault(name.lstrip("_").replace("$", r"\$"), []).append(trial)
    for (name, trials), (colour, marker) in zip(lines.items(), cycle(_LINE_STYLES)):
        points = [(trial.means[x], trial.means.get(y, np.nan)) for trial in trials]
        axes.plot(*np.transpose(points), color=colour, marker=marker, markersize=4, label=name)
    if found.max_loss is not None:
        limit = (1 - found.max_loss) * start[y]
        axes.axhline(limit, color="#7F7F7F", linestyle="--", linewidth=1, label="largest loss allowed")
    axes.plot(start[x], start[y], linestyle="none", markersize=9, **_style("relevance"))
    point = found.advised.means[x], found.advised.means.get(y, np.nan)
    label = "advised" if found.labelled else "shown here"
    axes.plot(*point, "o", markersize=15, fillstyle="none", markeredgewidth=1.6, color="black", label=label)
    axes.margins(0.08)
    axes.xaxis.set_major_locator(MaxNLocator(6))
    return _with_legend(figure, columns=3)


def readers_left(comparison: Comparison) -> Figure:
    figure, axes = _by_position(comparison, "reach", "Readers left")
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return figure


def diversity_met(comparison: Comparison) -> Figure:
    return _by_position(comparison, "met", f"{LABELS[comparison.metric]} so far")[0]


def _by_position(comparison: Comparison, series: str, label: str) -> tuple[Figure, Axes]:
    figure, axes = _axes("Position", label, height=3.4)
    # The plot ends a little after the last position that score order brings readers to.
    length = np.count_nonzero(comparison.outcomes["relevance"].reach >= _FEWEST_READERS) + 2
    for method in dict.fromkeys(["auto", "greedy", comparison.best_baseline(), "relevance", "random"]):
        if method in comparison.outcomes:
            values = getattr(comparison.outcomes[method], series)[:length]
            axes.plot(np.arange(1, len(values) + 1), values, markersize=3, **_style(method))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_ylim(bottom=0)
    return _with_legend(figure, columns=3), axes


def _frame(axes: Axes, points: np.ndarray) -> None:
    """Show these points with room around them, and at least a hundredth of each scale."""
    low, high = points.min(axis=0), points.max(axis=0)
    room = np.maximum(high - low, 0.01 * high)
    if room.all():
        axes.set_xlim(low[0] - 0.3 * room[0], high[0] + 0.12 * room[0])
        axes.set_ylim(low[1] - 0.2 * room[1], high[1] + 0.15 * room[1])


def _style(method: str) -> dict[str, Any]:
    colour, marker = _STYLES[method.partition("-")[0]]
    is_auto = method == "auto"
    return {
        "label": "score order" if method == "relevance" else method,
        "color": colour,
        "marker": marker,
        "linewidth": 2.2 if is_auto else 1.1,
        "zorder": {"relevance": 4, "auto": 3}.get(method, 2),
    }


def _axes(x_label: str, y_label: str, height: float = 4.3) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(4.8, height), layout="constrained")
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e8e8e8")
    return figure, axes


def _with_legend(figure: Figure, columns: int) -> Figure:
    figure.legend(
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=9,
        columnspacing=1,
        handlelength=1.5,
    )
    return figure

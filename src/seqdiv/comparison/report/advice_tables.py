"""The tables of the advice: before and after, the rules, and the settings tried."""

from seqdiv.comparison.advice.page_metrics import DIFFERENT, Trial
from seqdiv.comparison.advice.recommendation import Recommendation
from seqdiv.comparison.report.verdict import default_name
from seqdiv.comparison.report.wording import (
    Cell,
    Table,
    counted,
    figure,
    figure_name,
    percent,
    rule_name,
    short_setting_name,
)
from seqdiv.labels.measures import MEASURES

_COUNTED = ("near_copies", "mean_score", "replaced", "catalogue_shown", "variety")
_LENGTHS = ("length", "short_pages", "empty_pages")


def before_and_after(found: Recommendation) -> Table:
    columns = _columns(found)
    before, after = found.plain.means, found.shown.means
    names = [name for name in before if name.startswith(DIFFERENT)]
    is_any_short = any(trial.means["length"] < (found.shared.k or 0) for trial in columns.values())
    names += [name for name in _COUNTED + _LENGTHS * is_any_short + MEASURES if name in before]
    baselines = {"vs score order" if found.shared.rules else "Change": before}
    if "Rules alone" in columns:
        baselines["vs rules alone"] = columns["Rules alone"].means
    rows = []
    for name in names:
        cells = [figure(name, trial.means.get(name)) for trial in columns.values()]
        cells += [_change(name, after.get(name), base.get(name)) for base in baselines.values()]
        rows.append([Cell(figure_name(name)), *map(Cell, cells)])
    caption = f"Means over {counted(found.lists, 'list')}."
    if 0 < found.labelled < found.lists:
        caption = f"{caption[:-1]}; nDCG and recall over the {found.labelled:,} with labels."
    if found.verdict == "change":
        caption += (
            " These lists also chose the setting, so the changes here can differ from the held-out ones."
        )
    if "variety" in before:
        caption += (
            " A near copy is all but the same as an item above it. Variety is the mean distance between two "
            "items of a list."
        )
    if found.labelled:
        caption += (
            " nDCG and recall say, from 0 to 1, how early and how many of the relevant items are shown."
        )
    if "alpha_ndcg" in before:
        caption += " Alpha-nDCG and subtopic recall say the same of the subtopics."
    return Table(f"The top {found.shared.k}, before and after", caption, ["", *columns, *baselines], rows)


def _change(name: str, value: float | None, base: float | None) -> str:
    """A share of a base that prints as 0, or is below it, would mislead."""
    if value is None or base is None or base <= 0 or figure(name, base) == figure(name, 0):
        return ""
    return "" if name in ("replaced", "short_pages", "empty_pages") else percent(value / base - 1)


def broken_rules(found: Recommendation) -> Table | None:
    if not found.shared.rules:
        return None
    columns = dict(list(_columns(found).items())[1:])
    rows = [
        [
            Cell(rule_name(rule)),
            *(Cell(f"{trial.broken[at]:,}", strong=trial.broken[at] > 0) for trial in columns.values()),
        ]
        for at, rule in enumerate(found.shared.rules)
    ]
    caption = f"Out of {counted(found.lists, 'list')}. "
    caption += "A rule is broken where no full page was found that keeps them all."
    return Table("Lists that break a rule", caption, ["Rule", *columns], rows)


def settings_tried(found: Recommendation) -> Table:
    names = [name for name in (*MEASURES, "variety", "replaced") if name in found.plain.means]
    rows = []
    others = sorted(found.trials[1:], key=lambda one: short_setting_name(one.setting, found.shared))
    for trial in (found.trials[0], *others):
        is_advised = trial is found.advised
        title = short_setting_name(trial.setting, found.shared) + " (advised)" * is_advised
        cells = [title, *(figure(name, trial.means[name]) for name in names)]
        rows.append([Cell(text, strong=is_advised) for text in cells])
    caption = (
        "Each objective or method, with its diversity. The means are over the same lists that chose among "
        "them, which flatters the best a little."
    )
    return Table("The settings tried", caption, ["Setting", *map(figure_name, names)], rows)


def one_list(figures: dict[str, float]) -> str:
    """The counted figures of a single list, in a line."""
    counts = [name for name in figures if name.startswith(DIFFERENT) or name in ("near_copies", "replaced")]
    parts = [f"{figure_name(name)}: {figures[name]:.0f}" for name in counts]
    if "mean_score" in figures:
        parts.append(f"Mean score: {figure('mean_score', figures['mean_score'])}")
    return " \N{MIDDLE DOT} ".join(part.replace(" ", "\N{NO-BREAK SPACE}") for part in parts)


def _columns(found: Recommendation) -> dict[str, Trial]:
    is_advised = found.verdict != "untested" and found.shown is found.advised
    last = "Advised" if is_advised else default_name(found).removeprefix("the ").capitalize()
    under_rules = {"Rules alone": found.trials[0]} if found.shared.rules else {}
    if not found.can_diversify:
        return {"Score order": found.plain, "Advised": found.advised}
    return {"Score order": found.plain, **under_rules, last: found.shown}

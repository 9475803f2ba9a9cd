"""Try the settings on a table's lists, and recommend one."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from seqdiv.comparison.advice.choice import (
    DEFAULT,
    FEWEST_LISTS,
    Choice,
    Fold,
    best_on_subtopics,
    most_varied_within,
)
from seqdiv.comparison.advice.fitted_ranker import cross_fitted
from seqdiv.comparison.advice.page_metrics import PageMetrics, Trial, rank_pages, trial
from seqdiv.comparison.advice.slider import Slider, slider, typical
from seqdiv.comparison.request import Effort, Request
from seqdiv.comparison.setting import SCORE_ORDER, shortlist
from seqdiv.comparison.table_lists import TableLists
from seqdiv.core.options import Options
from seqdiv.core.rules import Place
from seqdiv.errors import InputError, warn
from seqdiv.labels.intervals import paired_difference
from seqdiv.labels.judgements import Judgements
from seqdiv.labels.matching import LabelMatch, label_match
from seqdiv.labels.measures import MEASURES, Judge
from seqdiv.spelling import option

PAGE_LENGTH = 10
"""The `k` of the advice where none is given, unless an item is placed further down."""

Verdict = Literal["change", "keep", "score order", "untested"]
_FOR_CHOOSING = (*MEASURES, "variety")
_CURVE = (0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9)


@dataclass(frozen=True)
class Recommendation:
    """What was tried and what came of it.

    Attributes:
        shared: The options that every trial had.
        trials: Score order under the rules, the default or the user's own setting, and the others.
        plain: Score order without the rules.
        labelled: How many of the `lists` have labels.
        match: How the labels met the lists, if there are any.
        plotted: The trials for the report's plot.
        max_loss: None unless the choice was made within a loss of nDCG.
    """

    shared: Options
    trials: list[Trial]
    plain: Trial
    choice: Choice
    lists: int
    labelled: int
    max_loss: float | None
    match: LabelMatch | None
    plotted: list[Trial]
    slider: Slider | None

    @property
    def problem(self) -> str | None:
        """Why the labels allow no advice."""
        return self.match.problem if self.match else None

    @property
    def advised(self) -> Trial:
        return self.trials[self.choice.column]

    @property
    def shown(self) -> Trial:
        """What to set beside score order: the advice, or else what the default would do."""
        return self.trials[self.choice.column or DEFAULT] if self.can_diversify else self.advised

    @property
    def can_diversify(self) -> bool:
        """Whether anything tells the items apart."""
        return "variety" in self.plain.means

    @property
    def verdict(self) -> Verdict:
        if self.problem:
            return "untested"
        if self.advised.setting.method == "relevance":
            return "score order"
        if not self.labelled:
            return "untested"
        return "keep" if self.choice.column == DEFAULT else "change"

    @property
    def fitted(self) -> Trial | None:
        """The fitted ranker at its own diversity, if one was tried."""
        return next((one for one in self.trials if one.setting.is_fitted), None)

    def change(self, name: str, of: Trial | None = None) -> tuple[float, float, float]:
        """The low end, the middle and the high end of a measure's 95% interval, as shares of score order's.

        By default it is that of the advice. The search's winner is measured on held-out lists. A setting that
        is kept was not picked from many, so all the labelled lists can measure it.
        """
        start = self.trials[0]
        mean, margin = self.choice.gains[name]
        if of or self.verdict == "keep":
            labelled = ~np.isnan(start.per_list["ndcg"])
            mean, margin = paired_difference(
                *(one.per_list[name][labelled] for one in (of or self.advised, start))
            )
        low, middle, high = ((mean + side * (margin or 0)) / (start.means[name] or 1) for side in (-1, 0, 1))
        return low, middle, high


def recommend(
    lists: TableLists, shared: Options, labels: Judgements | None, request: Request, effort: Effort
) -> Recommendation:
    """`shared` are the request's options, filled in for these items."""
    k = shared.k or max([PAGE_LENGTH, *(rule.at + 1 for rule in shared.rules if isinstance(rule, Place))])
    shared = shared._replace(k=k)
    numbers = np.arange(0, len(lists.sizes), effort.every)
    judged = labels.judged[numbers] if labels else np.zeros(len(numbers), bool)
    if labels and not judged.any():
        raise InputError(f"No list that {option('every')} picks has labels. Give a smaller number.")
    match = label_match(labels, lists.candidates, k) if labels else None
    if match and match.problem:
        warn(match.problem)
    can_choose = match is not None and not match.problem and lists.has_items
    has_subtopics = labels is not None and labels.subtopics is not None

    settings, curve = list(request.settings), []
    if can_choose:
        items = lists.block(numbers[:1]).lists.items
        settings = shortlist(items, request.options.objective, settings, shared, has_subtopics)
    elif effort.curves and not labels:
        curve = [replace(settings[0].adjustable(), diversity=step) for step in _CURVE]
    ranked = [SCORE_ORDER, *settings, *curve]
    with effort.progress("Trying settings", len(ranked) * len(numbers)) as advance:
        pages = rank_pages(lists, numbers, shared, ranked, effort.threads, advance)
    metrics = PageMetrics(lists, pages, k)
    measure = partial(trial, numbers=numbers, metrics=metrics, judge=Judge(labels, k) if labels else None)
    plain, measured = measure(SCORE_ORDER, pages.plain), [*map(measure, ranked, pages.by_setting)]
    trials, on_curve = measured[: 1 + len(settings)], measured[1 + len(settings) :]

    nested = []
    can_fit = (
        can_choose and request.allows_a_fit and "variety" in plain.means and judged.sum() >= FEWEST_LISTS
    )
    if labels and can_fit and (fitted := cross_fitted(lists, numbers, labels, shared, effort)):
        for split, inner in zip(fitted.splits, fitted.inner, strict=True):
            nested.append(Fold(*split, _figures([*trials, *map(measure, fitted.settings, inner)], judged)))
        trials += map(measure, fitted.settings, fitted.pages)

    max_loss = request.max_loss if can_choose and not has_subtopics else None
    choice, plotted, moved = Choice(DEFAULT, {}), [], None
    if "variety" not in plain.means:
        choice = Choice(0, {})
    elif max_loss is not None:
        choice = most_varied_within(_figures(trials, judged), max_loss, shared.seed, nested)
    elif can_choose:
        choice = best_on_subtopics(_figures(trials, judged), shared.seed, nested)
    if effort.curves and "variety" in plain.means:
        shown = trials[choice.column or DEFAULT]
        moved = slider(lists, int(numbers[typical(plain, shown)]), shown.setting, shared, metrics)
        plotted = [*trials[1:], *on_curve] if can_choose or (curve and "mean_score" in plain.means) else []
    counts = len(numbers), int(judged.sum())
    return Recommendation(shared, trials, plain, choice, *counts, max_loss, match, plotted, moved)


def _figures(trials: list[Trial], lists: np.ndarray) -> dict[str, np.ndarray]:
    """What a choice is made by, with a row for each of `lists` and a column for each trial."""
    names = [name for name in _FOR_CHOOSING if name in trials[0].per_list]
    return {name: np.column_stack([trial.per_list[name][lists] for trial in trials]) for name in names}

"""Try the settings on a table's lists, and recommend one."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from seqdiv.comparison.advice.choice import DEFAULT, Choice, best_on_subtopics, most_varied_within
from seqdiv.comparison.advice.page_metrics import PageMetrics, Trial, rank_pages, trial
from seqdiv.comparison.advice.slider import Slider, slider, typical
from seqdiv.comparison.request import Effort, Request
from seqdiv.comparison.setting import SCORE_ORDER, shortlist
from seqdiv.comparison.table_lists import TableLists
from seqdiv.core.options import Options
from seqdiv.core.rules import Place
from seqdiv.errors import InputError
from seqdiv.labels.judgements import Judgements
from seqdiv.labels.measures import Judge
from seqdiv.spelling import option

PAGE_LENGTH = 10
"""The `k` of the advice where none is given, unless an item is placed further down."""

Verdict = Literal["change", "keep", "score order", "untested"]
_FOR_CHOOSING = ("alpha_ndcg", "subtopic_recall", "ndcg", "recall", "variety")


@dataclass(frozen=True)
class Recommendation:
    """What was tried and what came of it.

    Attributes:
        shared: The options that every trial had.
        trials: Score order under the rules, the default or the user's own setting, and the others.
        plain: Score order without the rules.
        labelled: How many of the `lists` have labels.
        max_loss: None unless the choice was made within a loss of nDCG.
    """

    shared: Options
    trials: list[Trial]
    plain: Trial
    choice: Choice
    lists: int
    labelled: int
    max_loss: float | None
    slider: Slider | None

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
        if self.advised.setting.method == "relevance":
            return "score order"
        if not self.labelled:
            return "untested"
        return "keep" if self.choice.column == DEFAULT else "change"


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
    has_subtopics = labels is not None and labels.subtopics is not None

    settings = [SCORE_ORDER, *request.settings]
    if labels and lists.has_items:
        items = lists.block(numbers[:1]).lists.items
        settings[1:] = shortlist(items, request.options.objective, request.settings, shared, has_subtopics)
    with effort.progress("Trying settings", len(settings) * len(numbers)) as advance:
        ranked_pages = rank_pages(lists, numbers, shared, settings, effort.threads, advance)
    metrics, judge = PageMetrics(lists, ranked_pages), Judge(labels, k) if labels else None
    plain, *trials = (
        trial(setting, pages, numbers, metrics, judge)
        for setting, pages in zip(
            [SCORE_ORDER, *settings], [ranked_pages.plain, *ranked_pages.by_setting], strict=True
        )
    )

    max_loss = request.max_loss if labels and not has_subtopics else None
    choice, moved = Choice(DEFAULT, {}), None
    if "variety" not in plain.means:
        choice = Choice(0, {})
    elif max_loss is not None:
        choice = most_varied_within(_figures(trials, judged), max_loss, shared.seed)
    elif has_subtopics:
        choice = best_on_subtopics(_figures(trials, judged), shared.seed)
    if effort.curves and "variety" in plain.means:
        shown = trials[choice.column or DEFAULT]
        moved = slider(lists, int(numbers[typical(plain, shown)]), shown.setting, shared, metrics)
    return Recommendation(shared, trials, plain, choice, len(numbers), int(judged.sum()), max_loss, moved)


def _figures(trials: list[Trial], lists: np.ndarray) -> dict[str, np.ndarray]:
    """What a choice is made by, with a row for each of `lists` and a column for each trial."""
    names = [name for name in _FOR_CHOOSING if name in trials[0].per_list]
    return {name: np.column_stack([trial.per_list[name][lists] for trial in trials]) for name in names}

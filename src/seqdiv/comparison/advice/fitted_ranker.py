"""Try a ranker that is fitted to the labels beside the fixed settings, by nested cross-validation.

No list is ever measured under a model that saw its labels. The search among the settings is itself tested on
held-out lists, so the figures that it chooses by come from models that saw neither those lists nor their own.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from seqdiv.checks import Ints
from seqdiv.comparison.advice.choice import folds
from seqdiv.comparison.advice.page_metrics import Pages, rank_pages
from seqdiv.comparison.request import Effort
from seqdiv.comparison.setting import Setting
from seqdiv.comparison.table_lists import TableLists
from seqdiv.core.options import Options
from seqdiv.core.ranker_model import RankerModel
from seqdiv.errors import InputError, warn
from seqdiv.fitting.ranker import Examples
from seqdiv.labels.judgements import Judgements


class FittedPages(NamedTuple):
    """The pages of a fitted ranker at each of some diversities.

    Attributes:
        settings: With the model of all the labels, which is the one to use.
        pages: For each setting, with each labelled list ranked by a model that was fitted without its fold.
        splits: For each fold, the labelled lists that choose and those that are held out.
        inner: For each fold, as `pages`, but by models that were also fitted without that fold.
    """

    settings: list[Setting]
    pages: list[Pages]
    splits: list[tuple[Ints, Ints]]
    inner: list[list[Pages]]


def cross_fitted(
    lists: TableLists, numbers: Ints, labels: Judgements, shared: Options, effort: Effort
) -> FittedPages | None:
    """The pages of the lists `numbers`, or None if the labels leave a ranker nothing to learn from."""
    try:
        with effort.progress("Describing the labelled lists", None):
            # With the seed of `fit_ranker`, which must give the model that is advised.
            examples = Examples.of(lists.candidates, labels, shared._replace(seed=0))
    except InputError as error:
        warn(f"No fitted ranker was tried. {error}")
        return None
    # With subtopics the fit itself settles the trade-off. A limit on the loss needs some choice.
    diversities = (None, 0.7, 0.9) if labels.subtopics is None else (None,)
    is_labelled = labels.judged[numbers]
    labelled, unlabelled = numbers[is_labelled], numbers[~is_labelled]
    splits = folds(len(labelled), np.random.default_rng(shared.seed))
    held_out = [labelled[split[1]] for split in splits]

    @cache
    def model_without(left_out: frozenset[int]) -> RankerModel:
        return examples.fit(np.setdiff1d(examples.numbers, [n for fold in left_out for n in held_out[fold]]))

    def settings_without(*left_out: int) -> list[Setting]:
        model = model_without(frozenset(left_out))
        return [Setting("auto", one, model=model, is_fitted=True) for one in diversities]

    def ranked(part: Ints, settings: list[Setting], advance: Callable[[int], object]) -> list[Pages]:
        return rank_pages(lists, part, shared, settings, effort.threads, advance).by_setting

    count, width = len(splits), len(diversities)
    with effort.progress("Fitting rankers", width * (count * len(labelled) + len(unlabelled))) as advance:
        # For each fold's lists, the pages under the models without that fold and each other one in turn.
        by_fold = [
            ranked(part, [one for other in range(count) for one in settings_without(fold, other)], advance)
            for fold, part in enumerate(held_out)
        ]
        rest = [ranked(unlabelled, settings_without(), advance)] if len(unlabelled) else []
    order = np.argsort(np.concatenate([*held_out, unlabelled]))

    def without(others: Sequence[int]) -> list[Pages]:
        """All lists' pages, where each fold's models also left out its entry of `others`."""
        parts = [pages[other * width :][:width] for pages, other in zip(by_fold, others, strict=True)]
        return [Pages.joined(each).at(order) for each in zip(*parts, *rest, strict=True)]

    inner = [without([fold] * count) for fold in range(count)]
    return FittedPages(settings_without(), without(range(count)), splits, inner)

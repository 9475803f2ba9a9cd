"""Choose a setting by its figures on labelled lists, and estimate what the choice gains on other lists.

Figures come as matrices with a row for each list and a column for each setting. The first two columns are
score order and the default. The best of many settings owes part of its lead to luck, so the estimate repeats
the whole search without a fifth of the lists, and measures what it finds on that fifth.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, stdtrit

from seqdiv.checks import Floats, Ints
from seqdiv.labels.intervals import CONFIDENCE, NOISE, Difference, paired_difference, real_differences
from seqdiv.labels.measures import SUBTOPIC_MEASURES

SCORE_ORDER, DEFAULT = 0, 1
FEWEST_LISTS = 10
"""With fewer, a t interval means little, and nothing is searched."""

_UPPER_LEVEL = (1 + CONFIDENCE) / 2
_FOLDS, _REPEATS, _DRAWS = 5, 10, 10_000

Figures = Mapping[str, Floats]


class Fold(NamedTuple):
    """The search sees the rows `choosing` of `figures`, which owe nothing to the labels of `held_out`."""

    choosing: Ints
    held_out: Ints
    figures: Figures


@dataclass(frozen=True)
class Choice:
    """`gains` are over score order, on lists that did not choose. Too few lists give none."""

    column: int
    gains: dict[str, Difference]
    is_proven: bool = False


def best_on_subtopics(figures: Figures, seed: int = 0, nested: Sequence[Fold] = ()) -> Choice:
    """The highest mean of alpha-nDCG and subtopic recall, if diversifying gains more than luck gives.

    Where some settings were fitted to the labels, `nested` are the folds of those fits.
    """
    quality = _quality(figures)
    fallback = (
        DEFAULT if paired_difference(quality[:, DEFAULT], quality[:, SCORE_ORDER]).mean > 0 else SCORE_ORDER
    )
    if len(quality) < FEWEST_LISTS:
        return Choice(fallback, {})

    def search(seen: Figures, lists: Ints) -> int:
        return int(_quality(seen)[lists].mean(axis=0).argmax())

    gains = _held_out_gains({"quality": quality, **figures}, search, seed, nested)
    if gains["quality"].mean <= 0 or not _some_setting_gains(quality, seed):
        return Choice(fallback, gains)
    winner = search(figures, np.arange(len(quality)))
    default_will_do = (
        paired_difference(quality[:, DEFAULT], quality[:, SCORE_ORDER]).is_gain
        and not paired_difference(quality[:, winner], quality[:, DEFAULT]).is_gain
    )
    return Choice(DEFAULT if default_will_do else winner, gains, is_proven=True)


def most_varied_within(
    figures: Figures, max_loss: float, seed: int = 0, nested: Sequence[Fold] = ()
) -> Choice:
    """The most variety that costs no more than the share `max_loss` of score order's nDCG."""
    ndcg, variety = figures["ndcg"], figures["variety"]
    everyone = np.arange(len(ndcg))

    def search(seen: Figures, lists: Ints, allowed: np.ndarray) -> int:
        means = seen["ndcg"][lists].mean(axis=0)
        fits = allowed & (real_differences(means, (1 - max_loss) * means[SCORE_ORDER]) >= 0)
        return int(np.where(fits, seen["variety"][lists].mean(axis=0), -np.inf).argmax())

    columns = np.arange(ndcg.shape[1])
    if len(ndcg) < FEWEST_LISTS:
        return Choice(search(figures, everyone, columns <= DEFAULT), {})

    allowed = np.ones(len(columns), bool)
    while True:
        winner = search(figures, everyone, allowed)
        gains = _held_out_gains(figures, partial(search, allowed=allowed), seed, nested)
        if winner == SCORE_ORDER or -gains["ndcg"].mean <= max_loss * ndcg[:, SCORE_ORDER].mean():
            break
        # The search keeps to the limit only on the lists that it sees, so it must aim lower: first at
        # nothing more varied than this winner, and then at less.
        means = variety.mean(axis=0)
        beyond = allowed & (means > means[winner])
        allowed &= ~beyond if beyond.any() else columns != winner

    if not (
        paired_difference(variety[:, winner], variety[:, SCORE_ORDER]).is_gain and gains["variety"].is_gain
    ):
        return Choice(SCORE_ORDER, gains)
    default_will_do = (
        search(figures, everyone, columns <= DEFAULT) == DEFAULT
        and not paired_difference(variety[:, winner], variety[:, DEFAULT]).is_gain
    )
    return Choice(DEFAULT if default_will_do else winner, gains, is_proven=True)


def folds(count: int, random: np.random.Generator) -> list[tuple[Ints, Ints]]:
    """Each of `count` lists is held out once. A fold is (the lists that choose, the lists held out)."""
    fold_of = random.permutation(count) % _FOLDS
    return [(np.flatnonzero(fold_of != fold), np.flatnonzero(fold_of == fold)) for fold in range(_FOLDS)]


def _quality(figures: Figures) -> Floats:
    return np.mean([figures[name] for name in SUBTOPIC_MEASURES], axis=0)


def _held_out_gains(
    figures: Figures, search: Callable[[Figures, Ints], int], seed: int, nested: Sequence[Fold]
) -> dict[str, Difference]:
    """Each figure's gain, with its t interval. Without `nested`, repeats even out the luck of the split."""
    count, random = len(figures["ndcg"]), np.random.default_rng(seed)
    chosen = np.empty((1 if nested else _REPEATS, count), np.int64)
    for repeat in chosen:
        for fold in nested or [Fold(*split, figures) for split in folds(count, random)]:
            repeat[fold.held_out] = search(fold.figures, fold.choosing)
    gains = {}
    for name, matrix in figures.items():
        differences = real_differences(matrix[np.arange(count), chosen], matrix[:, SCORE_ORDER])
        error = _standard_errors(differences.T).mean()
        gains[name] = Difference(float(differences.mean()), float(stdtrit(count - 1, _UPPER_LEVEL) * error))
    return gains


def _some_setting_gains(quality: Floats, seed: int) -> bool:
    """Whether some setting leads score order by more than luck gives the best of them in one run of twenty.

    This is Dunnett's test against a control. Similar settings share their luck, so it is drawn with the
    correlations that their leads have.
    """
    leads = real_differences(quality, quality[:, [SCORE_ORDER]])
    varying, level = leads[:, np.ptp(leads, axis=0) > NOISE], _UPPER_LEVEL
    if varying.shape[1] > 1:
        draws = np.random.default_rng(seed).multivariate_normal(
            np.zeros(varying.shape[1]), np.corrcoef(varying.T), _DRAWS, method="eigh", check_valid="ignore"
        )
        level = max(level, ndtr(np.quantile(draws.max(axis=1), CONFIDENCE)))
    return bool((leads.mean(axis=0) > stdtrit(len(leads) - 1, level) * _standard_errors(leads)).any())


def _standard_errors(values: Floats) -> Floats:
    """Of the mean of each column."""
    return values.std(axis=0, ddof=1) / np.sqrt(len(values))

"""Choose a setting by its figures on labelled lists, and estimate what the choice gains on other lists.

Figures come as matrices with a row for each list and a column for each setting. The first two columns are
score order and the default. The best of many settings owes part of its lead to luck, so the estimate repeats
the whole search without a fifth of the lists, and measures what it finds on that fifth.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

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


@dataclass(frozen=True)
class Choice:
    """`gains` are over score order, on lists that did not choose. Too few lists give none."""

    column: int
    gains: dict[str, Difference]
    is_proven: bool = False


def best_on_subtopics(figures: Mapping[str, Floats], seed: int = 0) -> Choice:
    """The highest mean of alpha-nDCG and subtopic recall, if diversifying gains more than luck gives."""
    quality = np.mean([figures[name] for name in SUBTOPIC_MEASURES], axis=0)
    fallback = (
        DEFAULT if paired_difference(quality[:, DEFAULT], quality[:, SCORE_ORDER]).mean > 0 else SCORE_ORDER
    )
    if len(quality) < FEWEST_LISTS:
        return Choice(fallback, {})

    def search(lists: Ints) -> int:
        return int(quality[lists].mean(axis=0).argmax())

    gains = _held_out_gains({"quality": quality, **figures}, search, seed)
    if gains["quality"].mean <= 0 or not _some_setting_gains(quality, seed):
        return Choice(fallback, gains)
    winner = search(np.arange(len(quality)))
    default_will_do = (
        paired_difference(quality[:, DEFAULT], quality[:, SCORE_ORDER]).is_gain
        and not paired_difference(quality[:, winner], quality[:, DEFAULT]).is_gain
    )
    return Choice(DEFAULT if default_will_do else winner, gains, is_proven=True)


def most_varied_within(figures: Mapping[str, Floats], max_loss: float, seed: int = 0) -> Choice:
    """The most variety that costs no more than the share `max_loss` of score order's nDCG."""
    ndcg, variety = figures["ndcg"], figures["variety"]
    everyone = np.arange(len(ndcg))

    def search(lists: Ints, allowed: np.ndarray) -> int:
        means = ndcg[lists].mean(axis=0)
        fits = allowed & (real_differences(means, (1 - max_loss) * means[SCORE_ORDER]) >= 0)
        return int(np.where(fits, variety[lists].mean(axis=0), -np.inf).argmax())

    columns = np.arange(ndcg.shape[1])
    if len(ndcg) < FEWEST_LISTS:
        return Choice(search(everyone, columns <= DEFAULT), {})

    allowed = np.ones(len(columns), bool)
    while True:
        winner = search(everyone, allowed)
        gains = _held_out_gains(figures, partial(search, allowed=allowed), seed)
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
        search(everyone, columns <= DEFAULT) == DEFAULT
        and not paired_difference(variety[:, winner], variety[:, DEFAULT]).is_gain
    )
    return Choice(DEFAULT if default_will_do else winner, gains, is_proven=True)


def folds(count: int, random: np.random.Generator) -> list[tuple[Ints, Ints]]:
    """Each of `count` lists is held out once. A fold is (the lists that choose, the lists held out)."""
    fold_of = random.permutation(count) % _FOLDS
    return [(np.flatnonzero(fold_of != fold), np.flatnonzero(fold_of == fold)) for fold in range(_FOLDS)]


def _held_out_gains(
    figures: Mapping[str, Floats], search: Callable[[Ints], int], seed: int
) -> dict[str, Difference]:
    """Each figure's gain, with its t interval. Repeats even out the luck of the split."""
    count, random = len(figures["ndcg"]), np.random.default_rng(seed)
    chosen = np.empty((_REPEATS, count), np.int64)
    for repeat in chosen:
        for choosing, held_out in folds(count, random):
            repeat[held_out] = search(choosing)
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

"""nDCG and recall as trec_eval defines them; alpha-nDCG and subtopic recall as ndeval does."""

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.labels.judgements import Judgements, Subtopics
from seqdiv.offsets import places

ALPHA = 0.5
"""Each earlier item on a subtopic takes this share of what the next one earns for it."""

SUBTOPIC_MEASURES = ("alpha_ndcg", "subtopic_recall")
MEASURES = (*SUBTOPIC_MEASURES, "ndcg", "recall")
_NOT_SHOWN = -1


class Judge:
    """Measures orders of the same lists, each at the top `k`."""

    def __init__(self, judgements: Judgements, k: int) -> None:
        self._labels, self._k = judgements, k
        self.lists = len(judgements.judged)
        by_grade = np.lexsort((-judgements.grades, judgements.owners))
        positions = np.empty(len(by_grade), np.int64)
        positions[by_grade] = _places_in_runs(judgements.owners)
        self._best_dcg = self._dcg(np.where(positions < k, positions, _NOT_SHOWN))
        if (subtopics := judgements.subtopics) is not None:
            self._best_alpha_dcg = self._by_subtopic(subtopics, self._greedy_positions(subtopics))[0]

    def measure(self, rows: Ints, offsets: Ints) -> dict[str, Floats]:
        """Each measure of each list's order. It is 0 where nothing is relevant, and NaN without labels."""
        labels = self._labels
        hits, place = labels.hit_of_row[rows], places(offsets)
        counts = (hits >= 0) & (place < self._k)
        positions = np.full(len(labels.owners), _NOT_SHOWN)
        positions[hits[counts]] = place[counts]

        shares = {}
        if (subtopics := labels.subtopics) is not None:
            alpha_dcg, met = self._by_subtopic(subtopics, positions)
            shares["alpha_ndcg"] = alpha_dcg, self._best_alpha_dcg
            shares["subtopic_recall"] = met, self._total(subtopics.owners)
        shares["ndcg"] = self._dcg(positions), self._best_dcg
        shares["recall"] = self._total(labels.owners[positions >= 0]), self._total(labels.owners)
        return {
            name: np.where(labels.judged, part / np.where(whole > 0, whole, 1), np.nan)
            for name, (part, whole) in shares.items()
        }

    def _total(self, lists: Ints, weights: Floats | None = None) -> np.ndarray:
        return np.bincount(lists, weights, minlength=self.lists)

    def _dcg(self, positions: Ints) -> Floats:
        shown = positions >= 0
        return self._total(
            self._labels.owners[shown], self._labels.grades[shown] / np.log2(positions[shown] + 2)
        )

    def _by_subtopic(self, subtopics: Subtopics, positions: Ints) -> tuple[Floats, Floats]:
        """Each list's alpha-DCG, and its number of subtopics met."""
        shown = positions[subtopics.hits] >= 0
        served, position = subtopics.served[shown], positions[subtopics.hits[shown]]
        order = np.lexsort((position, served))
        repeats, lists = _places_in_runs(served[order]), subtopics.owners[served[order]]
        gains = (1 - ALPHA) ** repeats / np.log2(position[order] + 2)
        return self._total(lists, gains), self._total(lists[repeats == 0])

    def _greedy_positions(self, subtopics: Subtopics) -> Ints:
        """The ideal order is NP-hard, so the measure is defined by the greedy one. All lists go in step."""
        owners = self._labels.owners
        positions, worth = np.full(len(owners), _NOT_SHOWN), np.ones(len(subtopics.owners))
        for position in range(min(self._k, self._total(owners).max())):
            gains = np.bincount(subtopics.hits, worth[subtopics.served], minlength=len(owners))
            left = np.flatnonzero(positions == _NOT_SHOWN)
            left = left[np.lexsort((-gains[left], owners[left]))]
            positions[left[_places_in_runs(owners[left]) == 0]] = position
            np.multiply.at(worth, subtopics.served[positions[subtopics.hits] == position], 1 - ALPHA)
        return positions


def _places_in_runs(keys: Ints) -> Ints:
    """For sorted keys, how many equal ones come before each."""
    return np.arange(len(keys)) - np.searchsorted(keys, keys)

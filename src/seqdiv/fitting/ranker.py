"""Fit a ranker's weights to some of a table's labelled lists.

Relevance is a logistic regression on what a list says of each hit, plus a direction among the vectors.
Overlap is a logistic regression on how alike two relevant hits are.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from seqdiv.checks import Floats, Ints
from seqdiv.core.options import Options
from seqdiv.core.ranker_model import FILE, ItemKind, RankerModel
from seqdiv.errors import InputError
from seqdiv.fitting.logistic import fit_logistic, fit_wide_logistic
from seqdiv.fitting.ranker_examples import ListExamples, list_examples, one_list, seen_flags
from seqdiv.labels.judgements import Judgements
from seqdiv.spelling import option
from seqdiv.tables.candidates import Candidates

_RELEVANCE_PENALTY, _OVERLAP_PENALTY = 20.0, 10.0
# Times the mean squared length of the centred vectors, which differs between embedding models.
_DIRECTION_PENALTY = 3.0
# With this many lists, a regression gets half of its full share. The rest stays as under `distinct`.
_LISTS_FOR_RELEVANCE, _LISTS_FOR_OVERLAP = 2, 10
_FULL_OVERLAP_SHARE = 0.6
# Lists are taken at random until their examples reach either number. More would not move so few weights.
_MOST_HITS, _MOST_VECTOR_ENTRIES = 1_000_000, 2**27

_UNTESTED = {"summary": "", "is_proven": False, "gains": {}}


@dataclass(frozen=True, eq=False)
class Examples:
    """The examples of a table's labelled lists. Their features are worked out once, for any number of fits.

    Attributes:
        numbers: The labelled lists in use, in random order.
        joined: The examples of those that hold a relevant item, end to end.
        list_of_hit, list_of_pair: The list that each example comes from.
    """

    kind: ItemKind
    numbers: Ints
    joined: ListExamples
    list_of_hit: Ints
    list_of_pair: Ints

    @classmethod
    def of(cls, candidates: Candidates, labels: Judgements, options: Options) -> Self:
        """`options` gives the seed. Raises `InputError` if there is nothing to learn from."""
        candidates = candidates.with_wording()
        numbers = np.random.default_rng(options.seed).permutation(np.flatnonzero(labels.judged))
        kind = ItemKind.of(one_list(candidates, int(numbers[0])).items)
        if not any(kind.sources.values()):
            raise InputError(
                "A ranker learns from what the items are like, and nothing describes these. "
                f"Name their {option('embedding')}, {option('text')} or {option('categories')}."
            )
        found: dict[int, ListExamples] = {}
        room = min(_MOST_HITS, _MOST_VECTOR_ENTRIES // max(kind.direction_size, 1))
        is_seen = seen_flags(candidates)
        for taken, number in enumerate(numbers.tolist()):
            if room <= 0:
                numbers = numbers[:taken]
                break
            if (examples := list_examples(candidates, number, kind, labels, is_seen)) is not None:
                found[number] = examples
                room -= len(examples.hits)
        if not found:
            raise InputError(
                f"No relevant item of {labels.source} is among the best-scored hits that its list could "
                "show, so there is nothing to learn from. Keep held-out items among the candidates."
            )
        return cls(
            kind,
            numbers,
            ListExamples(*map(np.concatenate, zip(*found.values(), strict=True))),
            np.repeat(list(found), [len(each.hits) for each in found.values()]),
            np.repeat(list(found), [len(each.pairs) for each in found.values()]),
        )

    def fit(self, numbers: ArrayLike, report: dict[str, Any] = _UNTESTED) -> RankerModel:
        """A model of those lists' labels alone. Without any examples it ranks as `distinct` does."""
        hits, pairs = np.isin(self.list_of_hit, numbers), np.isin(self.list_of_pair, numbers)
        relevance, direction = self._relevance(hits)
        lists = len(np.unique(self.list_of_hit[hits]))
        share = lists / (lists + _LISTS_FOR_RELEVANCE)
        saved = {
            "items": self.kind._asdict(),
            "report": report,
            "relevance": _regression(share, self.kind.hit_features(), relevance),
            "overlap": self._overlap(pairs),
            "direction": _rounded(direction),
        }
        return RankerModel(FILE.tagged(saved))

    def _relevance(self, chosen: np.ndarray) -> tuple[Floats, Floats]:
        hits, vectors, positive, negative = self.joined[:4]
        weights, direction = np.zeros(hits.shape[1] + 1), np.zeros(vectors.shape[1])
        if chosen.any():
            weights = fit_logistic(hits[chosen], positive[chosen], negative[chosen], _RELEVANCE_PENALTY)
        if chosen.any() and len(direction):
            # The other lists' hits count for nothing, which spares a copy of the vectors.
            squares = np.einsum("ij,ij->i", vectors, vectors)
            penalty = _DIRECTION_PENALTY * max(float(squares[chosen].mean()), 1e-4)
            log_odds = hits @ weights[:-1] + weights[-1]
            direction = fit_wide_logistic(vectors, log_odds, positive * chosen, negative * chosen, penalty)
        return weights, direction

    def _overlap(self, chosen: np.ndarray) -> dict[str, Any] | None:
        if not chosen.any():
            return None
        shared = self.joined.share_a_subtopic[chosen].astype(np.float64)
        weights = fit_logistic(self.joined.pairs[chosen], shared, 1 - shared, _OVERLAP_PENALTY)
        lists = len(np.unique(self.list_of_pair[chosen]))
        share = _FULL_OVERLAP_SHARE * lists / (lists + _LISTS_FOR_OVERLAP)
        return _regression(share, self.kind.pair_features(), weights)


def _regression(share: float, features: list[str], weights: Floats) -> dict[str, Any]:
    named = zip([*features, "intercept"], _rounded(weights), strict=True)
    return {"share": round(share, 4), "weights": dict(named)}


def _rounded(weights: Floats) -> list[float]:
    """Five digits keep the file small."""
    return [float(f"{weight:.5g}") for weight in weights]

"""From scores, items and rules to a page of the caller's own records."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.core.api import rank_single
from seqdiv.core.fast_path import for_fast_path, rank_fast
from seqdiv.core.lists import Lists
from seqdiv.core.methods import RELEVANCE
from seqdiv.core.options import Options
from seqdiv.core.results import Ranking
from seqdiv.core.rules import Place
from seqdiv.records.field_rules import filled_rules
from seqdiv.records.hit_items import Described
from seqdiv.records.hits import Hits

# The search slows with every rule. After so many undescribed rows, the page goes on in score order.
_MOST_PLACES = 50

_NOTHING = Ranking(np.empty(0, np.int64), 0.0, np.empty(0), np.empty(0), None)


class _Page(list[Any]):
    """The chosen records, best first. The attributes describe the page as it was returned.

    Attributes:
        indices: Each record's position among the candidates.
        reach: The chance that each position is accepted.
        gains: What each record adds to those before it; 0 for one without a vector, text or label.
        value: The expected diversity under the objective: the sum of `reach * gains`.
        broken: The positions in `rules` of those that the page breaks.
    """

    def __init__(self, records: Iterable[Any] = (), ranking: Ranking = _NOTHING) -> None:
        super().__init__(records)
        self.indices, self.reach, self.gains = ranking.indices, ranking.reach, ranking.gains
        self.value, self.broken = ranking.value, ranking.broken


def rank_hits(
    hits: Hits,
    scores: Floats,
    described: Described,
    options: Options,
    pinned: Sequence[int] = (),
    first: int | None = None,
) -> _Page:
    """Rank the hits. `scores` has one for each candidate, and the rules in `options` still name fields.

    The row `first` opens the page as a pinned one does, but yields to the rules.
    """
    size, rule_count = len(hits.records), len(options.rules)
    if size > len(scores):  # seen records that are no candidates must not stretch the scale
        scores = np.concatenate([scores, np.full(size - len(scores), options.mask, scores.dtype)])
    if options.rules:
        options = options._replace(rules=filled_rules(options.rules, hits))
    if first is not None and not options.rules:
        pinned = [first]
    elif first is not None:
        options = _with_places(options, {0: first}, size)
    ranking = _ranking(hits, scores, described, options, pinned)
    page = _Page(map(hits.records.__getitem__, ranking.indices.tolist()), ranking)
    page.broken = tuple(position for position in page.broken if position < rule_count)
    return page


def _ranking(
    hits: Hits, scores: Floats, described: Described, options: Options, pinned: Sequence[int]
) -> Ranking:
    missing = [] if described.missing is None else described.missing.nonzero()[0].tolist()
    if options.is_plain and not (missing or pinned or hits.seen):
        cached = for_fast_path(options)
        if cached.request is not None and (ranking := rank_fast(scores, described.items, cached)):
            return ranking
    lists = Lists.checked(scores, (0, len(scores)), described.items, options=options)
    if missing:
        return _rank_around(missing, lists, options, pinned, hits)
    return rank_single(lists, options, _rows(pinned), _rows(hits.seen), hits.seen_in_order)


def _rank_around(
    missing: list[int], lists: Lists, options: Options, pinned: Sequence[int], hits: Hits
) -> Ranking:
    """Give each undescribed row the place that it has in score order under the rules, and rank the rest.

    Left to the objective, such a row would rise for being unlike everything.
    """
    size, undescribed = len(lists.scores), set(missing).difference(pinned, hits.seen)
    by_score = options._replace(method=RELEVANCE, model=None)
    score_order = _rank_without(set(), lists, by_score, pinned, hits).indices.tolist()
    places = {position: row for position, row in enumerate(score_order) if row in undescribed}
    if options.rules:  # the rules must see these rows, so they are placed by further rules
        placed = dict(list(places.items())[:_MOST_PLACES])
        head = options if placed == places else options._replace(k=max(placed) + 1)
        left_out = undescribed.difference(placed.values())
        ranking = _rank_without(left_out, lists, _with_places(head, placed, size), pinned, hits)
        if placed != places:
            ranking = _rank_without(set(), lists, by_score, ranking.indices.tolist(), hits)
    else:
        fewer = options._replace(k=len(score_order) - len(places))
        order = _rank_without(undescribed, lists, fewer, pinned, hits).indices.tolist()
        for position, row in places.items():
            order.insert(position, row)
        measure = options if options.model else by_score  # with all of the page pinned, nothing is searched
        ranking = _rank_without(undescribed.difference(order), lists, measure, order, hits)
    gains = np.where(np.isin(ranking.indices, missing), 0.0, ranking.gains)
    return Ranking(ranking.indices, float(gains @ ranking.reach), ranking.reach, gains, None, ranking.broken)


def _rank_without(
    left_out: set[int], lists: Lists, options: Options, pinned: Sequence[int], hits: Hits
) -> Ranking:
    kept = np.array([row for row in range(len(lists.scores)) if row not in left_out], np.int64)
    part = lists._replace(
        scores=lists.scores[kept], offsets=np.array([0, len(kept)], np.int64), members=kept, lone=None
    )
    pins, shown = (_rows(np.searchsorted(kept, rows).tolist()) for rows in (pinned, hits.seen))
    ranking = rank_single(part, options, pins, shown, hits.seen_in_order)
    return Ranking(kept[ranking.indices], ranking.value, ranking.reach, ranking.gains, None, ranking.broken)


def _with_places(options: Options, places: dict[int, int], size: int) -> Options:
    """After the caller's rules, which therefore win."""
    added = (Place(row, at).with_values(np.arange(size) == row) for at, row in places.items())
    return options._replace(rules=(*options.rules, *added))


def _rows(rows: Sequence[int]) -> Ints | None:
    return np.array(rows, np.int64) if rows else None

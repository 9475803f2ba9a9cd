"""The commonest request, ids and scores, ranked straight from the catalogue's arrays.

That gives what `rerank` gives on the joined records, several times sooner. Anything unusual, and any fault in
the items, is left to `rerank`, where messages are made.
"""

from functools import lru_cache
from operator import itemgetter
from typing import Any

import numpy as np

from seqdiv.checks import Ints
from seqdiv.core.dispatch import rank_lists
from seqdiv.core.fast_path import for_fast_path, rank_fast
from seqdiv.core.lists import Lists
from seqdiv.core.options import Options
from seqdiv.core.results import Ranking
from seqdiv.core.rules import AtLeast, AtMost, Rule
from seqdiv.core.rules.labels import Labels
from seqdiv.items.base import Items
from seqdiv.items.categories import Categories
from seqdiv.records.hit_items import for_search
from seqdiv.service.loaded_items import LoadedItems
from seqdiv.service.messages import Record

_OPTIONS = frozenset(Options._fields) - {"rules", "model"}
_ARGUMENTS = _OPTIONS | {"rules", "seen"}
_for_fast_path = lru_cache(maxsize=64)(for_fast_path)
_ID, _SCORE = itemgetter("id"), itemgetter("score")
_ID_TYPES, _SCORE_TYPES = {str, int}, {float, int}


def rank_by_id(
    catalogue: LoadedItems, items: list[Record], arguments: dict[str, Any]
) -> tuple[list[Any], Ranking] | None:
    """The items' ids and their ranking, or None if the request needs `rerank`."""
    rules, seen = arguments.get("rules", ()), arguments.get("seen", [])
    if not catalogue.shared or len(items) < 2 or len(items[0]) != 2 or not _ARGUMENTS.issuperset(arguments):
        return None
    if not all(_reads_the_catalogue(rule, items) for rule in rules):
        return None
    try:
        ids, given = list(map(_ID, items)), list(map(_SCORE, items))
        if not (_ID_TYPES.issuperset(map(type, ids + seen)) and _SCORE_TYPES.issuperset(map(type, given))):
            return None
        rows, shown = list(itemgetter(*ids)(catalogue.row_of)), [catalogue.row_of[each] for each in seen]
        scores = np.fromiter(given, np.float64, len(given))
    except (KeyError, OverflowError):
        return None
    shared, member_of_row = catalogue.shared
    options = _options(shared, *((name, arguments[name]) for name in _OPTIONS.intersection(arguments)))
    falls = scores[1:] < scores[:-1] if options.score_sign > 0 else scores[1:] > scores[:-1]
    if not falls.any():  # such scores may be distances
        return None

    seen_places = None
    if shown:
        place_of = {row: place for place, row in enumerate(dict.fromkeys(rows + shown))}
        if len(set(rows)) < len(rows) or len(set(shown)) < len(shown):
            return None
        rows, seen_places = list(place_of), np.array([place_of[row] for row in shown], np.int64)
        scores = np.append(scores, np.full(len(rows) - len(scores), options.mask))
    row_numbers = np.fromiter(rows, np.int64, len(rows))
    members = member_of_row.take(row_numbers)
    if members.min() < 0:
        return None
    if rules:
        options = options.with_rules([_filled(rule, catalogue, row_numbers) for rule in rules])
    if options.is_plain and not shown and (cached := _for_fast_path(options)).request is not None:
        ranking = rank_fast(scores, shared, cached, members)
        if ranking is not None:
            return ids, ranking
    lists = Lists.checked(scores, (0, len(scores)), shared, members, options=options)
    ranked = rank_lists(lists, options, seen=seen_places, rules_by_row=True)
    broken = tuple(ranked.broken[0].nonzero()[0].tolist())
    return ids, Ranking(ranked.rows, float(ranked.values[0]), ranked.reach, ranked.gains, None, broken)


@lru_cache(maxsize=256)
def _options(shared: Items, *arguments: tuple[str, Any]) -> Options:
    options = Options.checked(**dict(arguments))
    return (options if isinstance(shared, Categories) else for_search(options)).for_items(shared)


def _reads_the_catalogue(rule: Rule, items: list[Record]) -> bool:
    is_counted = isinstance(rule, AtMost | AtLeast) and rule.column not in (None, "id", "score")
    return is_counted and all(len(item) == 2 for item in items)


def _filled(rule: Rule, catalogue: LoadedItems, rows: Ints) -> Rule:
    values = catalogue.rule_values(rule)
    return rule.with_values(
        values._replace(sets=values.sets[rows]) if isinstance(values, Labels) else values[rows]
    )

"""The way from several lists of hits to one order, in which each list is an aspect."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from seqdiv.checks import Floats
from seqdiv.core.api import rank
from seqdiv.core.rules import MinDistance, MinScore
from seqdiv.errors import InputError
from seqdiv.integrations._copies import originals, wording
from seqdiv.integrations._hit import Choice, Hit
from seqdiv.integrations._hits import with_seen
from seqdiv.integrations._rules import filled_rules
from seqdiv.integrations._scores import given_scores
from seqdiv.integrations._settings import Settings, rank_options
from seqdiv.items.aspects import Aspects


def check_fusion(settings: Settings) -> None:
    """Refuse the options that need one scale of scores, or the hits' vectors."""
    if any(isinstance(rule, MinScore | MinDistance) for rule in settings.rules):
        raise InputError(
            "Fusion cannot keep MinScore or MinDistance: each list has scores of its own, and the hits are "
            "not compared with each other. Apply the rule in a step before or after it."
        )
    if (
        settings.score_range is not None
        or settings.continuation == "given"
        or callable(settings.continuation)
    ):
        raise InputError(
            "In fusion each list has scores of its own, so no one score_range or fitted continuation fits "
            "them. Leave the option out."
        )


def as_lists(lists: Iterable[Any]) -> list[list[Any]]:
    """Each query's documents. A lone document must not pass for a list: a pydantic model is iterable."""
    lists = list(lists)
    for each in lists:
        if not isinstance(each, Iterable) or isinstance(each, str) or hasattr(each, "metadata"):
            raise InputError(
                "Fusion takes a list of lists, one for each query or retriever, but this list holds a "
                f"{type(each).__name__}. Pass [first_hits, second_hits], or re-rank a single list instead."
            )
    return [list(each) for each in lists]


def fuse(
    settings: Settings,
    lists: Iterable[Iterable[Any]],
    read: Callable[[Any], Hit],
    identity: Callable[[Any], Hashable],
    weights: Sequence[float] | None = None,
) -> Choice:
    """Choose hits so that every list is served. Documents of one `identity` are one hit."""
    check_fusion(settings)
    found = [[read(document) for document in documents] for documents in as_lists(lists)]
    if weights is not None and len(weights) != len(found):
        raise InputError(f"There are {len(weights)} weights for {len(found)} lists. Give one for each list.")
    union: dict[Hashable, Hit] = {}
    for hits in found:
        for hit in hits:
            union.setdefault(identity(hit.source), hit)
    if not union:
        return Choice([], [])

    row_of = {key: row for row, key in enumerate(union)}
    matrix, relevance = np.full((len(union), len(found)), -np.inf), np.zeros(len(union))
    for column, (hits, scores) in enumerate(zip(found, _scores(settings, found), strict=True)):
        if not (scores < np.inf).all():
            position = int(np.argmin(scores < np.inf))
            raise InputError(
                f"The score of hit {position} in list {column} is {hits[position].score}. Give every hit a "
                "finite number, or set use_order=True if the hits come best first."
            )
        rows = np.array([row_of[identity(hit.source)] for hit in hits], dtype=np.int64)
        np.maximum.at(matrix[:, column], rows, scores)
        # A hit's best rank, not the sum over the lists: the sum favours what is vaguely about everything.
        np.maximum.at(relevance, rows[np.argsort(-scores, kind="stable")], 1 / np.arange(1, len(rows) + 1))

    hits = with_seen(list(union.values()), settings.seen, read)[: len(union)]
    kept = originals(hits, wording(hits), relevance)
    np.maximum.at(matrix, kept, matrix.copy())  # a hit serves every list that found a copy of it
    relevance[kept != np.arange(len(hits))] = -np.inf
    options: dict[str, Any] = {**rank_options(settings), "objective": "coverage"}
    seen = [row for row, hit in enumerate(hits) if hit.seen]
    rules = filled_rules(settings.rules, hits)
    ranking = rank(
        relevance, Aspects(matrix, weights), seen=seen, rules=rules, lower_is_better=False, **options
    )
    return Choice([hits[row].source for row in ranking.indices], list(ranking.broken))


def _scores(settings: Settings, found: list[list[Hit]]) -> list[Floats]:
    """Each list's scores, higher for better. Ranks stand in for all of them if one list has none."""
    if not settings.use_order:
        given = [given_scores(hits, settings.lower_is_better) for hits in found]
        scores = [each for each in given if each is not None]
        if len(scores) == len(found):
            return [-each if settings.lower_is_better else each for each in scores]
    return [-np.log1p(np.arange(len(hits))) for hits in found]

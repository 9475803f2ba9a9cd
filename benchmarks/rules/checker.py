"""What each rule means, stated apart from seqdiv's own code, and random rules for short lists."""

from collections.abc import Callable
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

import seqdiv


class Checked(NamedTuple):
    rule: Any
    holds: Callable[[list[int]], bool]
    strict: bool
    """It is never broken, and may shorten the page."""


def windows(page, window, seen):
    """The neighbours that end at each item of the page."""
    shown = [*seen, *page]
    return [shown[max(0, t + 1 - window) : t + 1] for t in range(len(seen), len(shown))]


def at_most(count, per, window=None, drop=False, seen=()):
    labels = [own if isinstance(own, set) else {own} - {None} for own in per]

    def holds(page):
        spans = windows(page, window, seen) if window else windows(page, len(page), ())
        return all(
            sum(label in labels[item] for item in span) <= count
            for span in spans
            for label in labels[span[-1]]
        )

    return Checked(seqdiv.AtMost(count, per=per, window=window, drop=drop), holds, drop)


def at_least(count, of, first=None):
    rule = seqdiv.AtLeast(count, of=of, first=first)
    return Checked(rule, lambda page: sum(of[item] for item in page[:first]) >= count, False)


def at_least_in_any(count, of, window, seen=()):
    """An item without the flag is a breach if it leaves its window too little room for those with it."""

    def holds(page):
        spans = windows(page, window, seen)
        return all(of[span[-1]] or sum(not of[item] for item in span) <= window - count for span in spans)

    return Checked(seqdiv.AtLeast(count, of=of, window=window), holds, False)


def place(item, at):
    return Checked(seqdiv.Place(item, at=at), lambda page: page[at : at + 1] == [item], False)


def min_score(score, scores):
    return Checked(seqdiv.MinScore(score), lambda page: all(scores[item] >= score for item in page), True)


def min_distance(distance, d, seen=()):
    def holds(page):
        pairs = [*combinations(page, 2), *((item, earlier) for item in page for earlier in seen)]
        return all(d[pair] >= distance for pair in pairs)

    return Checked(seqdiv.MinDistance(distance), holds, True)


def budget(limit, costs):
    rule = seqdiv.Budget(limit, costs=costs)
    return Checked(rule, lambda page: sum(costs[item] for item in page) <= limit, True)


def broken(page, checks):
    return tuple(position for position, check in enumerate(checks) if not check.holds(page))


def may_follow(page, free, checks):
    """The items that could come next without breaking a strict rule."""
    strict = [check for check in checks if check.strict]
    return [item for item in free if item not in page and not broken([*page, item], strict)]


def full_pages(page, free, k, checks):
    """Every page that opens with `page`, keeps the strict rules, and has k items or room for no other."""
    following = may_follow(page, free, checks) if len(page) < k else []
    if not following:
        yield page
    for item in following:
        yield from full_pages([*page, item], free, k, checks)


ONE_LABEL = ("cap", "spacing", "floor", "sliding floor", "place")
KINDS = (*ONE_LABEL, "several labels", "drop", "score", "distance", "budget")


def random_labels(rng, n, several):
    kinds = int(rng.integers(2, max(4, n // 2 + 1)))
    if several:
        return [set(rng.choice(kinds + 2, rng.integers(3), replace=False).tolist()) for _ in range(n)]
    return [None if rng.random() < 0.1 else f"label {rng.integers(kinds)}" for _ in range(n)]


def random_rule(kind, rng, scores, d, k, seen=()):
    n, count = len(scores), int(rng.integers(1, 3))
    if kind == "floor":
        first = [None, int(rng.integers(min(count, k), k + 1))][rng.integers(2)]
        return at_least(min(count, k), (rng.random(n) < 0.35).tolist(), first)
    if kind == "sliding floor":
        return at_least_in_any(count, (rng.random(n) < 0.45).tolist(), count + int(rng.integers(1, 4)), seen)
    if kind == "place":
        return place(int(rng.choice([i for i in range(n) if i not in seen])), int(rng.integers(k)))
    if kind == "score":
        return min_score(float(rng.choice(scores)), scores)
    if kind == "distance":  # just off a real distance, so that rounding decides nothing
        return min_distance(
            float(np.quantile(d[d > 0], 0.5 * rng.random()) * 0.987) if d.any() else 1, d, seen
        )
    if kind == "budget":
        return budget(int(rng.integers(2 * k, 6 * k)), rng.integers(0, 10, n).tolist())
    spaced = kind == "spacing" or (kind != "cap" and rng.random() < 0.5)
    window = count + int(rng.integers(1, 3)) if spaced else None
    several = kind == "several labels" or (kind == "drop" and rng.random() < 0.3)
    return at_most(count, random_labels(rng, n, several), window, kind == "drop", seen)


def random_rules(kinds, rng, scores, d, k, seen=()):
    """A rule of each kind. A second `Place` is left out, since the two could contradict each other."""
    kinds = [kind for i, kind in enumerate(kinds) if kind != "place" or kind not in kinds[:i]]
    return [random_rule(kind, rng, scores, d, k, seen) for kind in kinds]

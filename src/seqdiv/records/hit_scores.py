"""The records' scores, which way they point, and whether they agree with the order that the hits came in."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

import numpy as np

from seqdiv.checks import Floats, is_missing
from seqdiv.core.options import Options
from seqdiv.core.rules import MinScore
from seqdiv.errors import InputError, warn
from seqdiv.records.fields import DISTANCE_NAMES, bare
from seqdiv.records.hits import Hits

# Fewer scores than this can stand in the wrong order by chance.
_SURELY_REVERSED = 5
# An approximate index may put a hit after one that is this much worse, as a share of the list's spread.
_ORDER_TOLERANCE = 0.05
_DISTANCES = frozenset(map(bare, DISTANCE_NAMES))
_TIMES = date, timedelta, np.datetime64, np.timedelta64


def own_scores(hits: Hits, options: Options, arguments: Mapping[str, Any]) -> tuple[Floats | None, Options]:
    """The candidates' scores, or None if they have none or `use_order` is set, and options to suit them.

    `arguments` are the caller's own, from which `options` was made.
    """
    column = None if arguments["use_order"] else hits.column("score")
    if column is None:  # what stands in for the scores is always higher for better hits
        return None, _pointing(arguments, False) if options.score_sign < 0 else options
    is_open = options.lower_is_better is None
    if is_open and bare(str(column.name)) in _DISTANCES:
        options = _pointing(arguments, True)
    scores, are_times = _numbers(column.values, hits.seen, options.mask)

    best_first = scores if options.score_sign > 0 else scores[::-1]
    if are_times or (best_first[:-1] >= best_first[1:]).all():
        return scores, options
    relevance = scores[np.isfinite(scores)].astype(np.float64) * options.score_sign
    rises, falls = (relevance[1:] > relevance[:-1]).any(), (relevance[1:] < relevance[:-1]).any()
    if rises and falls:
        if arguments["use_order"] is None and options.window is None and is_out_of_order(relevance):
            warn(
                "The hits did not come in the order of their scores. If an earlier step put them best first, "
                "keep its order with use_order=True. To go by the scores, set use_order=False."
            )
    elif rises and is_open:
        _question_direction(len(relevance), options)
    return scores, options


def order_as_scores(count: int, options: Options) -> Floats:
    """Relevance that falls evenly from the first hit to the last."""
    if any(isinstance(rule, MinScore) for rule in options.rules):
        raise InputError(
            "MinScore needs scores, but no hit has one or use_order=True ignores them, so the hits go by "
            "their order. Give the hits scores, or leave the rule out."
        )
    return np.linspace(1, 0, count)


def is_out_of_order(relevance: Floats) -> bool:
    """Whether some hit is clearly better than one before it."""
    halves = relevance / 2  # whose differences cannot overflow
    return bool((halves - np.minimum.accumulate(halves)).max() > _ORDER_TOLERANCE * np.ptp(halves))


def _pointing(arguments: Mapping[str, Any], lower: bool) -> Options:
    return Options.among({**arguments, "lower_is_better": lower})


def _question_direction(count: int, options: Options) -> None:
    """The worst hit came first and the best last, which no store does."""
    if options.score_sign > 0:
        advice = (
            "The scores rise from the first hit to the last, so they look like distances. Set "
            "lower_is_better=True if they are, or lower_is_better=False if the last hit is the best."
        )
    else:
        advice = (
            "The distances fall from the first hit to the last, so they look like similarities. Set "
            "lower_is_better=False if they are, or lower_is_better=True if the last hit is the best."
        )
    advice += " If the hits come best first, use_order=True also serves."
    if count >= _SURELY_REVERSED:
        raise InputError(advice)
    warn(advice)


def _numbers(values: list[Any], seen: list[int], mask: float) -> tuple[Floats, bool]:
    """The scores, and whether they were times. A seen hit needs no score."""
    kinds = set(map(type, values))
    if kinds in ({np.float32}, {np.float16}):  # `MinScore` is rounded as the scores were
        return np.array(values), False
    if kinds <= {float, int}:
        with suppress(OverflowError):
            return np.array(values, np.float64), False
    scores, are_times, shown = [], False, set(seen)
    for row, value in enumerate(values):
        if row in shown and is_missing(value):
            scores.append(mask)
            continue
        try:
            value = _parsed(value) if isinstance(value, str) else value
            is_time = type(value) is not float and isinstance(value, _TIMES)
            scores.append(_seconds(value) if is_time else float(value))
            are_times |= is_time
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"The score of hit {row} is {value!r:.40}. Give every hit a number or a time, "
                "or set use_order=True if the hits come best first."
            ) from None
    return np.array(scores), are_times


def _parsed(text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        return datetime.fromisoformat(text)


def _seconds(value: Any) -> float:
    """Since 1970, or the length of a duration. A time without a zone is in UTC, whatever the machine's."""
    if isinstance(value, np.datetime64):
        value = value - np.datetime64("1970-01-01")
    if isinstance(value, np.timedelta64):
        return float(value / np.timedelta64(1, "s"))
    if isinstance(value, timedelta):
        return value.total_seconds()
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()

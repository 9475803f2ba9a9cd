"""Rules that name a field: filled in from the records, and written as JSON."""

from dataclasses import fields
from typing import Any

import numpy as np

from seqdiv.core.rules import AtLeast, AtMost, Budget, MinDistance, MinScore, Place, Rule
from seqdiv.errors import InputError, warn
from seqdiv.records.fields import Fields
from seqdiv.records.hits import Hits

_KINDS = {kind.__name__: kind for kind in (AtMost, AtLeast, Place, MinScore, MinDistance, Budget)}


def filled_rules(rules: tuple[Rule, ...], hits: Hits) -> tuple[Rule, ...]:
    """The rules with a value for each row in place of each field and id."""
    return tuple(_filled(rule, f"rules[{position}]", hits) for position, rule in enumerate(rules))


def _filled(rule: Any, name: str, hits: Hits) -> Rule:
    if isinstance(rule, Place):
        flags = np.zeros(len(hits.records), np.bool_)
        flags[hits.rows_of(rule.item, name)] = True
        return rule.with_values(flags)
    if not isinstance(rule, AtMost | AtLeast | Budget):
        return rule
    if rule.field is None:
        if len(hits.records) > hits.count:
            raise InputError(f"{name} holds values, and has none for the seen records. Name a field instead.")
        return rule
    what = "its function's result" if callable(rule.field) else repr(rule.field)
    column = hits.fields.named(rule.field, keys_first=True)
    if column is None:
        hint = " To flag one label of a field, give a function." if ":" in (rule.column or "") else ""
        warn(f"{name} names {what}, but no hit has that field. The first has {hits.fields.listed()}.{hint}")
    values = (column.values if column else [None] * hits.count) + [None] * (len(hits.records) - hits.count)
    if isinstance(rule, Budget):
        for row in hits.seen if column else range(len(values)):
            values[row] = 0
        if lacking := [row for row, cost in enumerate(values) if cost is None]:
            raise InputError(f"{name} needs a cost for hit {lacking[0]}, from {what}.")
    elif (window := rule.window or 1) > 1:
        for row in hits.seen[1 - window :]:
            if row >= hits.count and hits.records[row] is not None:
                found = Fields([hits.records[row]]).named(rule.field, keys_first=True)
                values[row] = found.values[0] if found else None
    try:
        return rule.with_values(values)
    except InputError as error:
        raise InputError(f"{name} cannot use {what}. {error}") from None


def rule_to_json(rule: Any) -> dict[str, Any]:
    """Such as {"rule": "AtMost", "count": 2, "per": "source", ...}. A function is left as it is."""
    values = {field.name: getattr(rule, field.name) for field in fields(rule)}
    plain = {name: each.item() if isinstance(each, np.generic) else each for name, each in values.items()}
    return {"rule": type(rule).__name__, **plain}


def rule_from_json(saved: Any) -> Rule:
    """The rule that `rule_to_json` describes. What has a default may be left out."""
    try:
        values = {**saved}
        return _KINDS[values.pop("rule")](**values)
    except (KeyError, TypeError):
        raise InputError(
            f"{saved!r:.80} is not a saved rule. Write one such as "
            f'{{"rule": "AtMost", "count": 2, "per": "source"}}; the rules are {", ".join(_KINDS)}.'
        ) from None

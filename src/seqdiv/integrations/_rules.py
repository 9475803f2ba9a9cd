"""Rules that name metadata keys, filled in from one query's hits."""

from collections.abc import Sequence
from typing import Any

from seqdiv.core.rules import AtLeast, AtMost, Budget, MinDistance, Place
from seqdiv.errors import InputError, warn
from seqdiv.integrations._hit import Hit

# Where a returned hit's metadata lists the rules that its page breaks.
BROKEN_KEY = "broken_rules"


def check_rules(rules: Sequence[Any], by_aspects: bool) -> None:
    """Refuse rules that cannot fit every query's hits."""
    for position, rule in enumerate(rules):
        if isinstance(rule, AtMost | AtLeast | Budget) and rule.column is None:
            raise InputError(
                f"rules[{position}] holds values, but each query has other hits. Name the metadata key "
                'that holds them, as in AtMost(2, per="source").'
            )
        if isinstance(rule, MinDistance) and by_aspects:
            raise InputError(
                f"rules[{position}] is MinDistance, but with sub-queries the hits are not compared with "
                "each other. Apply it in a step of its own."
            )


def filled_rules(rules: Sequence[Any], hits: Sequence[Hit]) -> list[Any]:
    """The rules with a value for each hit in place of each key and id."""
    return [_filled(rule, f"rules[{position}]", hits) for position, rule in enumerate(rules)]


def _filled(rule: Any, name: str, hits: Sequence[Hit]) -> Any:
    if isinstance(rule, Place):
        return rule.with_values([hit.id == str(rule.item) for hit in hits])
    if rule.column is None:
        return rule
    if not any(rule.column in hit.metadata for hit in hits):
        absent = (
            f"{name} names {rule.column!r}, but no hit has that in its metadata. "
            f"The first has {list(hits[0].metadata)}."
        )
        if not isinstance(rule, AtLeast):
            raise InputError(f"{absent} Correct the key, or store it with the documents.")
        warn(absent)  # a flag is often stored only where it is true
    values = [hit.metadata.get(rule.column) for hit in hits]
    if isinstance(rule, Budget):
        for position, value in enumerate(values):
            if value is None and not hits[position].seen:
                raise InputError(f"{name} needs a cost for hit {position}, under {rule.column!r}.")
        values = [0 if hit.seen else value for hit, value in zip(hits, values, strict=True)]
    try:
        return rule.with_values(values)
    except InputError as error:
        raise InputError(f"{name} cannot use the metadata under {rule.column!r}. {error}") from None

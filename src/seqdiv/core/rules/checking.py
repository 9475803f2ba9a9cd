"""A list of rules as a whole: check it, name its members, and hand it to the engine."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from seqdiv import _engine
from seqdiv.core.rules.kinds import MinScore, Place, Rule
from seqdiv.errors import InputError


def checked_rules(rules: Any, k: int | None) -> tuple[Rule, ...]:
    """What a caller passed as `rules`, which may be a single rule."""
    if rules is None or isinstance(rules, Rule):
        rules = () if rules is None else (rules,)
    if (
        isinstance(rules, str | bytes | set | frozenset)
        or not isinstance(rules, Iterable)
        or hasattr(rules, "shape")
    ):
        raise InputError(f"rules must be a list such as [seqdiv.AtMost(2, per=authors)]; got {rules!r:.40}.")
    rules = tuple(rules)
    places: list[Place] = []
    for i, rule in enumerate(rules):
        if not isinstance(rule, Rule):
            raise InputError(
                f"rules[{i}] is {rule!r:.40}; choose from AtMost, AtLeast, Place, MinScore, MinDistance "
                "and Budget."
            )
        if isinstance(rule, Place):
            _check_place(rule, name_of(rules, i), places, k)
            places.append(rule)
    return rules


def name_of(rules: tuple[Rule, ...], i: int) -> str:
    return f"rules[{i}], {type(rules[i]).__name__} ({rules[i]})"


def compile_rules(rules: tuple[Rule, ...], size: int, score_type: Any) -> list[_engine.Rule]:
    """The engine's form, for `size` items whose scores came with the dtype `score_type`."""
    compiled = []
    for i, rule in enumerate(rules):
        try:
            if rule.field is not None:
                what = (
                    f"{rule.column!r} is the name of a column, which only tables and records have"
                    if rule.column is not None
                    else "it holds a function, which only rerank and the adapters can call"
                )
                raise InputError(f"{what}. Pass a sequence with an entry for each item.")
            if isinstance(rule, MinScore):
                rule = rule._rounded_as(_type_name(score_type))
            compiled.append(rule._compile(size))
        except InputError as error:
            raise InputError(f"{name_of(rules, i)}: {error}") from None
    return compiled


def _type_name(dtype: Any) -> str:
    """Such as "float16", for the dtypes of NumPy, PyTorch, pandas and Polars."""
    return dtype.type.__name__ if isinstance(dtype, np.dtype) else str(dtype).rpartition(".")[2].lower()


def _check_place(place: Place, name: str, earlier: list[Place], k: int | None) -> None:
    if k and place.at >= k:
        raise InputError(f"{name}: a list of k={k} ends before that; positions count from 0.")
    for other in earlier:
        same_item = str(other.item) == str(place.item)
        if same_item != (other.at == place.at):
            clash = "one item in two places" if same_item else "two items in one place"
            raise InputError(f"{name} and the earlier rule ({other}) put {clash}. Change one of them.")

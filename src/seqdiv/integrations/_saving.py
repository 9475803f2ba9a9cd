"""An adapter's options as plain values, which JSON and YAML hold, and back."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from seqdiv.core.rules import AtLeast, AtMost, Budget, MinDistance, MinScore, Place, Rule
from seqdiv.errors import InputError
from seqdiv.fitting.model import ContinuationModel

_RULES = {rule.__name__: rule for rule in (AtMost, AtLeast, Place, MinScore, MinDistance, Budget)}


def plain(value: Any) -> Any:
    """`value` in lists, dicts, numbers and text. What has no such form, such as a function, is left."""
    if isinstance(value, ContinuationModel):
        return {"scores": list(value.scores), "probabilities": list(value.probabilities)}
    if isinstance(value, Rule):
        fields = {name: plain(each) for name, each in vars(value).items() if not name.startswith("_")}
        return {"rule": type(value).__name__, **fields}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [plain(each) for each in value] if isinstance(value, list | tuple | set | frozenset) else value


def is_plain(value: Any) -> bool:
    if isinstance(value, list | dict):
        return all(map(is_plain, value.values() if isinstance(value, dict) else value))
    return value is None or isinstance(value, str | int | float)


def restored(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with what `plain` made of a fitted model and of rules turned back."""
    lists = ("rules", "seen", "sub_queries")
    options = {name: () if value is None and name in lists else value for name, value in options.items()}
    if isinstance(curve := options.get("continuation"), dict):
        options["continuation"] = ContinuationModel(curve.get("scores", ()), curve.get("probabilities", ()))
    if isinstance(options.get("rules"), Rule):
        options["rules"] = [options["rules"]]
    if isinstance(rules := options.get("rules"), list | tuple):
        options["rules"] = tuple(_rule(each) if isinstance(each, dict) else each for each in rules)
    for name in ("continuation", "score_range", "seen", "sub_queries"):
        if isinstance(options.get(name), list | np.ndarray):
            options[name] = tuple(options[name])
    if isinstance(options.get("seen"), set | frozenset):
        options["seen"] = tuple(options["seen"])
    return options


def _rule(saved: dict[str, Any]) -> Any:
    fields = dict(saved)
    try:
        return _RULES[fields.pop("rule")](**fields)
    except (KeyError, TypeError):
        raise InputError(
            f"{saved!r:.80} is not a saved rule. Write one such as "
            '{"rule": "AtMost", "count": 2, "per": "source"}.'
        ) from None

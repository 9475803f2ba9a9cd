"""The Python call that ranks as advised, for the user to copy."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, NamedTuple

import numpy as np

import seqdiv
from seqdiv.comparison.advice.recommendation import Recommendation
from seqdiv.core.options import Options
from seqdiv.labels.label_columns import LabelColumns


@dataclass(frozen=True)
class Code:
    """An argument's value as Python source."""

    text: str


class Recipe(NamedTuple):
    """Data frames have no `command`."""

    call: str
    command: str | None = None


def advised_arguments(found: Recommendation) -> dict[str, Any]:
    """The arguments of `rank` that make the advised setting, without those that are unset."""
    arguments = {"k": found.shared.k} | found.advised.setting.arguments(found.shared)
    if arguments["method"] == "relevance" or (arguments["model"] and not found.advised.setting.objective):
        del arguments["objective"]
    if arguments["method"] == "auto":
        del arguments["method"]
    return {name: value for name, value in arguments.items() if value is not None}


def python_call(arguments: Mapping[str, Any], function: str = "rank_table") -> str:
    """A call on `frame`. A bulky value, such as a table, is a variable of the same name."""
    written = (f"{name}={_source(value) or name}" for name, value in arguments.items())
    return f"seqdiv.{function}(frame, {', '.join(written)})"


def fit_call(
    found: Recommendation, reading: Mapping[str, Any], names: LabelColumns, labels: Any
) -> list[str]:
    """The line that fits the advised model, if there is one. `reading` are arguments of `rank_table`."""
    if not found.advised.setting.is_fitted:
        return []
    not_for_a_fit = {*Options._fields, "pinned", "threads"} - {"lower_is_better"}
    arguments = {"k": found.shared.k, "labels": labels}
    arguments |= {name: value for name, value in vars(names).items() if value is not None}
    arguments |= {name: value for name, value in reading.items() if name not in not_for_a_fit}
    return [f"model = {python_call(arguments, 'fit_ranker')}"]


def _source(value: Any) -> str | None:
    """Python for a value that has a short spelling."""
    if isinstance(value, Code):
        return value.text
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not np.isfinite(value):
        return f"float('{value}')"
    if isinstance(value, str | int | float | None):
        return repr(value)
    if isinstance(value, dict):
        return repr(value) if all(map(_source, [*value, *value.values()])) else None
    if isinstance(value, list | tuple):
        parts = [_source(part) or "" for part in value]
        if not all(parts):
            return None
        return (
            f"({', '.join(parts)})"
            if isinstance(value, tuple) and len(parts) > 1
            else f"[{', '.join(parts)}]"
        )
    if is_dataclass(value) and type(value).__name__ in seqdiv.__all__ and not callable(value):
        given = {
            f.name: _source(getattr(value, f.name))
            for f in fields(value)
            if getattr(value, f.name) is not f.default
        }
        if all(given.values()):
            written = ", ".join(f"{name}={text}" for name, text in given.items())
            return f"seqdiv.{type(value).__name__}({written})"
    return None

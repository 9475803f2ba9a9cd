"""Rank the lists of a table, with pinned and seen items given by id."""

from typing import Any

from seqdiv.errors import InputError
from seqdiv.options import Options


def table_options(lower_is_better: bool, **options: Any) -> Options:
    """`Options.checked`, with `score_range` turned round if the scores will be negated."""
    checked = Options.checked(**options)
    if not lower_is_better:
        return checked
    continuation = options.get("continuation")
    if callable(continuation) or (isinstance(continuation, str) and continuation == "given"):
        raise InputError(
            "Lower scores cannot be better when the continuation is 'given' or a model, which read higher "
            "scores as better. Use a range such as 'full'."
        )
    if options.get("score_range") is None:
        return checked
    low, high = options["score_range"]
    return Options.checked(**{**options, "score_range": (-high, -low)})

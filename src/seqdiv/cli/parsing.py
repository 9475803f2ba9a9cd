"""Turn the text of an option into the value that the library takes."""

from pathlib import Path
from typing import Any

import seqdiv
from seqdiv.errors import InputError


def parse_pair(text: str | None, flag: str) -> tuple[float, float] | None:
    """Two numbers such as `1,5`, or None for an option that is not set."""
    if text is None:
        return None
    try:
        low, high = (float(part) for part in text.strip("()[] ").split(","))
    except ValueError:
        raise InputError(
            f"{flag} {text!r} is not two numbers with a comma between, such as 0.2,0.8."
        ) from None
    return low, high


def parse_continuation(text: str) -> Any:
    """A model loaded from a file, a pair, or a name for the library to check."""
    if text.isalpha():
        return text
    if text.lower().endswith(".json") or Path(text).is_file():
        return seqdiv.ContinuationModel.load(text)
    return parse_pair(text, "--continuation")

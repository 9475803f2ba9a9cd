"""A retrieved document or node, in the terms that the adapters share."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Hit(NamedTuple):
    source: Any
    """The framework's own object."""
    id: str | None
    text: str
    score: Any
    """None where the hit came without one, as for `vector`."""
    vector: Any
    metadata: Mapping[str, Any]
    seen: bool = False


class Choice(NamedTuple):
    sources: list[Any]
    """The objects to return, in their new order."""
    broken: list[int]
    """The positions in `rules` of those that this order breaks."""

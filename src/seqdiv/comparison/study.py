"""All that a comparison found, for the terminal, the page and the records."""

from dataclasses import dataclass, field

from seqdiv.comparison.advice.recommendation import Recommendation
from seqdiv.comparison.protocol.run import Comparison

Figures = dict[tuple[str, str, str], float]
"""Means by (metric, range, method). A part that does not apply is the empty string."""


@dataclass(frozen=True)
class Study:
    """Everything that a command reports. `printed` holds the paper's figures, where it has any."""

    title: str
    notes: list[str]
    statistics: dict[str, float]
    comparisons: list[Comparison]
    printed: Figures = field(default_factory=dict)
    recommendation: Recommendation | None = None

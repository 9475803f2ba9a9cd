"""What a fitted ranker gains on held-out lists, in figures and in words."""

import textwrap
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from seqdiv.checks import Floats
from seqdiv.labels.intervals import Difference, paired_difference

SCORE_ORDER, DEFAULT, RANKER = "score order", "default", "ranker"
FEWEST_TO_TEST = 5

_RIVALS = {SCORE_ORDER: "score order", DEFAULT: "the default"}
_TITLES = {
    "alpha_ndcg": "alpha-nDCG",
    "subtopic_recall": "subtopic recall",
    "ndcg": "nDCG",
    "recall": "recall",
}
_WIDTH = 100


@dataclass(frozen=True)
class HeldOut:
    """The result of cross-validation.

    Attributes:
        facts: Sentences on the labels and the fit.
        figures: For the ranker and each rival, each measure of each list. Empty if the lists are too few.
    """

    facts: str
    k: int
    figures: dict[str, dict[str, Floats]]

    @property
    def measures(self) -> list[str]:
        """The first alone decides whether there is a gain, so that luck has one chance and not several."""
        return [name for name in _TITLES if name in self.figures.get(RANKER, ())]

    @cached_property
    def gains(self) -> dict[str, dict[str, Difference]]:
        return {
            rival: {
                name: paired_difference(self.figures[RANKER][name], theirs[name]) for name in self.measures
            }
            for rival, theirs in self.figures.items()
            if rival in _RIVALS
        }

    @property
    def unbeaten(self) -> list[str]:
        return [rival for rival, gains in self.gains.items() if not gains[self.measures[0]].is_gain]

    @property
    def verdict(self) -> str:
        if not self.figures:
            return (
                f"The ranker is untested: a gain can only be measured on {FEWEST_TO_TEST} labelled lists "
                "or more. Label more lists."
            )
        title, gains = (
            _TITLES[self.measures[0]],
            {r: each[self.measures[0]] for r, each in self.gains.items()},
        )
        figures = " and ".join(f"{_with_margin(gains[rival])} against {_RIVALS[rival]}" for rival in gains)
        changes = f"On held-out lists, its {title} at {self.k} is {figures}."
        if not self.unbeaten:
            return f"The ranker helps. {changes}"
        if worse := [_RIVALS[rival] for rival in self.unbeaten if gains[rival].is_clear]:
            return (
                f"The ranker shows no gain: it is worse than {' and '.join(worse)}. {changes} Do not use it."
            )
        rivals = " or ".join(_RIVALS[rival] for rival in self.unbeaten)
        return (
            f"The ranker shows no clear gain over {rivals}. {changes} Rank without it, or label more lists."
        )

    def table(self) -> list[list[str]]:
        """A row of headings, and a row for each measure."""
        rows = [[f"top {self.k}", *self.figures, *(f"gain over {rival}" for rival in self.gains)]]
        for name in self.measures:
            means = (f"{each[name].mean():.3f}" for each in self.figures.values())
            rows.append([_TITLES[name], *means, *(_with_margin(each[name]) for each in self.gains.values())])
        return rows

    def __str__(self) -> str:
        parts = [textwrap.fill(self.verdict, _WIDTH), textwrap.fill(self.facts, _WIDTH)]
        if self.figures:
            rows = self.table()
            first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
            lines = ["  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows]
            parts.insert(1, "\n".join([*lines, "Each gain has its 95% interval."]))
        return "\n\n".join(parts)

    def saved(self) -> dict[str, Any]:
        """As the model's file holds it."""
        gains = {
            rival: {name: [round(mean, 6), round(margin or 0.0, 6)] for name, (mean, margin) in each.items()}
            for rival, each in self.gains.items()
        }
        return {"summary": str(self), "is_proven": bool(self.figures) and not self.unbeaten, "gains": gains}


def _with_margin(gain: Difference) -> str:
    return f"{gain.mean:+.3f} ± {gain.margin:.3f}"

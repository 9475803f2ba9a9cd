"""One way to rank: a method, its objective and its diversity."""

from dataclasses import dataclass, field
from typing import Any

from seqdiv.core.methods import BestTau, Explore, find_method
from seqdiv.core.options import Options

DRAWS = 5


@dataclass(frozen=True)
class Setting:
    """`method` is whatever `rank` takes. An unset `objective` is that of the options which all share."""

    method: Any = field(default="auto", hash=False)
    diversity: float | None = None
    objective: str | None = None
    name: str = ""
    """What the user calls a function of their own."""

    @property
    def method_name(self) -> str:
        if self.name or isinstance(self.method, str):
            return self.name or self.method
        if isinstance(self.method, BestTau | Explore):
            return "best-tau" if isinstance(self.method, BestTau) else "explore"
        return getattr(self.method, "__name__", type(self.method).__name__)

    @property
    def draws(self) -> int:
        """How many seeds its figures are averaged over."""
        return DRAWS if find_method(self.method).stochastic else 1

    def arguments(self, shared: Options) -> dict[str, Any]:
        """Its arguments of `rank`. A method that has no notion of the objective ranks as it always does."""
        objective = self.objective or shared.objective
        if objective not in find_method(self.method).objectives:
            objective = "sum"
        return {"method": self.method, "objective": objective, "diversity": self.diversity}

    def options(self, shared: Options, draw: int = 0) -> Options:
        own = Options.checked(**self.arguments(shared))
        return shared._replace(
            method=own.method, objective=own.objective, diversity=own.diversity, seed=shared.seed + draw
        )

    def __str__(self) -> str:
        """What a search among one method's settings chose."""
        if isinstance(self.method, Explore):
            return f"{self.method.list_size}, {self.method.steps}, {self.method.adaptation}"
        return "" if self.diversity is None else f"{self.diversity:.3g}"


SCORE_ORDER = Setting("relevance")

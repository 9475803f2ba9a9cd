"""One way to rank, and the few such settings that the advice chooses among."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from seqdiv.core.methods import BestTau, Explore, find_method
from seqdiv.core.options import Options
from seqdiv.core.ranker_model import RankerModel
from seqdiv.items.aspects import Aspects
from seqdiv.items.base import Items
from seqdiv.items.categories import Categories

DRAWS = 5


@dataclass(frozen=True)
class Setting:
    """`method` is whatever `rank` takes. An unset `objective` is that of the options which all share."""

    method: Any = field(default="auto", hash=False)
    diversity: float | None = None
    objective: str | None = None
    name: str = ""
    """What the user calls a function of their own."""
    shuffles: bool = False
    """Whether it gets each list's rows in a random order, so that ties fall differently from list to list."""
    model: RankerModel | None = field(default=None, hash=False)
    is_fitted: bool = False
    """Whether the comparison fitted `model`, which is otherwise the user's."""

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
        objective = self.objective or ("distinct" if self.model else shared.objective)
        if objective not in find_method(self.method).objectives:
            objective = "sum"
        return {
            "method": self.method,
            "objective": objective,
            "diversity": self.diversity,
            "model": self.model,
        }

    def options(self, shared: Options, draw: int = 0) -> Options:
        """A method that takes no window ranks without one, and is still measured within it."""
        arguments = self.arguments(shared)
        arguments["window"] = shared.window if find_method(self.method).takes_window else None
        own = Options.checked(**arguments)
        return shared._replace(seed=shared.seed + draw, **{name: getattr(own, name) for name in arguments})

    def as_the_users(
        self, diversity: float | None, model: RankerModel | None, objective: str | None
    ) -> "Setting":
        """With the rest of what the user ranks by today. Without `objective`, a model has its own."""
        return replace(self, diversity=diversity, model=model, objective=objective if model else None)

    def adjustable(self) -> "Setting":
        """This setting if it takes a `diversity`, and otherwise the default one."""
        method = find_method(self.method)
        return self if method.stretches or method.weighs else Setting()

    def __str__(self) -> str:
        """What a search among one method's settings chose."""
        if isinstance(self.method, Explore):
            return f"{self.method.list_size}, {self.method.steps}, {self.method.adaptation}"
        return "" if self.diversity is None else f"{self.diversity:.3g}"


SCORE_ORDER = Setting("relevance")


DEFAULT_FOR_SEARCH = Setting(objective="distinct")
"""As in the adapters. Subtopics are about repeated content, so with them this is the default to keep."""

# A peak is found with a few points. A limit on the loss needs closer ones.
_FOR_A_PEAK = (0.3, 0.5, 0.7, 0.9)
_FOR_A_LIMIT = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_UNSET = 0.5


def shortlist(
    items: Items, objective: str | None, own: Sequence[Setting], shared: Options, has_subtopics: bool
) -> list[Setting]:
    """The setting to keep, the rest of the user's `own`, and `auto` at several diversities.

    An unset `objective` stands for one that avoids repeats, and for those that seek distance.
    """
    gentle = "coverage" if isinstance(items, Categories | Aspects) else "distinct"
    grids: dict[str, tuple[float, ...]]
    if objective:
        grids = {objective: _FOR_A_LIMIT}
    elif has_subtopics:
        grids = {gentle: _FOR_A_PEAK, "novelty": (0.5, 0.65, 0.8), "sum": (_UNSET,)}
        if own[0] == Setting() and gentle != "coverage":
            own = [DEFAULT_FOR_SEARCH, *own[1:]]
    else:
        grids = {gentle: _FOR_A_LIMIT[::2], "sum": _FOR_A_LIMIT}
    others = [Setting("auto", diversity, name) for name, grid in grids.items() for diversity in grid]
    return [*own, *(other for other in others if not any(_is_same(other, one, shared) for one in own))]


def _is_same(one: Setting, other: Setting, shared: Options) -> bool:
    """Whether two settings rank alike, though one may spell out what the other leaves unset."""
    first, second = (
        setting.arguments(shared) | {"diversity": _UNSET if setting.diversity is None else setting.diversity}
        for setting in (one, other)
    )
    return first == second

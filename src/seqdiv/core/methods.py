"""Every method by name, and what each can honour. The algorithms are in engine/methods/."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from seqdiv import _engine
from seqdiv.checks import Floats, choice, number, whole_number
from seqdiv.core import guarantees, work_limits
from seqdiv.errors import InputError
from seqdiv.items.base import Items

OBJECTIVES = ("sum", "coverage", "novelty", "distinct", "shares")
TOPIC_OBJECTIVES = ("coverage", "shares")
"""Those that count categories or aspects."""

MethodFunction: TypeAlias = Callable[[Floats, Floats, int], ArrayLike]

# The Weibull scale of the patience of EXPLORE's reader, by expected steps.
_PATIENCE = {5: 6.2, 10: 11.85, 20: 23.21}
_HUGE = 2**31


@dataclass(frozen=True, eq=False)
class Method:
    name: str
    algorithm: str
    """Its name in the engine."""
    objectives: tuple[str, ...] = ("sum",)
    stretches: bool = False
    """It maximises the objective, and `diversity` acts on `p` before it runs."""
    weighs: bool = False
    """`diversity` is the method's own trade-off."""
    keeps_rules: bool = False
    takes_window: bool = False
    needs_categories: bool = False
    stochastic: bool = False
    configure: Callable[[_engine.Request], None] | None = None
    """Adds the method's own settings to a request."""
    work: Callable[[int, int, Items], float] = work_limits.linear
    """Roughly the distances needed to pick k of n, at worst. Raises `InputError` past the method's limit."""
    guarantee: Callable[[float, float, int], float] | None = None
    """The proven share of the best `sum`, given the lowest `p`, the highest `p` and the list's length."""
    greedy_coverage: bool = False
    """The result is at least as good as greedy under `coverage`."""
    optimal: bool = False
    function: MethodFunction | None = None
    """The caller's own method, which runs in place of the engine's."""


def _optimiser(name: str, **traits: Any) -> Method:
    return Method(name, name, OBJECTIVES, stretches=True, keeps_rules=True, takes_window=True, **traits)


GREEDY = _optimiser("greedy", work=work_limits.all_pairs, guarantee=guarantees.greedy, greedy_coverage=True)
RELEVANCE = Method("relevance", "relevance", OBJECTIVES, keeps_rules=True, takes_window=True)


@dataclass(frozen=True)
class BestTau:
    """The paper's best-tau method.

    Args:
        tau: How many opening items are chosen together, 2 or more.
        shortlist: Search only this many items, the first of the greedy order. None searches all.
    """

    tau: int
    shortlist: int | None = None

    def __post_init__(self) -> None:
        whole_number(self.tau, "tau", 2)
        if self.shortlist is not None:
            whole_number(self.shortlist, "shortlist", self.tau)

    def _method(self) -> Method:
        if self.tau == 2:  # the greedy order opens with the best pair, so a shortlist changes nothing
            return GREEDY
        name = f"b{self.tau}i" + ("-h" if self.shortlist else "")
        work = partial(work_limits.best_tau, self.tau, self.shortlist)
        return Method(
            name, "best-tau", stretches=True, configure=self._configure, work=work, guarantee=self._guarantee
        )

    def _configure(self, request: _engine.Request) -> None:
        request.set_best_tau(
            tau=int(min(self.tau, _HUGE)), shortlist=int(min(self.shortlist or _HUGE, _HUGE))
        )

    def _guarantee(self, low: float, high: float, n: int) -> float:
        return guarantees.best_tau(self.tau, low, high, n) if self.tau <= n <= (self.shortlist or n) else 0.0


@dataclass(frozen=True)
class Explore:
    """The EXPLORE baseline, with its settings.

    Args:
        list_size: How many items each round shows.
        steps: How many rounds the simulated reader is expected to last: 5, 10 or 20.
        alpha: The copula's parameter.
        adaptation: `"accepted"` orders the items that the reader accepted; `"lists"` joins the rounds' lists.
    """

    list_size: int = 10
    steps: int = 10
    alpha: float = 0.5
    adaptation: Literal["accepted", "lists"] = "accepted"

    def __post_init__(self) -> None:
        whole_number(self.list_size, "list_size", 1)
        if whole_number(self.steps, "steps", 1) not in _PATIENCE:
            raise InputError(f"steps must be 5, 10 or 20; got {self.steps}.")
        number(self.alpha, "alpha", 1e-6, 10)
        choice(self.adaptation, "adaptation", ("accepted", "lists"))

    def _method(self) -> Method:
        return Method(
            "explore", "explore", stochastic=True, configure=self._configure, work=work_limits.explore
        )

    def _configure(self, request: _engine.Request) -> None:
        request.set_explore(
            list_size=int(min(self.list_size, _HUGE)),
            patience=_PATIENCE[self.steps],
            alpha=float(self.alpha),
            joins_lists=self.adaptation == "lists",
        )


METHODS = {
    "auto": _optimiser("auto", work=work_limits.auto, guarantee=guarantees.greedy, greedy_coverage=True),
    "greedy": GREEDY,
    "b2i": GREEDY,
    "b3i": BestTau(3)._method(),
    "b4i": BestTau(4)._method(),
    "b3i-h": BestTau(3, shortlist=100)._method(),
    "b4i-h": BestTau(4, shortlist=100)._method(),
    "matching": Method("matching", "matching", work=work_limits.matching, guarantee=guarantees.matching),
    "exact": _optimiser("exact", work=work_limits.exact, optimal=True),
    "mmr": Method("mmr", "mmr", weighs=True, keeps_rules=True, takes_window=True),
    "msd": Method("msd", "msd", weighs=True, keeps_rules=True, takes_window=True),
    "dpp": Method("dpp", "dpp", weighs=True, keeps_rules=True, work=work_limits.dpp),
    "dum": Method("dum", "dum", needs_categories=True),
    "explore": Explore()._method(),
    "random": Method("random", "random", OBJECTIVES, takes_window=True, stochastic=True),
    "relevance": RELEVANCE,
}


def _takes_three_arguments(function: MethodFunction) -> bool:
    try:
        inspect.signature(function).bind(None, None, None)
    except TypeError:
        return False
    except ValueError:  # a built-in that does not tell
        pass
    return True


def find_method(method: Any) -> Method:
    if isinstance(method, BestTau | Explore):
        return method._method()
    if method is BestTau or method is Explore:
        raise InputError(f"method is the class {method.__name__}; call it with its settings.")
    if callable(method):
        name = getattr(method, "__name__", type(method).__name__)
        if not _takes_three_arguments(method):
            raise InputError(f"The method {name!r} must take three arguments: p, the distance matrix and k.")
        return Method(name, "relevance", OBJECTIVES, work=work_limits.function, function=method)
    return METHODS[choice(method, "method", METHODS)]

"""The keyword options that every function shares, checked once."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from seqdiv import _engine
from seqdiv.checks import Floats, choice, flag, number, real_array, whole_number
from seqdiv.core.methods import (
    METHODS,
    OBJECTIVES,
    RELEVANCE,
    BestTau,
    Explore,
    Method,
    MethodFunction,
    find_method,
)
from seqdiv.core.ranker_model import RankerModel, checked_model
from seqdiv.core.rules import MinScore, Rule
from seqdiv.core.rules.checking import checked_rules
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.spelling import option

RANGES = {"small": (0.1, 0.3), "medium": (0.4, 0.6), "large": (0.7, 0.9), "full": (0.1, 0.9)}

Continuation: TypeAlias = str | tuple[float, float] | Callable[[Floats], ArrayLike]
MethodChoice: TypeAlias = str | BestTau | Explore | MethodFunction
Objective: TypeAlias = Literal["sum", "coverage", "novelty", "distinct", "shares"]


class Options(NamedTuple):
    k: int | None
    continuation: Continuation | None
    """A pair, `"given"` or a callable. None until `for_items` has filled it in, as is `objective`."""
    score_range: tuple[float, float] | None
    method: Method
    objective: str | None
    diversity: float
    seed: int
    lower_is_better: bool | None = None
    """`Lists.checked` negates the scores. `score_range` and `rules` are negated already."""
    model: RankerModel | None = None
    window: int | None = None
    rules: tuple[Rule, ...] = ()

    @classmethod
    def checked(
        cls,
        k: Any = None,
        continuation: Any = None,
        score_range: Any = None,
        method: Any = "auto",
        objective: Any = None,
        diversity: Any = None,
        seed: Any = 0,
        lower_is_better: Any = None,
        model: Any = None,
        window: Any = None,
        rules: Any = (),
    ) -> Self:
        k = None if k is None else whole_number(k, "k", 0)
        continuation = _continuation(continuation)
        options = cls(
            k=k,
            continuation=continuation,
            score_range=_score_range(score_range, continuation),
            method=find_method(method),
            objective=None if objective is None else choice(objective, "objective", OBJECTIVES),
            diversity=0.5,
            seed=whole_number(seed, "seed", 0),
            lower_is_better=None if lower_is_better is None else flag(lower_is_better, "lower_is_better"),
            model=checked_model(model),
            window=None if window is None else whole_number(window, "window", 2),
        )
        options._require_honoured(diversity)
        options = options if model is None else options._for_a_model()
        if diversity is not None:
            options = options._replace(diversity=number(diversity, "diversity", 0, 1))
        options = options._negated() if options.lower_is_better else options
        return options if type(rules) is tuple and not rules else options.with_rules(rules)

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """Check those of a function's arguments that are options, as in `Options.among(locals())`."""
        return cls.checked(**{name: arguments[name] for name in cls._fields if name in arguments})

    @property
    def score_sign(self) -> int:
        """The caller's scores times this are higher where they are better."""
        return -1 if self.lower_is_better else 1

    @property
    def mask(self) -> float:
        """The score with which the caller masks an item."""
        return -math.inf * self.score_sign

    @property
    def looks_back(self) -> bool:
        """Whether the order of the seen items matters: to the window, or to that of a rule."""
        return self.window is not None or any(rule.window for rule in self.rules)

    def with_rules(self, given: Any) -> Self:
        """These options, with what a caller passed as `rules`."""
        rules = checked_rules(given, self.k)
        if rules and not self.method.keeps_rules:
            keepers = ", ".join(
                name for name, each in METHODS.items() if each.keeps_rules and each.name == name
            )
            raise InputError(f"method {self.method.name!r} cannot keep rules. Use one of {keepers}.")
        if self.lower_is_better:
            rules = tuple(rule._negated() if isinstance(rule, MinScore) else rule for rule in rules)
        return self._replace(rules=rules)

    def _require_honoured(self, diversity: Any) -> None:
        method = self.method
        if self.objective is not None and self.objective not in method.objectives:
            raise InputError(
                f"method {method.name!r} cannot honour objective={self.objective!r}. "
                'Use auto, greedy or exact, or set objective="sum".'
            )
        if self.window is not None and not method.takes_window:
            raise InputError(f"method {method.name!r} takes no window. Use auto, greedy, exact, mmr or msd.")
        if diversity is not None and not (method.stretches or method.weighs):
            takers = ", ".join(name for name, each in METHODS.items() if each.stretches or each.weighs)
            raise InputError(
                f"method {method.name!r} takes no diversity. Leave it out, or use one of {takers}."
            )

    def _for_a_model(self) -> Self:
        for name in ("continuation", "score_range"):
            if getattr(self, name) is not None:
                raise InputError(
                    f"{option(name)} has no use with {option('model')}, which judges relevance itself. "
                    "Leave one of the two out."
                )
        return self._replace(objective=self.objective or self._if_honoured("distinct"))

    def _if_honoured(self, objective: str) -> str:
        return objective if objective in self.method.objectives else "sum"

    def _negated(self) -> Self:
        if _takes_scores_as_they_are(self.continuation):
            raise InputError(
                "Lower scores cannot be better when the continuation is 'given' or a model, "
                "which read higher scores as better. Use a range such as 'full'."
            )
        return self._replace(
            score_range=None if self.score_range is None else (-self.score_range[1], -self.score_range[0]),
        )

    def for_items(self, items: Items) -> Self:
        """With an unset objective and continuation filled in. A baseline keeps to `sum`, as its measure."""
        if self.objective is not None and self.continuation is not None:
            return self
        usual = self._if_honoured("distinct" if self.model else items._objective)
        continuation = self.continuation_or(items._continuation)
        return self._replace(objective=self.objective or usual, continuation=continuation)

    def continuation_or(self, usual: str) -> Continuation:
        """The continuation, if it is set. A window's gains vary little, so it brings a narrow range."""
        if self.continuation is not None:
            return self.continuation
        return RANGES[usual if self.window is None else "medium"]

    def request(self) -> _engine.Request:
        """What the engine is asked. Call `for_items` first, and do not change the result."""
        return _cached_request(self) if self.is_plain else self._new_request()

    @property
    def is_plain(self) -> bool:
        """Whether these options hold none of the caller's objects, and so may be cached."""
        return not (self.rules or self.model or self.method.function or callable(self.continuation))

    def _new_request(self) -> _engine.Request:
        method = self.method if self.diversity > 0 else RELEVANCE
        request = _engine.Request()
        request.set_method(method.algorithm)
        request.set_objective(self.objective or "sum")
        if isinstance(self.continuation, tuple):
            request.set_scale(self.continuation, self.score_range)
        if self.k is not None:
            request.k = min(self.k, 2**62)
        if self.window is not None:
            request.memory = min(self.window - 1, 2**62)
        request.diversity = self.diversity
        request.seed = self.seed % 2**53
        request.optimises = method.stretches
        request.stochastic = method.stochastic
        request.sort_by_p = bool(self.model or callable(self.continuation)) and method is not RELEVANCE
        if self.model and method is not RELEVANCE:
            request.set_model(self.model._compiled)
        if method.configure:
            method.configure(request)
        return request

    def given(self, scores: ArrayLike, place: Callable[[int], str], first: int = 0) -> Floats | None:
        """Each score's p, or None if a range maps them. `place` names a row; these begin at `first`."""
        if not _takes_scores_as_they_are(self.continuation):
            return None
        scores = np.asarray(scores, np.float64)
        p, live = np.zeros(len(scores)), scores > -np.inf
        if not callable(self.continuation):
            p[live] = scores[live]
        elif live.any():
            result = real_array(self.continuation(scores[live]), "continuation(scores)", 1)
            if len(result) != live.sum():
                raise InputError(
                    f"continuation returned {len(result)} values for {live.sum()} scores; return one each."
                )
            p[live] = result
        wrong = ~((p >= 0) & (p <= 1))
        if wrong.any():
            row = int(np.argmax(wrong))
            where = place(first + row)
            if callable(self.continuation):
                raise InputError(f"continuation turned {where} into {p[row]}; it must return 0 to 1.")
            raise InputError(
                f'{where} is {p[row]}, but continuation="given" takes probabilities from 0 to 1. '
                'Clip the scores, or map them with a range such as "full".'
            )
        return p


_cached_request = lru_cache(maxsize=64)(Options._new_request)


def _takes_scores_as_they_are(continuation: Continuation | None) -> bool:
    return continuation is not None and not isinstance(continuation, tuple)


def _continuation(value: Any) -> Continuation | None:
    if isinstance(value, str) and value.endswith(".json"):
        raise InputError(f"continuation names a file; pass seqdiv.ContinuationModel.load({value!r:.80}).")
    if isinstance(value, str):
        return RANGES.get(value) or choice(value, "continuation", (*RANGES, "given"))
    return value if value is None or callable(value) else _pair(value, "continuation", 0, 1)


def _score_range(value: Any, continuation: Continuation | None) -> tuple[float, float] | None:
    if value is None:
        return None
    if _takes_scores_as_they_are(continuation):
        raise InputError(
            'score_range has no use with continuation="given" or a callable, which take the scores '
            "as they are. Leave one of the two out."
        )
    ends = _pair(value, "score_range", -math.inf, math.inf)
    if ends[0] == ends[1]:
        raise InputError(f"score_range {ends} is empty; give the scale's two ends, such as (1, 5).")
    return ends


def _pair(value: Any, name: str, least: float, most: float) -> tuple[float, float]:
    try:
        if isinstance(value, str | bytes | set | Mapping):
            raise TypeError
        low, high = value
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pair (low, high); got {value!r:.40}.") from None
    low, high = number(low, f"{name}[0]", least, most), number(high, f"{name}[1]", least, most)
    if low > high:
        raise InputError(f"{name} is ({low:g}, {high:g}); put the lower end first.")
    return low, high

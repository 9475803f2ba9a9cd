"""The keyword options that every function shares, checked once."""

import math
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from seqdiv.checks import Floats, choice, number, real_array, whole_number
from seqdiv.core.methods import METHODS, find_method
from seqdiv.errors import InputError
from seqdiv.methods.best_tau import BestTau
from seqdiv.methods.explore import Explore
from seqdiv.methods.preparing import Scale
from seqdiv.methods.task import OBJECTIVES, Method

RANGES = {"small": (0.1, 0.3), "medium": (0.4, 0.6), "large": (0.7, 0.9), "full": (0.1, 0.9)}

Continuation: TypeAlias = str | tuple[float, float] | Callable[[Floats], ArrayLike]
MethodChoice: TypeAlias = str | BestTau | Explore
Objective: TypeAlias = Literal["sum", "coverage", "novelty"]

_OWN_RANGE = (math.nan, math.nan)


class Options(NamedTuple):
    k: int | None
    continuation: Continuation
    """A pair, `"given"` or a callable."""
    score_range: tuple[float, float] | None
    method: Method
    objective: str
    diversity: float
    seed: int

    @classmethod
    def checked(
        cls,
        k: Any = None,
        continuation: Any = "full",
        score_range: Any = None,
        method: Any = "auto",
        objective: Any = "sum",
        diversity: Any = None,
        seed: Any = 0,
    ) -> Self:
        continuation = _continuation(continuation)
        if score_range is not None:
            if not isinstance(continuation, tuple):
                raise InputError(
                    'score_range has no use with continuation="given" or a callable, which take the scores '
                    "as they are. Leave one of the two out."
                )
            score_range = _pair(score_range, "score_range", -math.inf, math.inf)
            if score_range[0] == score_range[1]:
                raise InputError(
                    f"score_range {score_range} is empty; give the scale's two ends, such as (1, 5)."
                )
        chosen = find_method(method)
        if choice(objective, "objective", OBJECTIVES) not in chosen.objectives:
            raise InputError(
                f"method {chosen.name!r} cannot honour objective={objective!r}. Use auto, greedy or exact, "
                'or set objective="sum".'
            )
        if diversity is not None and not (chosen.stretches or chosen.weighs):
            takers = ", ".join(name for name, each in METHODS.items() if each.stretches or each.weighs)
            raise InputError(
                f"method {chosen.name!r} takes no diversity. Leave it out, or use one of {takers}."
            )
        return cls(
            None if k is None else whole_number(k, "k", 0),
            continuation,
            score_range,
            chosen,
            objective,
            0.5 if diversity is None else number(diversity, "diversity", 0, 1),
            whole_number(seed, "seed", 0),
        )

    @property
    def scale(self) -> Scale:
        """The linear map from scores to p, if the continuation is a range."""
        ends = self.continuation if isinstance(self.continuation, tuple) else _OWN_RANGE
        return ends + (self.score_range or _OWN_RANGE)

    def given(self, scores: Floats, place: Callable[[int], str], first: int = 0) -> Floats:
        """Each score's p, or nothing if `scale` maps them. `place` names a row; these begin at `first`."""
        if isinstance(self.continuation, tuple):
            return scores[:0]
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


def _continuation(value: Any) -> Continuation:
    if isinstance(value, str) and value.endswith(".json"):
        raise InputError(f"continuation names a file; pass seqdiv.ContinuationModel.load({value!r:.80}).")
    if isinstance(value, str):
        return RANGES.get(value) or choice(value, "continuation", (*RANGES, "given"))
    return value if callable(value) else _pair(value, "continuation", 0, 1)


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

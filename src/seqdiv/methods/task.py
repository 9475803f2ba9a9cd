"""What a method is given, and how it is registered."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqdiv.items.space import Space
from seqdiv.scratch import Flag

SUM, COVERAGE, NOVELTY = range(3)
OBJECTIVES = ("sum", "coverage", "novelty")

TIE = 1 + 1e-12
"""A later candidate must beat an earlier one by this factor, so that rounding does not break ties."""

CANDIDATE = np.dtype(
    [
        ("p", np.float64),  # what methods rank by: `stated`, stretched by `diversity`
        ("stated", np.float64),
        ("row", np.int64),  # its place in the list as given
        ("point", np.int64),
        ("slot", np.int64),  # the list's first candidate at the same point
        ("twin", np.int64),  # the next candidate at the same point that is not masked, or -1
    ]
)

Records = NDArray[Any]


class Task(NamedTuple):
    """One list. A method fills `order[start:stop]` with distinct positions in `candidates`, from `start` on.

    The candidates before `start` are earlier items: seen or pinned. The rest come by falling `p`, so a lower
    position wins a tie. `order` arrives as 0, 1, 2, ..., and `start < stop`.
    """

    space: Space
    candidates: Records
    start: int
    stop: int
    objective: int
    cancelled: Flag
    """Long loops poll this and return early; their result is then thrown away."""


def linear_work(n: int, k: int, space: Space) -> float:
    return n * k


def quadratic_work(n: int, k: int, space: Space) -> float:
    return n * n


@dataclass(frozen=True)
class Method:
    name: str
    kernel: Any
    """From `for_each_list`."""
    settings: tuple[float, ...] = ()
    """The kernel gets `diversity`, `seed`, then these."""
    objectives: tuple[str, ...] = ("sum",)
    stretches: bool = False
    """`diversity` acts on `p` before the kernel runs."""
    weighs: bool = False
    """`diversity` is the kernel's own trade-off."""
    needs_categories: bool = False
    stochastic: bool = False
    work: Callable[[int, int, Space], float] = linear_work
    """Roughly the distances needed to pick k of n, at worst. Raises `InputError` past the method's limit."""
    guarantee: Callable[[float, float, int], float] | None = None
    """The proven share of the best `sum`, given the lowest `p`, the highest `p` and the list's length."""
    greedy_coverage: bool = False
    """The result is at least as good as greedy under `coverage`."""
    optimal: bool = False

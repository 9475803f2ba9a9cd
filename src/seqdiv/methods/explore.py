"""EXPLORE (Coppolillo, Manco and Gionis, 2024), adapted to one order as in the paper's appendix E.2.

Each round shows a simulated reader the items of highest (x^-alpha + y^-alpha - 1)^(-1 / alpha), a Clayton
copula of x = p and y = the distance sum to the accepted items, both scaled to [0, 1]. The reader accepts one
or leaves. The items that are left follow at random.
"""

import math
from dataclasses import dataclass
from typing import Literal

from seqdiv.checks import Floats, Ints, choice, number, whole_number
from seqdiv.compiling import allocating, inner
from seqdiv.errors import InputError
from seqdiv.intrinsics import is_set
from seqdiv.items.space import distance
from seqdiv.methods.driver import for_each_list
from seqdiv.methods.remainder import Stream, fill_by_score, new_stream, shuffle, uniform
from seqdiv.methods.task import TIE, Method, Records, Task
from seqdiv.scratch import Flag, flags, floats, ints

# The Weibull scale of the reader's patience, by expected steps.
_SCALES = {5: 6.2, 10: 11.85, 20: 23.21}
_ADAPTATIONS = ("accepted", "lists")
_SHOWN, _ACCEPTED = 1, 2


@inner
def _penalty(value: float, lowest: float, highest: float, alpha: float) -> float:
    """The value scaled to [0, 1], to the power of -alpha. The copula falls as a sum of two of these rises."""
    if highest <= lowest * TIE:
        return 1.0
    share = (value - lowest) / (highest - lowest)
    return 1 / math.sqrt(share) if alpha == 0.5 else share**-alpha


@inner
def _recommend(
    p_penalties: Floats, sums: Floats, state: Flag, alpha: float, shown: Ints, costs: Floats
) -> int:
    """Fill `shown` with the best items that are not accepted. Returns how many there are."""
    lowest, highest, count = math.inf, 0.0, 0
    for i in range(len(sums)):
        if state[i] != _ACCEPTED:
            lowest = sums[i] if sums[i] < lowest else lowest
            highest = sums[i] if sums[i] > highest else highest
    for i in range(len(sums)):
        if count == len(shown) and p_penalties[i] + 1 >= costs[-1]:  # p only falls from here
            break
        if state[i] != _ACCEPTED:
            cost = p_penalties[i] + _penalty(sums[i], lowest, highest, alpha)
            if count < len(shown) or cost * TIE < costs[-1]:
                count += count < len(shown)
                j = count - 1
                while j > 0 and cost * TIE < costs[j - 1]:
                    shown[j], costs[j] = shown[j - 1], costs[j - 1]
                    j -= 1
                shown[j], costs[j] = i, cost
    return count


@inner
def _react(candidates: Records, shown: Ints, tiring: float, stream: Stream) -> int:
    """The item that the reader accepts, or -1 if they leave."""
    leaving, still_looking, total = 0.0, 1.0, 0.0
    for position in shown:
        leaving += tiring * still_looking
        still_looking *= (1 - tiring) * (1 - candidates[position].p)
        total += candidates[position].p
    if uniform(stream) < leaving or total == 0:
        return -1
    left = uniform(stream) * total
    for position in shown:
        left -= candidates[position].p
        if left < 0:
            return position
    return shown[0]


@inner
def _accept(task: Task, position: int, sums: Floats, state: Flag) -> None:
    state[position] = _ACCEPTED
    point = task.candidates[position].point
    for i in range(len(sums)):
        sums[i] += distance(task.space, point, task.candidates[i].point)


@allocating
def explore(task: Task, settings: Floats, order: Ints) -> None:
    candidates, n = task.candidates, len(order)
    size, scale, alpha, by_lists = (
        int(settings[2] if settings[2] < n else n),
        settings[3],
        settings[4],
        settings[5],
    )
    stream = new_stream(task, settings[1])
    sums, p_penalties, state = floats(n, 0.0), floats(n, 0.0), flags(n)
    shown, costs = ints(size, 0), floats(size, 0.0)
    for i in range(n):
        p_penalties[i] = _penalty(candidates[i].p, candidates[-1].p, candidates[task.start].p, alpha)
    for position in range(task.start):
        _accept(task, position, sums, state)
        p_penalties[position] = 1.0

    placed = task.start
    for turn in range(n - task.start):
        count = _recommend(p_penalties, sums, state, alpha, shown, costs)
        for position in shown[: count if by_lists else 0]:
            if not state[position]:
                state[position], order[placed] = _SHOWN, position
                placed += 1
        accepted = _react(candidates, shown[:count], 1 - math.exp(-(2 * turn + 1) / scale**2), stream)
        if accepted < 0 or placed >= task.stop or is_set(task.cancelled):
            break
        _accept(task, accepted, sums, state)
        if not by_lists:
            order[placed] = accepted
            placed += 1
    fill_by_score(order, placed)
    shuffle(stream, order, placed, task.stop)


_KERNEL = for_each_list(explore)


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
        if whole_number(self.steps, "steps", 1) not in _SCALES:
            raise InputError(f"steps must be 5, 10 or 20; got {self.steps}.")
        number(self.alpha, "alpha", 1e-6, 10)
        choice(self.adaptation, "adaptation", _ADAPTATIONS)

    def _method(self) -> Method:
        settings = (min(self.list_size, 2**31), _SCALES[self.steps], self.alpha, self.adaptation == "lists")
        return Method("explore", _KERNEL, settings, stochastic=True, work=lambda n, k, space: 100 * n)

"""The compiled loop that takes each list of a batch through a method: prepare, order, measure."""

from types import FunctionType
from typing import Any

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import entry
from seqdiv.intrinsics import boxed
from seqdiv.items.space import Space
from seqdiv.methods.measuring import measure
from seqdiv.methods.preparing import Scale, map_scores, prepare, stretch
from seqdiv.methods.task import COVERAGE, Task
from seqdiv.scratch import Flag, floats, ints


def _each_list(
    space: Space,
    scores: Floats,
    given: Floats,
    scale: Scale,
    points: Ints,
    roles: Ints,
    offsets: Ints,
    k: int,
    objective: int,
    by_p: bool,
    stretches: bool,
    better_first: bool,
    settings: Floats,
    cancelled: Flag,
    rows: Ints,
    reaches: Floats,
    gains: Floats,
    values: Floats,
) -> None:
    """Rank the lists between `offsets`, and write their results end to end to the last four arguments.

    `given` holds each row's p; if it is empty, `scale` maps the scores. `roles`, `reaches` and `gains` may be
    empty too. `settings` opens with the diversity, and at 0 the method does not run. With `better_first`, the
    more relevant of the first two items leads where they can swap at no cost.
    """
    shared, latest, out = boxed(space), ints(space.shared_points, -1), 0
    ps = given if len(given) else floats(len(scores), 0.0)
    for g in range(len(values)):
        span = slice(offsets[g] - offsets[0], offsets[g + 1] - offsets[0])
        if not len(given):
            map_scores(scores[span], scale, ps[span])
        candidates, seen, start, masked = prepare(
            scores[span], ps[span], points[span], roles[span], by_p, latest
        )
        order = ints(len(candidates), 0)
        for position in range(len(order)):
            order[position] = position
        end = seen + k if seen + k < len(order) else len(order)
        stop = end if end < masked else masked
        if start < stop and settings[0] > 0:
            if stretches and settings[0] != 0.5:
                stretch(candidates[start:masked], settings[0])
            task = boxed(Task(shared, candidates[:masked], start, stop, objective, cancelled))
            algorithm(task, settings, order[:masked])  # type: ignore[name-defined]  # noqa: F821
            if better_first and objective != COVERAGE and start == 0 and stop > 1 and order[0] > order[1]:
                order[0], order[1] = order[1], order[0]
        result = boxed(Task(shared, candidates, seen, end, objective, cancelled))
        values[g] = measure(result, order, offsets[g], rows[out:], reaches[out:], gains[out:])
        out += end - seen


def for_each_list(algorithm: Any) -> Any:
    """The entry kernel that runs `algorithm(task, settings, order)` on a batch of lists.

    Numba cannot cache a kernel that takes or closes over another, so the loop is copied with
    `algorithm` as a global.
    """
    loop = FunctionType(_each_list.__code__, {**globals(), "algorithm": algorithm})
    loop.__qualname__ = algorithm.__name__
    return entry(loop)

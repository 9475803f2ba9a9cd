"""The paper's greedy (Algorithm 3, also called B2I).

Opens with the pair of highest p[i] * p[j] * d(i, j), then always takes the highest p * gain.
"""

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating
from seqdiv.methods import guarantees
from seqdiv.methods.driver import for_each_list
from seqdiv.methods.extending import Rule, extend
from seqdiv.methods.pairing import open_with_pair
from seqdiv.methods.task import OBJECTIVES, Method, Task, quadratic_work


@allocating
def greedy(task: Task, settings: Floats, order: Ints) -> None:
    start = open_with_pair(task, order, len(order))
    extend(task, Rule(task.objective, 0.0, 0.0, 1.0, 0.0), order, start, task.stop, order[:0])


GREEDY = Method(
    "greedy",
    for_each_list(greedy),
    objectives=OBJECTIVES,
    stretches=True,
    work=quadratic_work,
    guarantee=guarantees.greedy,
    greedy_coverage=True,
)

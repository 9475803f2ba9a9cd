"""Maximal marginal relevance (Carbonell and Goldstein, 1998).

Takes the highest lambda * p - (1 - lambda) * max(1 - d), with lambda = 1 - diversity.
Up to a constant, that is (1 - diversity) * p + diversity * the distance to the nearest earlier item.
"""

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating
from seqdiv.methods.driver import for_each_list
from seqdiv.methods.extending import Rule, extend
from seqdiv.methods.task import NOVELTY, Method, Task


@allocating
def mmr(task: Task, settings: Floats, order: Ints) -> None:
    diversity = settings[0]
    extend(task, Rule(NOVELTY, 1 - diversity, diversity, 0.0, 0.0), order, task.start, task.stop, order[:0])


MMR = Method("mmr", for_each_list(mmr), weighs=True)

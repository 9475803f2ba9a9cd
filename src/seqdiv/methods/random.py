"""A seeded shuffle."""

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating
from seqdiv.methods.driver import for_each_list
from seqdiv.methods.remainder import new_stream, shuffle
from seqdiv.methods.task import OBJECTIVES, Method, Task


@allocating
def random(task: Task, settings: Floats, order: Ints) -> None:
    shuffle(new_stream(task, settings[1]), order, task.start, task.stop)


RANDOM = Method("random", for_each_list(random), objectives=OBJECTIVES, stochastic=True)

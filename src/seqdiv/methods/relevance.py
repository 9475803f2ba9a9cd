"""Score order, which is how every list arrives."""

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import inner
from seqdiv.methods.driver import for_each_list
from seqdiv.methods.task import OBJECTIVES, Method, Task


@inner
def relevance(task: Task, settings: Floats, order: Ints) -> None:
    pass


RELEVANCE = Method("relevance", for_each_list(relevance), objectives=OBJECTIVES)

"""Diversity-weighted utility maximisation (Ashkan, Kveton, Berkovsky and Wen, 2015).

Takes items by falling p while they add a category, then the rest by score.
"""

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating
from seqdiv.methods.driver import for_each_list
from seqdiv.methods.remainder import fill_by_score
from seqdiv.methods.tally import append, gain, new_tally
from seqdiv.methods.task import COVERAGE, Method, Task


@allocating
def dum(task: Task, settings: Floats, order: Ints) -> None:
    tally, placed = new_tally(task.space, COVERAGE, len(order)), 0
    for position in range(len(order)):
        candidate = task.candidates[position]
        if position < task.start or gain(task.space, tally, candidate.slot, candidate.point, placed, 0.0) > 0:
            append(task.space, tally, candidate.point, placed)
            order[placed] = position
            placed += 1
    fill_by_score(order, placed)


DUM = Method("dum", for_each_list(dum), needs_categories=True)

"""Max-sum diversification (Borodin, Lee and Ye, 2012).

Takes the highest (1 - diversity) * p + diversity * the sum of distances to the earlier items.
The paper's lambda is diversity / (1 - diversity).
"""

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating
from seqdiv.methods.driver import for_each_list
from seqdiv.methods.extending import Rule, extend
from seqdiv.methods.task import SUM, Method, Task


@allocating
def msd(task: Task, settings: Floats, order: Ints) -> None:
    diversity = settings[0]
    extend(task, Rule(SUM, 1 - diversity, diversity, 0.0, 0.0), order, task.start, task.stop, order[:0])


MSD = Method("msd", for_each_list(msd), weighs=True)

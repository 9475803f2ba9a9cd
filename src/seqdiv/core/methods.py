"""Every method by name."""

from typing import Any

from seqdiv.checks import choice
from seqdiv.methods.auto import AUTO
from seqdiv.methods.best_tau import BestTau
from seqdiv.methods.dpp import DPP
from seqdiv.methods.dum import DUM
from seqdiv.methods.exact import EXACT
from seqdiv.methods.explore import Explore
from seqdiv.methods.greedy import GREEDY
from seqdiv.methods.matching import MATCHING
from seqdiv.methods.mmr import MMR
from seqdiv.methods.msd import MSD
from seqdiv.methods.random import RANDOM
from seqdiv.methods.relevance import RELEVANCE
from seqdiv.methods.task import Method

METHODS = {
    "auto": AUTO,
    "greedy": GREEDY,
    "b2i": GREEDY,
    "b3i": BestTau(3)._method(),
    "b4i": BestTau(4)._method(),
    "b3i-h": BestTau(3, shortlist=100)._method(),
    "b4i-h": BestTau(4, shortlist=100)._method(),
    "matching": MATCHING,
    "exact": EXACT,
    "mmr": MMR,
    "msd": MSD,
    "dpp": DPP,
    "dum": DUM,
    "explore": Explore()._method(),
    "random": RANDOM,
    "relevance": RELEVANCE,
}


def find_method(method: Any) -> Method:
    if isinstance(method, BestTau | Explore):
        return method._method()
    return METHODS[choice(method, "method", METHODS)]

"""The methods that a comparison runs, and the settings that each may choose from."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal

from seqdiv.comparison.setting import SCORE_ORDER, Setting
from seqdiv.core.methods import Explore
from seqdiv.core.options import Options

_LAMBDAS = tuple(step / 10 for step in range(11))
# The baselines are at their best with little weight on diversity, between the paper's first grid points.
_FINE = tuple(sorted({*_LAMBDAS, 0.005, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.125, 0.15, 0.25}))
_ADAPTATIONS: tuple[Literal["accepted", "lists"], ...] = ("accepted", "lists")
_CURVE = (0.0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 1.0)

BASELINES = ("relevance", "random", "explore", "dum", "msd", "mmr", "dpp", "msd-fine", "mmr-fine", "dpp-fine")


@dataclass(frozen=True)
class Contender:
    """One row of the tables: the best of `settings`. `curve` is for the plot."""

    name: str
    settings: tuple[Setting, ...]
    curve: tuple[Setting, ...] = ()
    is_own: bool = False


def metric_of(options: Options) -> str:
    """The field of `Report` that the methods compete on."""
    return "sum_diversity" if options.objective == "sum" else str(options.objective)


def contenders(shortlist: bool, own: Sequence[Setting] = ()) -> list[Contender]:
    """The paper's nine methods with its searches (section 8.3, appendix E.2), ours, and the user's `own`."""
    explorers = tuple(
        Setting(Explore(list_size=size, steps=steps, adaptation=adaptation))
        for size, steps, adaptation in product((1, 5, 10, 20), (5, 10, 20), _ADAPTATIONS)
    )
    grids = {
        "msd": _varied("msd", tuple(weight / (1 + weight) for weight in _LAMBDAS)),
        "mmr": _varied("mmr", _LAMBDAS),
        "dpp": _varied("dpp", _LAMBDAS),
    }
    best_tau = ("b3i-h", "b4i-h") if shortlist else ("b3i", "b4i")
    usual = [
        Contender("relevance", (SCORE_ORDER,)),
        Contender("random", (Setting("random"),)),
        Contender("explore", explorers),
        Contender("dum", (Setting("dum"),)),
        *(Contender(name, grid, curve=_varied(name, _FINE)) for name, grid in grids.items()),
        *(Contender(f"{name}-fine", grid + _varied(name, _FINE)) for name, grid in grids.items()),
        Contender("greedy", (Setting("greedy"),), curve=_varied("greedy", _CURVE)),
        *(Contender(name, (Setting(name),), curve=_varied(name, _CURVE)) for name in best_tau),
        Contender("matching", (Setting("matching"),)),
        Contender("auto", (Setting("auto"),), curve=_varied("auto", _CURVE)),
    ]
    rows = {contender.name: contender for contender in usual}
    for setting in own:
        if not any(contender.settings == (setting,) for contender in rows.values()):
            name = "model" if setting.model else setting.method_name
            while name in rows:
                name += "-own"
            rows[name] = Contender(name, (setting,), is_own=True)
    return list(rows.values())


def _varied(method: str, diversities: tuple[float, ...]) -> tuple[Setting, ...]:
    return tuple(Setting(method, diversity) for diversity in diversities)

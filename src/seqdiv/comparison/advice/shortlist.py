"""The few settings that a recommendation chooses among. Each one more makes a lucky winner more likely."""

from collections.abc import Sequence

from seqdiv.comparison.setting import Setting
from seqdiv.core.options import Options
from seqdiv.items.aspects import Aspects
from seqdiv.items.base import Items
from seqdiv.items.categories import Categories

DEFAULT_FOR_SEARCH = Setting(objective="distinct")
"""As in the adapters. Subtopics are about repeated content, so with them this is the default to keep."""

# A peak is found with a few points. A limit on the loss needs closer ones.
_FOR_A_PEAK = (0.3, 0.5, 0.7, 0.9)
_FOR_A_LIMIT = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_UNSET = 0.5


def shortlist(
    items: Items, objective: str | None, own: Sequence[Setting], shared: Options, has_subtopics: bool
) -> list[Setting]:
    """The setting to keep, the rest of the user's `own`, and `auto` at several diversities.

    An unset `objective` stands for one that avoids repeats, and for those that seek distance.
    """
    gentle = "coverage" if isinstance(items, Categories | Aspects) else "distinct"
    grids: dict[str, tuple[float, ...]]
    if objective:
        grids = {objective: _FOR_A_LIMIT}
    elif has_subtopics:
        grids = {gentle: _FOR_A_PEAK, "novelty": (0.5, 0.65, 0.8), "sum": (_UNSET,)}
        if own[0] == Setting() and gentle != "coverage":
            own = [DEFAULT_FOR_SEARCH, *own[1:]]
    else:
        grids = {gentle: _FOR_A_LIMIT[::2], "sum": _FOR_A_LIMIT}
    others = [Setting("auto", diversity, name) for name, grid in grids.items() for diversity in grid]
    return [*own, *(other for other in others if not any(_is_same(other, one, shared) for one in own))]


def _is_same(one: Setting, other: Setting, shared: Options) -> bool:
    """Whether two settings rank alike, though one may spell out what the other leaves unset."""
    first, second = (
        setting.arguments(shared) | {"diversity": _UNSET if setting.diversity is None else setting.diversity}
        for setting in (one, other)
    )
    return first == second

"""`warm_up`, which has nothing left to prepare."""

from collections.abc import Iterable

from seqdiv.core.methods import find_method
from seqdiv.core.options import MethodChoice


def warm_up(methods: MethodChoice | Iterable[MethodChoice] = "auto") -> None:
    """Return at once: the engine is ready as soon as it is imported. Programs that call this keep working.

    Args:
        methods: A method, several, or `"all"`. An unknown one is an error.
    """
    if isinstance(methods, str) and methods == "all":
        return
    for method in methods if isinstance(methods, Iterable) and not isinstance(methods, str) else [methods]:
        find_method(method)

"""`warm_up`: pay for compilation before the first request."""

from collections.abc import Iterable

from seqdiv.core.certify import certify
from seqdiv.core.evaluate import evaluate
from seqdiv.core.methods import METHODS
from seqdiv.core.options import MethodChoice
from seqdiv.core.rank import rank
from seqdiv.items.categories import Categories


def warm_up(methods: MethodChoice | Iterable[MethodChoice] = "auto") -> None:
    """Compile the kernels of `methods` and of `evaluate`, or load them from the cache.

    Call it when a server starts or an image is built. One compilation serves every kind of item and option.

    Args:
        methods: A method, several, or `"all"`, which includes `certify`.
    """
    scores, items = [3, 2, 1], Categories([["a"], ["a", "b"], ["c"]])
    everything = isinstance(methods, str) and methods == "all"
    several = isinstance(methods, Iterable) and not isinstance(methods, str)
    for method in METHODS if everything else methods if several else [methods]:  # type: ignore[union-attr]
        rank(scores, items, method=method)  # type: ignore[arg-type]
    if everything:
        certify(scores, items)
    evaluate([0, 1], scores, [[1.0], [2.0], [3.0]])

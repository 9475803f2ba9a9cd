"""What all kinds of items have in common."""

from typing import Any, NoReturn, Self

import numpy as np

from seqdiv import _engine
from seqdiv.checks import Floats, Ints


class Items:
    """Checked, immutable items. Safe to pickle and to share between calls and threads.

    A kind checks its input, reduces it to plain `_parts`, and says in `_build` how they become the engine's
    items. A pickle holds the parts.
    """

    __slots__ = ("_compiled", "_is_metric", "_parts")

    _compiled: _engine.Items
    _parts: tuple[Any, ...]
    _is_metric: bool

    # What an unset objective and continuation mean, and whether `coverage` has anything to count.
    _objective = "sum"
    _has_topics = False

    @property
    def _continuation(self) -> str:
        return "full"

    @staticmethod
    def _build(*parts: Any) -> _engine.Items:
        raise NotImplementedError

    def _hold(self, *parts: Any, is_metric: bool = False, built: _engine.Items | None = None) -> Self:
        object.__setattr__(self, "_compiled", self._build(*parts) if built is None else built)
        object.__setattr__(self, "_parts", parts)
        object.__setattr__(self, "_is_metric", is_metric)
        return self

    def _distances(self, members: Ints) -> Floats:
        """The matrix of distances between some of the items."""
        matrix = np.empty((len(members), len(members)))
        self._compiled.distance_matrix(np.ascontiguousarray(members, np.int64), matrix)
        return matrix

    def __len__(self) -> int:
        return len(self._compiled)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self)} items>"

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} cannot be changed; make a new one.")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __getstate__(self) -> dict[str, Any]:
        return {"parts": self._parts, "is_metric": self._is_metric}

    def __setstate__(self, state: dict[str, Any]) -> None:
        parts = [
            np.require(part, None, ["C", "A"]) if isinstance(part, np.ndarray) else part
            for part in state["parts"]
        ]
        self._hold(*parts, is_metric=state["is_metric"])


class NoItems(Items):
    """What `items=None` stands for: so many items, of which nothing is known."""

    __slots__ = ()

    def __init__(self, count: int) -> None:
        self._hold(count)

    @staticmethod
    def _build(*parts: Any) -> _engine.Items:
        return _engine.bare(*parts)

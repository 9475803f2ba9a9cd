"""What the three kinds of items have in common."""

from typing import Any, NoReturn, Self

import numpy as np

from seqdiv.checks import Ints
from seqdiv.items.space import Space, frozen


class Items:
    """Checked, immutable items. Safe to pickle and to share between calls and threads."""

    __slots__ = ("_is_metric", "_points", "_space")

    _space: Space
    _points: Ints
    """Each item's point in the space."""
    _is_metric: bool

    def _hold(self, space: Space, points: Ints, is_metric: bool) -> Self:
        object.__setattr__(self, "_space", space)
        object.__setattr__(self, "_points", points)
        object.__setattr__(self, "_is_metric", is_metric)
        return self

    def __len__(self) -> int:
        return len(self._points)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self)} items>"

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} cannot be changed; make a new one.")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __getstate__(self) -> dict[str, Any]:
        return {"space": self._space._asdict(), "points": self._points, "is_metric": self._is_metric}

    def __setstate__(self, state: dict[str, Any]) -> None:
        fields: dict[str, Any] = {
            name: frozen(value) if isinstance(value, np.ndarray) else value
            for name, value in state["space"].items()
        }
        self._hold(Space(**fields), np.array(state["points"]), state["is_metric"])

"""The rules that a page must keep."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from seqdiv import _engine
from seqdiv.checks import flag, is_missing, is_sequence, number, real_array, whole_number
from seqdiv.core.rules.labels import Labels, plain_list, read_labels
from seqdiv.errors import InputError
from seqdiv.items.base import Items

_ENDLESS = 2**40  # longer than any list


class Rule:
    """What the rules have in common. A rule is checked when it is made, and can then serve many calls."""

    window: int | None = None
    """Within how many neighbours it counts, if it does."""
    _values_field: ClassVar[str | None] = None
    _data: Any = None
    """The values in the form that the engine reads. None while the rule only names a field."""
    _origin: str | None = None
    """The description of the rule that these values were filled into."""

    @property
    def field(self) -> str | Callable[[Any], Any] | None:
        """The name or the function that gives this rule's values, if it does not hold them itself."""
        values = getattr(self, self._values_field) if self._values_field else None
        return values if isinstance(values, str) or callable(values) else None

    @property
    def column(self) -> str | None:
        """The column or metadata key that holds this rule's values, if it names one."""
        return self.field if isinstance(self.field, str) else None

    def _field_name(self, default: str) -> str:
        name = self.column or getattr(self.field, "__name__", default)
        return default if name == "<lambda>" else name

    def _arguments(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}  # type: ignore[arg-type]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rule) or type(other) is not type(self):
            return NotImplemented
        return _comparable(list(self._arguments().values())) == _comparable(list(other._arguments().values()))

    def __hash__(self) -> int:
        numbers = (value for value in self._arguments().values() if isinstance(value, Real))
        return hash((type(self), *numbers))

    def with_values(self, values: Any) -> Self:
        """A copy with an entry for each item in place of the field."""
        copy = replace(self, **{str(self._values_field): values})  # type: ignore[type-var]
        return copy._set_field("_origin", str(self))

    def __str__(self) -> str:
        return self._origin or self._describe()

    def _describe(self) -> str:
        raise NotImplementedError

    def _compile(self, size: int) -> _engine.Rule:
        """The engine's form, for `size` items."""
        raise NotImplementedError

    def _size(self) -> int | None:
        """For how many items it has values, if it has any."""
        return (
            None
            if self._data is None
            else len(self._data.sets if isinstance(self._data, Labels) else self._data)
        )

    def _set_field(self, name: str, value: Any) -> Self:
        object.__setattr__(self, name, value)
        return self

    def _require_length(self, values: Any, size: int) -> None:
        if len(values) != size:
            raise InputError(
                f"{self._values_field} has {len(values)} entries but there are {size} items; give one each."
            )


@dataclass(frozen=True, eq=False)
class AtMost(Rule):
    """At most `count` items with one label.

    Args:
        per: For each item a label, a collection of labels, or None, which is exempt.
        window: Count within any so many neighbours, which run back into an ordered `seen`.
        drop: Never break the rule, even if the list comes out shorter.
    """

    count: int
    per: Any
    window: int | None = None
    drop: bool = False

    _values_field = "per"

    def __post_init__(self) -> None:
        self._set_field("count", whole_number(self.count, "The count of AtMost", 0))
        self._set_field("drop", flag(self.drop, "drop of AtMost"))
        if self.window is not None:
            self._set_field("window", whole_number(self.window, "The window of AtMost", 1))
        if self.field is None:
            self._set_field("_data", read_labels(self.per, "per of AtMost"))

    def _describe(self) -> str:
        within = "" if self.window is None else f" in any {self.window}"
        return f"at most {self.count} per {self._field_name('label')}{within}"

    def _compile(self, size: int) -> _engine.Rule:
        self._require_length(self._data.sets, size)
        return _at_most(self.count, self.window, self._data, firm=self.drop)


@dataclass(frozen=True, eq=False)
class AtLeast(Rule):
    """At least `count` flagged items.

    Args:
        of: For each item, True or False. None is False.
        first: Count among the first so many, not in the whole list.
        window: Count within any so many neighbours, which run back into an ordered `seen`.
    """

    count: int
    of: Any
    first: int | None = None
    window: int | None = None

    _values_field = "of"

    def __post_init__(self) -> None:
        self._set_field("count", whole_number(self.count, "The count of AtLeast", 0))
        if self.first is not None:
            self._set_field("first", whole_number(self.first, f"first of AtLeast({self.count})", self.count))
        if self.window is not None:
            name = f"The window of AtLeast({self.count})"
            self._set_field("window", whole_number(self.window, name, max(self.count, 1)))
            if self.first is not None:
                raise InputError("AtLeast takes first or window, not both. Give a rule for each.")
        if self.field is None:
            self._set_field("_data", _read_flags(self.of, "of"))

    def _describe(self) -> str:
        within = "" if self.first is None else f" in the first {self.first}"
        within = within if self.window is None else f" in any {self.window}"
        return f"at least {self.count} {self._field_name('flagged')}{within}"

    def _compile(self, size: int) -> _engine.Rule:
        self._require_length(self._data, size)
        if self.window is not None:  # the other items share one label, which may fill the rest of a window
            others = Labels(self._data.astype(np.int64), np.array([0, 1, 1], np.int64), np.zeros(1, np.int64))
            return _at_most(self.window - self.count, self.window, others, wants_exempt=True)
        first = _ENDLESS if self.first is None else min(self.first, _ENDLESS)
        return _engine.Rule.at_least(min(self.count, _ENDLESS), first, self._data)


@dataclass(frozen=True, eq=False)
class Place(Rule):
    """One item at one position.

    Args:
        item: Its index; in tables and adapters, its id.
        at: The position, counted from 0.
    """

    item: Any
    at: int

    def __post_init__(self) -> None:
        self._set_field("at", whole_number(self.at, "The position of Place", 0))

    def with_values(self, values: Any) -> Self:
        """A copy with a flag for each entry, which marks those that are the item."""
        return replace(self)._set_field("_data", np.ascontiguousarray(values, np.bool_))

    def _describe(self) -> str:
        return f"item {self.item!s:.60} at position {self.at}"

    def _compile(self, size: int) -> _engine.Rule:
        flags = self._data
        if flags is None:
            if (
                isinstance(self.item, bool)
                or not isinstance(self.item, Integral)
                or not 0 <= int(self.item) < size
            ):
                raise InputError(
                    f"the item is {self.item!r:.40}; give the index of one of the {size} items, from 0."
                )
            flags = np.zeros(size, np.bool_)
            flags[int(self.item)] = True
        self._require_length(flags, size)
        return _engine.Rule.place(min(self.at, _ENDLESS), flags)


@dataclass(frozen=True, eq=False)
class MinScore(Rule):
    """No item with a score worse than `score`. It is never broken."""

    score: float

    def __post_init__(self) -> None:
        self._set_field("score", number(self.score, "The score of MinScore"))

    def _describe(self) -> str:
        return f"no score worse than {self.score:g}"

    def _negated(self) -> "MinScore":
        """The same rule for negated scores."""
        return MinScore(-self.score)._set_field("_origin", str(self))

    def _rounded_as(self, score_type: str) -> "MinScore":
        """The rule for such scores. In float32 a score of 0.7 is a little less than 0.7, yet no worse."""
        if score_type == "bfloat16":  # which NumPy lacks; it has eight significant bits
            fraction, exponent = math.frexp(self.score)
            return MinScore(math.ldexp(round(fraction * 256), exponent - 8)) if exponent < 128 else self
        if score_type in ("float16", "float32") and abs(self.score) <= float(np.finfo(score_type).max):
            return MinScore(float(np.array(self.score, score_type)))
        return self

    def _compile(self, size: int) -> _engine.Rule:
        return _engine.Rule.min_score(self.score)


@dataclass(frozen=True, eq=False)
class MinDistance(Rule):
    """No item nearer than `distance` to an earlier or seen one. It is never broken."""

    distance: float

    def __post_init__(self) -> None:
        self._set_field("distance", number(self.distance, "The distance of MinDistance", 0))

    def _describe(self) -> str:
        return f"no two items nearer than {self.distance:g}"

    def _compile(self, size: int) -> _engine.Rule:
        return _engine.Rule.min_distance(self.distance)


@dataclass(frozen=True, eq=False)
class Budget(Rule):
    """The items' costs add up to no more than `limit`. It is never broken.

    Args:
        costs: For each item a number of 0 or more, such as its tokens.
    """

    limit: float
    costs: Any

    _values_field = "costs"

    def __post_init__(self) -> None:
        self._set_field("limit", number(self.limit, "The limit of Budget", 0))
        if self.field is None:
            self._set_field("_data", _read_costs(self.costs))

    def _describe(self) -> str:
        return f"{self._field_name('costs')} of at most {self.limit:.12g} in all"

    def _compile(self, size: int) -> _engine.Rule:
        self._require_length(self._data, size)
        return _engine.Rule.budget(self.limit, self._data)


def _at_most(
    count: int, window: int | None, labels: Labels, firm: bool = False, wants_exempt: bool = False
) -> _engine.Rule:
    sets, starts, codes = labels
    count, window = min(count, _ENDLESS), min(window or 0, _ENDLESS)
    return _engine.Rule.at_most(
        count, window, firm, sets, starts, codes, int(codes.max(initial=-1)) + 1, wants_exempt
    )


def _comparable(value: Any) -> Any:
    """Arrays, columns and matrices as nested lists, which `==` compares as a whole."""
    if isinstance(value, Items):
        value = value._parts
    elif hasattr(value, "toarray"):
        value = value.toarray()
    elif hasattr(value, "columns"):
        value = np.asarray(value)
    if isinstance(value, set | frozenset | dict) or not is_sequence(value):
        return None if is_missing(value) else value
    return [_comparable(entry) for entry in plain_list(value, "A rule's values", "value")]


def _read_flags(values: Any, name: str) -> NDArray[np.bool_]:
    if isinstance(values, np.ndarray) and values.dtype == np.bool_ and values.ndim == 1:
        return values.copy()
    cells = [False if is_missing(cell) else cell for cell in plain_list(values, f"{name} of AtLeast", "flag")]
    for i, cell in enumerate(cells):
        if not isinstance(cell, int | float | np.number | np.bool_) or cell not in (0, 1):
            raise InputError(f"In AtLeast, {name}[{i}] is {cell!r:.40}; give True or False for each item.")
    return np.array(cells, np.bool_)


def _read_costs(values: Any) -> NDArray[np.float64]:
    try:
        given = real_array(values, "costs", 1)
    except InputError as error:
        raise InputError(f"In Budget, {error}") from None
    # In single precision 0.1 is a little more than 0.1. Its shortest digits are what was meant.
    is_rounded = given.dtype.kind == "f" and given.itemsize < 8 and (given != np.floor(given)).any()
    costs = (given.astype(str) if is_rounded else given).astype(np.float64)
    wrong = ~((costs >= 0) & (costs < np.inf))
    if wrong.any():
        i = int(wrong.argmax())
        raise InputError(f"In Budget, costs[{i}] is {costs[i]:g}; give a finite cost of 0 or more.")
    return costs

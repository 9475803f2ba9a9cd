"""What `rank` and `rank_many` return."""

from dataclasses import dataclass, field

from seqdiv.checks import Floats, Ints


@dataclass(frozen=True, eq=False, init=False)
class Ranking:
    """An order, and what readers can expect from it.

    Attributes:
        indices: The items, best first.
        value: The expected diversity under the objective: the sum of `reach * gains`.
        reach: The chance that each position is accepted.
        gains: What each item adds to the items before it.
        guarantee: The share of the best possible value that this order is proven to reach, or None where
            no theorem applies. It is a worst case; `certify` proves far more for one list.
        broken: The positions in `rules` of those that the order breaks.
    """

    indices: Ints
    value: float
    reach: Floats
    gains: Floats
    guarantee: float | None
    broken: tuple[int, ...] = ()

    def __init__(
        self,
        indices: Ints,
        value: float,
        reach: Floats,
        gains: Floats,
        guarantee: float | None,
        broken: tuple[int, ...] = (),
    ) -> None:
        # A frozen dataclass's own way to set its fields would be a tenth of a short call.
        fields = self.__dict__
        fields["indices"], fields["value"], fields["reach"] = indices, value, reach
        fields["gains"], fields["guarantee"], fields["broken"] = gains, guarantee, broken


@dataclass(frozen=True, eq=False)
class Batch:
    """One order for each reader.

    Attributes:
        indices: A row of items for each reader. Rows shorter than the longest end in -1.
        values: Each row's expected diversity.
        broken: For each row, the positions in `rules` of those that it breaks.
    """

    indices: Ints
    values: Floats
    broken: list[tuple[int, ...]] = field(default_factory=list)

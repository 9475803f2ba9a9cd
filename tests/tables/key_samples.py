"""Two keys of each type, and how an export spells them."""

from datetime import UTC, date, datetime
from decimal import Decimal
from uuid import UUID

KEYS = {
    "whole": ([7, 10], ["7.0", " 10"]),
    "float": ([1e17, 0.5], ["100000000000000000", "0.50"]),
    "decimal": ([Decimal("1.10"), Decimal("70.00")], ["1.10", "70"]),
    "boolean": ([True, False], ["True", "FALSE"]),
    "date": ([date(2024, 1, 2), date(2024, 2, 1)], ["2024-01-02", "2024-02-01 00:00:00"]),
    "time": (
        [datetime(2024, 1, 2, 3, 4, 5, 500_000, UTC), datetime(2024, 1, 2, tzinfo=UTC)],
        ["2024-01-02T04:04:05.5+01:00", "2024-01-02T00:00:00.000000Z"],
    ),
    "binary": ([b"\x00\xff", b"key"], ["00FF", "key"]),
    "uuid": ([UUID(int=171), UUID(int=2)], [str(UUID(int=171)).upper(), UUID(int=2).hex]),
}

"""What a caller knows of a file before it is read."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from seqdiv.files.names import plain


@dataclass(frozen=True)
class Hints:
    """The keyword arguments of `read_table`.

    Attributes:
        expect: Column names that are likely. They help to find the header, the separator and the sheet.
        is_group, is_id: Whether a column of some name may hold such keys. In JSON, their 1.10 is not 1.1.
        columns: The names of the columns, for delimited text or a sheet without a header row.
        encoding: The encoding of a text file without a byte-order mark; by default it is detected.
    """

    expect: Collection[str] = ()
    is_group: Callable[[str], bool] = lambda name: False
    is_id: Callable[[str], bool] = lambda name: False
    columns: Sequence[str] = ()
    encoding: str | None = None

    def known(self) -> set[str]:
        """The `plain` forms of the likely names."""
        return {plain(name) for name in self.expect}

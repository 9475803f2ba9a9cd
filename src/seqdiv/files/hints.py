"""What a caller knows of a file before it is read."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from seqdiv.files.names import plain


@dataclass(frozen=True)
class Hints:
    """The keyword arguments of `read_table`.

    Attributes:
        expect: Column names that are likely. They help to find the header, the separator and the sheet.
        groups, ids: Likely names of the columns of keys. In JSON, their 1.10 is not 1.1.
        columns: The names of the columns, for delimited text or a sheet without a header row.
        encoding: The encoding of a text file without a byte-order mark; by default it is detected.
    """

    expect: Collection[str] = ()
    groups: Collection[str] = ()
    ids: Collection[str] = ()
    columns: Sequence[str] = ()
    encoding: str | None = None

    def known(self) -> set[str]:
        """The `plain` forms of the likely names."""
        return {plain(name) for name in (*self.expect, *self.groups, *self.ids)}

    def is_key(self, name: str) -> bool:
        return plain(name).endswith("id") or plain(name) in map(plain, (*self.groups, *self.ids))

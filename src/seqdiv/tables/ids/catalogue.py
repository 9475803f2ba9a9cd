"""An item table: one row for each id."""

from dataclasses import dataclass

import numpy as np

from seqdiv.errors import warn
from seqdiv.files.table import Table, quoted
from seqdiv.spelling import option
from seqdiv.tables.ids.keys import Keys, first_repeat, read_keys


@dataclass(frozen=True, eq=False)
class Catalogue:
    """A checked item table. `missing` is what to do about an item that it lacks, as `missing_items`."""

    table: Table
    ids: Keys
    missing: str = "error"

    @classmethod
    def checked(cls, table: Table, id_column: str, missing: str) -> "Catalogue":
        numbers, ids = read_keys(table, id_column)
        if len(ids.texts) < len(numbers):
            row, earlier = first_repeat(numbers)
            raise table.error(
                row,
                f"item {quoted(ids.texts[int(numbers[row])])} is in {table.place(earlier)} already. "
                "An item table has one row for each id.",
            )
        return cls(table, ids, missing)

    def rows_of(self, table: Table, rows: np.ndarray, numbers: np.ndarray, ids: Keys) -> np.ndarray:
        """The item table's row for some `rows` of another table, whose ids are `ids.at(numbers)`.

        A missing item is an error, or else gets -1 and a warning.
        """
        found = self.ids.find(ids)[numbers]
        missing = np.flatnonzero(found < 0)
        if not len(missing):
            return found
        count = len(np.unique(numbers[missing]))
        cause = f"item {quoted(ids.texts[int(numbers[missing[0]])])} is not in {self.table.source}"
        cause += f", nor are {count - 1:,} other items" if count > 1 else ""
        if self.missing == "error":
            raise table.error(
                int(rows[missing[0]]),
                f"{cause}. Spell its id as it is there, or add it. To rank such rows all the same, give "
                f"{option('missing_items', 'keep')}; to leave them out, {option('missing_items', 'drop')}.",
            )
        fate = "kept" if self.missing == "keep" else "left out"
        warn(f"{table.source}: {cause}. Rows {fate}: {len(missing):,}.")
        return found

"""What an executor does: rank the Arrow batches of a partition, as `rank_table` would."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
import pyarrow as pa

from seqdiv.core.options import Options
from seqdiv.files.table import Table, first_true, quoted
from seqdiv.tables.build_lists import read_candidates
from seqdiv.tables.ids.keys import Keys
from seqdiv.tables.ids.pinned_seen import Ids, with_pinned_and_seen
from seqdiv.tables.rank_rows import added_columns, rank_candidates
from seqdiv.tables.schema.columns import Columns
from seqdiv.tables.schema.layout import Layout

# The columns that travel beside the user's. ROLE is null for a candidate, or else "pinned" or "seen".
ID, ORDER, ROLE, IN_ITEMS = "id", "row_order", "role", "in_items"
PAGE_RANK = "page_rank"
"""The rank that a seen row had on its page."""

# Spark's batches are joined up to this size, which spreads the fixed cost of checking and ranking one.
_CHUNK_BYTES = 16 * 2**20


@dataclass(frozen=True)
class Task:
    """What an executor is sent.

    Attributes:
        groups: The travelling columns with the groups' keys.
        own, item: The travelling column for each column of the lists, and of the item table, that is read.
        kept: The travelling column for each column of the result, but for the added ones.
        everywhere: The pinned and seen ids that hold for every list.
    """

    layout: Layout
    names: Columns
    options: Options
    groups: list[str]
    own: dict[str, str]
    item: dict[str, str]
    kept: dict[str, str]
    everywhere: dict[str, Keys]
    threads: int

    def rank_partition(self, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for chunk in whole_groups(batches, self.groups):
            yield from self.ranked(chunk).to_batches()

    def ranked(self, chunk: pa.Table) -> pa.Table:
        """The result for rows that are sorted by group, and hold each group whole."""
        roles = pl.Series(chunk[ROLE])
        rows = chunk.filter(roles.is_null().to_arrow()) if roles.count() else chunk
        table = self._table(rows, self.own, "df")
        items = self._items(chunk) if self.layout.item_id else None
        if items is not None and (row := first_true(pl.Series(rows[ORDER]).diff() == 0)) is not None:
            raise table.error(row, "items has several rows with this id. It needs exactly one.")
        candidates = with_pinned_and_seen(
            read_candidates(table, self.layout, self.names, items, options=self.options),
            pinned=self._marked("pinned", chunk, roles),
            seen=self._marked("seen", chunk, roles),
            strict=False,
        )
        ranked = rank_candidates(candidates, self.options, threads=self.threads)
        kept = rows.select(list(self.kept.values())).take(candidates.rows[ranked.rows])
        added = added_columns(ranked)
        return pa.table([*kept.columns, *map(_as_spark_has_it, added.values())], names=[*self.kept, *added])

    def _table(self, rows: pa.Table, columns: dict[str, str], source: str) -> Table:
        """Rows on an executor have no numbers, so their keys name them."""
        frame = pl.DataFrame({name: pl.Series(rows[sent]) for name, sent in columns.items()})
        keys = [name for name, sent in columns.items() if sent in (*self.groups, ID)] or list(columns)[:1]

        def name_row(row: int) -> str:
            return "the row with " + " and ".join(f"{key} {quoted(frame[key][row])}" for key in keys)

        return Table(
            frame,
            source,
            name_row=name_row,
            from_file=False,
            is_batch=True,
            separators=self.names.separators(),
        )

    def _items(self, chunk: pa.Table) -> Table:
        """The rows of the item table that were joined to these, each once."""
        is_first = pl.Series(chunk[ID]).is_first_distinct() & pl.Series(chunk[IN_ITEMS]).is_not_null()
        rows = chunk.select(list(dict.fromkeys(self.item.values()))).filter(is_first.to_arrow())
        return self._table(rows, self.item, "items")

    def _marked(self, role: str, chunk: pa.Table, roles: pl.Series) -> list[Ids]:
        marked: list[Ids] = [self.everywhere[role]] if role in self.everywhere else []
        if (has_role := (roles == role).fill_null(False)).any():
            keys = {name: sent for name, sent in self.own.items() if sent in (*self.groups, ID)}
            rows = chunk.filter(has_role.to_arrow())
            more = {name: self.own[name] for name in self.layout.describing()} | {"rank": PAGE_RANK}
            filled = {name: sent for name, sent in more.items() if rows[sent].null_count < len(rows)}
            marked.append(self._table(rows, filled | keys, role))
        return marked


def _as_spark_has_it(cells: pl.Series) -> pa.Array:
    return cells.to_arrow().cast(pa.list_(pa.int64())) if cells.dtype == pl.List else cells.to_arrow()


def whole_groups(batches: Iterable[pa.RecordBatch], groups: Sequence[str]) -> Iterator[pa.Table]:
    """Regroup batches that are sorted by group into chunks that cut no group in two."""
    held: list[pa.RecordBatch] = []
    size = 0
    for batch in filter(len, batches):
        if groups and size >= _CHUNK_BYTES:
            # The rows that go on with the last held group close the chunk.
            same = [
                pl.Series(batch[key]).eq_missing(pl.Series(held[-1][key][-1:])).to_numpy() for key in groups
            ]
            if len(others := np.flatnonzero(~np.logical_and.reduce(same))):
                yield pa.Table.from_batches([*held, batch[: others[0]]])
                held, size, batch = [], 0, batch[others[0] :]
        held.append(batch)
        size += batch.nbytes
    if held:
        yield pa.Table.from_batches(held)

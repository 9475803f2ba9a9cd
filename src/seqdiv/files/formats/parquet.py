"""Parquet. Polars reads and writes it, and PyArrow steps in for the types that Polars lacks."""

import io
import struct
import uuid
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.limits import MAX_CELLS, check_cells, check_columns, check_packing
from seqdiv.files.table import Table, first_line, quoted


def is_parquet_file(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():  # a pipe can be read only once
            with path.open("rb") as file:
                return file.read(4) == b"PAR1"
    return False


def read_parquet(file: Path | bytes, source: str) -> Table:
    """UUIDs, intervals and very long decimals become text; other columns keep their types."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    size = len(file) if isinstance(file, bytes) else file.stat().st_size
    try:
        with pq.ParquetFile(io.BytesIO(file) if isinstance(file, bytes) else file.absolute()) as parquet:
            _check_limits(parquet.metadata, size, source)
            kinds = {leaf.path: str(leaf.logical_type) for leaf in parquet.schema}
            # Polars panics at an interval, and at a decimal of over 38 digits.
            wide = [field.name for field in parquet.schema_arrow if pa.types.is_decimal256(field.type)]
            if wide or "Interval" in kinds.values():
                table = parquet.read()
                fields = [
                    field.with_type(pa.string()) if field.name in wide else field for field in table.schema
                ]
                frame = pl.DataFrame(table.cast(pa.schema(fields)))
            else:
                frame = pl.read_parquet(file if isinstance(file, bytes) else file.absolute(), glob=False)
    except InputError:
        raise
    except (
        pl.exceptions.PolarsError,
        pl.exceptions.PanicException,
        pa.ArrowException,
        OSError,
        ValueError,
    ) as error:
        raise InputError(
            f"{source} is not a readable Parquet file ({first_line(error)}). Is it complete?"
        ) from None
    uuids = [path for path, kind in kinds.items() if kind == "UUID"]
    intervals = [name for name in frame.columns if kinds.get(name) == "Interval"]
    frame = frame.with_columns(
        *(uuids_as_text(frame[name]) for name in uuids if name in frame.columns),
        *(_intervals_as_text(frame[name]) for name in intervals),
    )
    notes = [
        f"{source}: the intervals in column {quoted(name)} become text, such as P0M1DT30S."
        for name in intervals
    ]
    # A UUID inside a list or a record goes by the name that it has once the list is taken apart.
    uuids = [
        name if name in frame.columns else name.removesuffix(".list.element").rpartition(".")[2]
        for name in uuids
    ]
    return Table(frame, source, uuids=uuids, notes=tuple(notes))


def _check_limits(metadata: Any, size: int, source: str) -> None:
    """The counts for the whole file need not agree with those of its pieces, so the larger ones count."""
    check_columns(metadata.num_columns, source)
    groups = [metadata.row_group(number) for number in range(metadata.num_row_groups)]
    chunks = [group.column(number) for group in groups for number in range(group.num_columns)]
    rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
    check_cells(rows, metadata.num_columns, MAX_CELLS * MAX_CELLS, source)
    values = max(rows * metadata.num_columns, sum(chunk.num_values for chunk in chunks))
    check_packing(
        size, max(values, sum(chunk.total_uncompressed_size for chunk in chunks)), source, harmless=64 * 2**20
    )


def uuids_as_text(cells: pl.Series) -> pl.Series:
    """Sixteen bytes each, spelled with hyphens."""
    unnamed = cells.alias("")
    digits = (unnamed if cells.dtype == pl.Binary else unnamed.ext.storage()).bin.encode("hex")
    return digits.str.replace(r"^(.{8})(.{4})(.{4})(.{4})", "${1}-${2}-${3}-${4}-").alias(cells.name)


def _intervals_as_text(cells: pl.Series) -> pl.Series:
    def spelled(cell: bytes) -> str:
        months, days, milliseconds = struct.unpack("<3I", cell)
        return f"P{months}M{days}DT{milliseconds / 1000:.10g}S"

    return pl.Series(cells.name, [cell and spelled(cell) for cell in cells.to_list()], pl.String)


def parquet_bytes(frame: pl.DataFrame, uuids: Collection[str]) -> bytes:
    """The file for a frame. The text columns named in `uuids` are written as UUIDs."""
    buffer = io.BytesIO()
    uuids = [name for name in frame.columns if name in uuids and frame[name].dtype == pl.String]
    if not uuids:
        frame.write_parquet(buffer)
        return buffer.getvalue()
    import pyarrow as pa
    import pyarrow.parquet as pq

    table = frame.to_arrow()
    for name in uuids:
        cells = pa.array([cell and uuid.UUID(cell).bytes for cell in frame[name].to_list()], pa.uuid())
        table = table.set_column(table.column_names.index(name), name, cells)
    pq.write_table(table, buffer, compression="zstd")
    return buffer.getvalue()

"""A table in several files: a folder of parts as Spark writes it, Hive partitions, or a pattern."""

import glob
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import polars as pl

from seqdiv.errors import InputError
from seqdiv.files.limits import check_cells
from seqdiv.files.table import Table, first_line, listed
from seqdiv.offsets import offsets_of

_WILDCARD = re.compile(r"[*?[]")
_PART = re.compile(
    r"(?i)(.*\.(csv|tsv|txt|dat|json|jsonl|ndjson|parquet|pq|xlsx|trec|run|out|inter)|(?=.*\d)[^.]*)(\.gz)?"
)
# These tables keep the files of deleted rows, and only their logs tell which.
_TABLE_LOGS = ("_delta_log", ".hoodie", "metadata/*.metadata.json")


def is_many_files(path: str) -> bool:
    """Whether a path is a folder or a pattern. A file that exists is never taken for a pattern."""
    return path != "-" and (
        os.path.isdir(path) or (not os.path.lexists(path) and bool(_WILDCARD.search(path)))
    )


def read_parts(path: str, read_file: Callable[[Path], Table]) -> Table:
    """Read the files in the order of their names. A folder called `user=7` gives a column `user`."""
    if os.path.isdir(path):
        root, matches = Path(path), [Path(path)]
    else:
        root = Path(*takewhile(lambda part: not _WILDCARD.search(part), Path(path).parts))
        matches = [Path(match) for match in glob.glob(path, recursive=True) if not _is_hidden(Path(match))]
    found = {file for match in matches for file in _files_in(match) if file.stat().st_size}
    files = sorted(
        found.intersection(matches) | {file for file in found if _PART.fullmatch(file.name)}, key=_in_order
    )
    if not files:
        raise InputError(f"{path} cannot be read: no file there holds a table.")

    parts: list[Table] = []
    rows = 0
    for file in files:
        parts.append(_with_partitions(read_file(file), file.relative_to(root)))
        rows += len(parts[-1].frame)
        check_cells(rows, parts[-1].frame.width, rows * parts[-1].frame.width, path)
    others = sorted(file.name for file in found.difference(files))
    notes = [f"{path}: passed over {listed(others)}, which is no table."] if others else []
    return replace(_joined(parts, path), notes=(*notes, *[note for part in parts for note in part.notes][:5]))


def _is_hidden(path: Path) -> bool:
    """Such as `_SUCCESS`, `_temporary` and `.part-0.crc`."""
    return path.name.startswith((".", "_")) and "=" not in path.name


def _files_in(path: Path) -> Iterator[Path]:
    if path.is_file():
        yield path
    elif path.is_dir():
        if any(any(path.glob(log)) for log in _TABLE_LOGS):
            raise InputError(
                f"{path} is a Delta, Hudi or Iceberg table, whose files may hold deleted rows. "
                "Export it to Parquet, or rank it with Spark."
            )
        for child in path.iterdir():
            leads_back = child.is_symlink() and any(map(child.resolve().__eq__, _real_ancestors(child)))
            if not _is_hidden(child) and not leads_back:
                yield from _files_in(child)


def _real_ancestors(path: Path) -> Iterator[Path]:
    return (parent.resolve() for parent in path.absolute().parents)


def _in_order(path: Path) -> str:
    """Put part-2 before part-10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(24), str(path)) + str(path)


def _with_partitions(table: Table, path: Path) -> Table:
    columns = {}
    for folder in path.parts[:-1]:
        name, equals, value = map(unquote, folder.partition("="))
        if name and equals and name not in table.frame.columns:
            cell = None if value == "__HIVE_DEFAULT_PARTITION__" else value
            columns[name] = pl.repeat(cell, len(table.frame), dtype=pl.String, eager=True).alias(name)
    return replace(table, frame=table.frame.hstack(list(columns.values())))


def _joined(parts: list[Table], source: str) -> Table:
    widest = max(parts, key=lambda part: part.frame.width)
    for part in parts:
        # JSON leaves out a key that is null throughout a part.
        is_json = part.unit != "row" and widest.unit != "row"
        if set(part.frame.columns) != set(widest.frame.columns) and not is_json:
            raise InputError(
                f"{source} is not one table: {widest.source} has the columns {listed(widest.frame.columns)}, "
                f"and {part.source} has {listed(part.frame.columns)}. Name one file, or a pattern."
            )
    try:
        frame = pl.concat([part.frame for part in parts], how="diagonal_relaxed")
    except pl.exceptions.PolarsError as error:
        raise InputError(
            f"{source}: a column's type differs between the files ({first_line(error)})."
        ) from None
    starts = offsets_of([len(part.frame) for part in parts])
    rowless = [replace(part, frame=pl.DataFrame()) for part in parts]

    def name_row(row: int) -> str:
        number = int(np.searchsorted(starts, row, side="right")) - 1
        return f"{rowless[number].place(row - int(starts[number]))} of {rowless[number].source}"

    return replace(widest, frame=frame, source=source, row_numbers=None, name_row=name_row)

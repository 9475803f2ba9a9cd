"""Write a data frame as CSV, TSV, Parquet, JSON Lines or a TREC run."""

import gzip
import json
import os
import sys
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

import polars as pl

from seqdiv.atomic import atomic_path
from seqdiv.errors import InputError
from seqdiv.files.formats.parquet import parquet_bytes
from seqdiv.files.names import unused_name
from seqdiv.files.table import first_line
from seqdiv.spelling import option

FORMATS = ("csv", "tsv", "parquet", "jsonl", "trec")

_SUFFIXES = {f".{name}": name for name in FORMATS} | {".ndjson": "jsonl", ".pq": "parquet", ".run": "trec"}
_ROWS_A_BLOCK = 50_000


def output_format(
    path: str | os.PathLike[str] | None, wanted: str | None = None, *, escape_formulas: bool = False
) -> str:
    """The format to write: `wanted`, or else the one that the name shows. Call it before long work.

    Raises:
        InputError: The format is unknown or does not fit, or the folder of `path` is missing.
    """
    if path is not None and not Path(path).parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {Path(path).parent}. Create it first.")
    form = _format_of(path) if wanted is None else wanted.lower()
    if form not in FORMATS:
        raise InputError(f"{option('format', wanted)} is unknown. Choose from {', '.join(FORMATS)}.")
    if escape_formulas and form not in ("csv", "tsv"):
        raise InputError(f"{option('escape_formulas')} is for CSV and TSV, not for {form}. Leave it out.")
    if form == "parquet" and path is None and sys.stdout.isatty():
        raise InputError(f"Parquet is not text, so a terminal cannot show it. Add {option('output')} FILE.")
    return form


def _format_of(path: str | os.PathLike[str] | None) -> str:
    suffix = Path(str(path or "").lower().removesuffix(".gz")).suffix
    if suffix and suffix not in _SUFFIXES:
        raise InputError(
            f"{path}: {suffix} is not a format that seqdiv writes. "
            f"End the name in one of .{', .'.join(FORMATS)}, or give {option('format')}."
        )
    return _SUFFIXES.get(suffix, "csv")


def write_table(
    frame: pl.DataFrame,
    path: str | os.PathLike[str] | None,
    form: str,
    *,
    escape_formulas: bool = False,
    uuids: Collection[str] = (),
) -> None:
    """Write a frame to a file, whole or not at all, or to standard output for None or "-".

    Args:
        form: One of `FORMATS`. For "trec", the frame comes from `formats.trec.as_run`.
        escape_formulas: Put an apostrophe before text that a spreadsheet would run as a formula.
        uuids: Text columns that get the type UUID in Parquet.
    """
    blocks = _blocks(frame, form, escape_formulas, uuids)
    if str(path).lower().endswith(".gz"):
        blocks = (gzip.compress(block, compresslevel=6, mtime=0) for block in blocks)
    try:
        if path is None or _is_standard_output(path):
            sys.stdout.buffer.writelines(blocks)
            sys.stdout.buffer.flush()
        else:
            with atomic_path(path) as draft, draft.open("wb") as file:
                file.writelines(blocks)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        raise InputError(
            f"This table cannot be written as {form} ({first_line(error)}). Try Parquet."
        ) from None


def _is_standard_output(path: str | os.PathLike[str]) -> bool:
    """/dev/stdout may lead to a file that the shell appends to, which must not be replaced."""
    return str(path) in ("-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")


def _blocks(frame: pl.DataFrame, form: str, escape_formulas: bool, uuids: Collection[str]) -> Iterator[bytes]:
    """Python does the writing, so that a closed pipe or a full disk raises the error that says so."""
    if form == "parquet":
        yield parquet_bytes(frame, uuids)
        return
    for start in range(0, max(len(frame), 1), _ROWS_A_BLOCK):
        block = frame.slice(start, _ROWS_A_BLOCK)
        if form == "jsonl":
            text = _with_text_for(block, _holds_bytes).write_ndjson()
        elif form == "trec":
            text = block.write_csv(include_header=False, separator=" ", quote_style="never")
        else:
            block = _with_text_for(
                block, lambda dtype: dtype.is_nested() or dtype in (pl.Binary, pl.Duration)
            )
            block = _without_formulas(block) if escape_formulas else block
            text = block.write_csv(include_header=start == 0, separator="\t" if form == "tsv" else ",")
        yield text.encode()


def _with_text_for(frame: pl.DataFrame, needs_text: Callable[[pl.DataType], bool]) -> pl.DataFrame:
    """Spell out the columns that a text format has no type for. Lists become JSON, which reads back."""
    return frame.with_columns(
        pl.Series(column.name, [_spelled(cell) for cell in column.to_list()], pl.String)
        for column in frame.iter_columns()
        if needs_text(column.dtype)
    )


def _holds_bytes(dtype: Any) -> bool:
    """Polars panics at bytes in JSON, however deep they lie."""
    if isinstance(dtype, pl.Struct):
        return any(_holds_bytes(field.dtype) for field in dtype.fields)
    return _holds_bytes(dtype.inner) if isinstance(dtype, pl.List | pl.Array) else dtype == pl.Binary


def _spelled(cell: object) -> str | None:
    if isinstance(cell, list | dict):
        return json.dumps(cell, ensure_ascii=False, default=_spelled)
    if isinstance(cell, bytes):
        return cell.hex()
    return None if cell is None else str(cell)


def _without_formulas(frame: pl.DataFrame) -> pl.DataFrame:
    columns: dict[str, pl.Series] = {}
    for name, column in zip(_escaped(pl.Series(frame.columns)), frame.iter_columns(), strict=True):
        is_text = isinstance(column.dtype, pl.String | pl.Categorical | pl.Enum)
        columns[unused_name(name, columns)] = (
            _escaped(column.alias("").cast(pl.String)) if is_text else column
        )
    return pl.DataFrame(columns)


def _escaped(text: pl.Series) -> pl.Series:
    is_formula = text.str.contains(r"^(\s*[-+=@]|[\t\r])") & ~text.str.contains(
        r"^[-+][\d.,]+([eE][-+]?\d+)?$"
    )
    return text.zip_with(~is_formula.fill_null(False), "'" + text)

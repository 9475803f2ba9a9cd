"""Choose the form of a command's output, and see to it that no command writes over what it reads."""

import glob
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from seqdiv.errors import InputError

Name = str | Path | None


def chosen_format(output: Name, wanted: str | None, escape_formulas: bool) -> str:
    """A file format, or "table" for a person to read."""
    from seqdiv.files.writing import output_format

    if (wanted or "").lower() == "table":
        if output is not None:
            raise InputError("--format table is for standard output. Leave out -o, or choose another format.")
        return "table"
    form = output_format(output, wanted, escape_formulas=escape_formulas)
    return "table" if output is None and wanted is None and sys.stdout.isatty() else form


def protect_inputs(outputs: Iterable[Name], inputs: Iterable[Name]) -> None:
    """Refuse an output that is one of the inputs, under any name, or that would join a folder of them."""
    inputs = list(inputs)
    for output in filter(None, outputs):
        for name in filter(None, inputs):
            if is_same_file(output, name) or any(is_same_file(output, part) for part in _parts(name)):
                raise InputError(f"{output} is an input, which the result would replace. Give another name.")
            if os.path.isdir(name) and Path(os.path.realpath(output)).is_relative_to(os.path.realpath(name)):
                raise InputError(
                    f"{output} is inside {name}, whose files are read as one table. Write it elsewhere."
                )


def is_same_file(output: Name, source: Name) -> bool:
    """Whether writing `output` would replace the file `source`, which may be "-" for standard input."""
    if output is None or source is None or str(output) == "-":
        return False
    with suppress(OSError, ValueError):
        read = os.fstat(sys.stdin.fileno()) if str(source) == "-" else os.stat(source)
        return stat.S_ISREG(read.st_mode) and os.path.samestat(os.stat(output), read)
    return False


def _parts(name: str | Path) -> Iterator[str | Path]:
    """The files that a folder or a pattern stands for."""
    if not os.path.exists(name):
        for match in glob.iglob(str(name), recursive=True):
            yield match
            yield from Path(match).rglob("*")
    elif os.path.isdir(name):
        yield from Path(name).rglob("*")

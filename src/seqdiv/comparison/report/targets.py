"""Refuse before the long run, not after it, what could not be written."""

import os
from importlib import import_module
from pathlib import Path

from seqdiv.errors import InputError
from seqdiv.spelling import option


def check_report(name: str | os.PathLike[str] | None) -> Path | None:
    """The page's path. A missing library is named here too."""
    if name is None:
        return None
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"{option('report')} must be the name of an .html file; got {name!r:.40}.")
    check_target(Path(name), "report", (".html", ".htm"))
    import_module("seqdiv.comparison.report.page")
    return Path(name)


def check_target(path: Path, role: str, suffixes: tuple[str, ...]) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{option(role, str(path))}: give a name that ends in {' or '.join(suffixes)}.")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{option(role, str(path))}: give the name of a file in a folder that exists.")

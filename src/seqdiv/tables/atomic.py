"""Write a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from seqdiv.errors import InputError


def check_destination(path: str | os.PathLike[str]) -> None:
    """Refuse a path that cannot be written, before the work that would fill it."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    if _is_stream(path):
        return
    if not target.parent.is_dir():
        raise InputError(f"{path} cannot be written: its folder does not exist. Create that first.")
    if not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
        raise InputError(f"{path} cannot be written: permission denied. Choose another place.")


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a binary file that takes the name `path` only when the block ends well.

    After an error, Ctrl-C or a full disk, what was at `path` is untouched and nothing is left beside it.
    """
    check_destination(path)
    if _is_stream(path):
        with open(path, "wb") as file:
            yield file
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".seqdiv-{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, f"{path} was not written: {error.strerror or error}") from error
    finally:
        draft.unlink(missing_ok=True)


def _is_stream(path: str | os.PathLike[str]) -> bool:
    """A pipe or a device, such as /dev/null, must be written to and not replaced."""
    return os.path.exists(path) and not os.path.isfile(path)

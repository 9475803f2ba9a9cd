"""Write a file whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from seqdiv.errors import InputError


@contextmanager
def atomic_path(target: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path beside `target`, which takes its place if the block succeeds.

    After any failure, Ctrl-C included, the temporary file is gone and `target` is as it was.
    A link is followed, and a file that is replaced keeps its permissions. A pipe or a device
    cannot be replaced, so it is yielded itself.
    """
    path = Path(target)
    temporary = None
    try:
        if path.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder. Give the name of a file.")
        if path.exists() and not path.is_file():
            yield path
            return
        real = Path(os.path.realpath(path))
        if not real.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {real.parent}. Create it first.")
        # Some writers choose their format by the suffix, so it is kept.
        fresh = real.with_name(f".seqdiv-{uuid.uuid4().hex}{path.suffix}")
        fresh.touch(exist_ok=False)
        temporary = fresh
        if real.exists():
            shutil.copymode(real, temporary)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        temporary.replace(real)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Mend that, or choose another place."
        ) from error
    finally:
        if temporary is not None:
            temporary.unlink(missing_ok=True)

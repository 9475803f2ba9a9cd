"""End a command that cannot go on with one message and a non-zero exit, never a traceback."""

import errno
import io
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, NoReturn, ParamSpec

import typer

from seqdiv.cli.flags import as_flag
from seqdiv.cli.terminal import note
from seqdiv.errors import InputError, InputWarning, MissingExtraError
from seqdiv.spelling import spelled_by

Parameters = ParamSpec("Parameters")


def reporting_failures(command: Callable[Parameters, None]) -> Callable[Parameters, None]:
    """Wrap a command, as `app` does with each. Commands just raise `InputError`."""

    @wraps(command)
    def run(*args: Parameters.args, **kwargs: Parameters.kwargs) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):  # a pipe on Windows has a code page
            sys.stdout.reconfigure(errors="replace")
        try:
            with spelled_by(as_flag), _warnings_as_notes():
                command(*args, **kwargs)
            sys.stdout.flush()
        except (InputError, MissingExtraError) as error:
            _fail(str(error), 2)
        except OSError as error:
            _discard_output()
            # Windows reports a closed pipe as an invalid argument.
            is_invalid = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
            if isinstance(error, BrokenPipeError) or is_invalid:
                return
            _fail(
                f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error), 1
            )
        except MemoryError:
            _fail("there is not enough memory. Split the input by group, or give a smaller -k.", 1)
        except KeyboardInterrupt:
            raise typer.Exit(130) from None

    return run


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    """Print each `InputWarning` once, as a note. Other warnings go their usual way."""
    told = set()
    with warnings.catch_warnings():
        show_usually = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
            if not issubclass(category, InputWarning):
                show_usually(message, category, *place, **more)
            elif str(message) not in told:
                told.add(str(message))
                note(str(message))

        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show
        yield


def _fail(message: str, status: int) -> NoReturn:
    note(f"error: {message}")
    raise typer.Exit(status)


def _discard_output() -> None:
    """Python flushes standard output as it exits, which would fail again and print a traceback."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)

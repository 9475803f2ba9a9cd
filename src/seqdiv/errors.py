"""The errors and warnings that seqdiv raises on purpose."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class InputError(ValueError):
    """Input that seqdiv cannot use. The message names the argument, the place and the remedy."""


class InputWarning(UserWarning):
    """Input that seqdiv used, but that is probably not what was meant."""


_recorded: ContextVar[list[str] | None] = ContextVar("recorded", default=None)


@contextmanager
def recorded_warnings() -> Iterator[list[str]]:
    """Yield a list that gains each message of `warn` within the block, once. They are still raised."""
    messages: list[str] = []
    token = _recorded.set(messages)
    try:
        yield messages
    finally:
        _recorded.reset(token)


def warn(message: str) -> None:
    """Raise an `InputWarning` at the nearest line outside this package."""
    if (messages := _recorded.get()) is not None and message not in messages:
        messages.append(message)
    package, frame, level = os.path.dirname(__file__) + os.sep, sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


class MissingExtraError(ImportError):
    """An optional library is not installed. The message gives the install command."""


@contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Wrap the imports of an optional library, so that its absence names the install command."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise MissingExtraError(
            f"{error.name} is not installed. It comes with the extra '{extra}': "
            f'run pip install ".[{extra}]" in a clone of seqdiv.'
        ) from error

"""The errors that seqdiv raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that seqdiv cannot use. The message names the argument, the place and the remedy."""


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

"""Name an option in a message as its reader would type it: `group=` in Python, a flag in the command."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Speller = Callable[[str, str | None], str]


def _as_argument(name: str, value: str | None) -> str:
    return f"{name}=" if value is None else f'{name}="{value}"'


_speller: ContextVar[Speller] = ContextVar("speller", default=_as_argument)


def option(name: str, value: str | None = None) -> str:
    """Spell the option that Python calls `name`, with a value if one is given."""
    return _speller.get()(name, value)


def for_python(text: str) -> str:
    """A part of a message that only a caller from Python can use; nothing for any other reader."""
    return text if _speller.get() is _as_argument else ""


@contextmanager
def spelled_by(speller: Speller) -> Iterator[None]:
    """Have `option` use another spelling within the block."""
    token = _speller.set(speller)
    try:
        yield
    finally:
        _speller.reset(token)

"""How much a comparison computes, and how it tells of its progress."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass

Progress = Callable[[str, int | None], AbstractContextManager[Callable[[int], object]]]
"""Takes a stage's name and its number of steps, and yields the function to tell of steps done."""


def _silent(stage: str, steps: int | None) -> AbstractContextManager[Callable[[int], object]]:
    return nullcontext(lambda done: None)


@dataclass(frozen=True)
class Effort:
    """How much to compute: every `every`th list, the `curves` that only a report shows, and the
    `research` tables of every method.
    """

    every: int = 1
    curves: bool = False
    threads: int | None = None
    progress: Progress = _silent
    research: bool = True

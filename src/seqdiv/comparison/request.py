"""What a comparison is asked: the user's options and labels, and how much to compute."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field

from seqdiv.checks import number
from seqdiv.comparison.setting import Setting
from seqdiv.core.options import Options
from seqdiv.errors import InputError
from seqdiv.files.table import Table
from seqdiv.labels.label_columns import LabelColumns
from seqdiv.spelling import option

MAX_LOSS = 0.02


@dataclass(frozen=True)
class Request:
    """Checked when it is made, before any list is read.

    Attributes:
        options: What every setting shares, such as `k` and the rules.
        settings: The user's own. The first is the one to keep unless another proves better.
        continuation: What to call the continuation of `options`, if the user chose it.
        count: Columns whose different values to count on a page, beside the usual ones.
    """

    options: Options
    settings: Sequence[Setting] = (Setting(),)
    continuation: str | None = None
    labels: Table | None = None
    label_columns: LabelColumns = field(default_factory=LabelColumns)
    max_loss: float = MAX_LOSS
    count: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.options.k == 0:
            raise InputError("A k of 0 leaves nothing to compare. Give 1 or more, or leave it out.")
        for setting in self.settings:
            own = {"method": setting.method, "diversity": setting.diversity, "model": setting.model}
            Options.among(self.options._asdict() | own | {"objective": None, "lower_is_better": None})
        number(self.max_loss, "max_loss", 0, 1)
        given = [name for name, value in vars(self.label_columns).items() if value is not None]
        given += ["max_loss"] * (self.max_loss != MAX_LOSS)
        if given and self.labels is None:
            raise InputError(f"{option(given[0])} has no use without {option('labels')}.")

    @property
    def allows_a_fit(self) -> bool:
        """A fitted ranker brings its own objective, and reads the scores in its own way."""
        return not (self.options.objective or self.options.continuation or self.options.score_range)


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

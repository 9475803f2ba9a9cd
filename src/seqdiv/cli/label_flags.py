"""The flags for labels, which `compare` and `fit-ranker` share."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated

from typer import Option

from seqdiv.cli.inputs import InputFlags
from seqdiv.cli.terminal import progress
from seqdiv.errors import InputError, warn

if TYPE_CHECKING:
    from seqdiv.files.table import Table
    from seqdiv.labels.label_columns import LabelColumns

label_flag = partial(Option, rich_help_panel="Labels")

Labels = Annotated[
    str | None,
    Option(metavar="FILE", help="TREC qrels, or a table of held-out clicks, purchases or ratings."),
]
Label = Annotated[str | None, label_flag(metavar="COLUMN", help="The labels' grade; '' to count every row.")]
Subtopic = Annotated[str | None, label_flag(metavar="COLUMN", help="The labels' subtopic; '' to ignore it.")]
MinLabel = Annotated[
    float | None, label_flag(metavar="X", help="The least grade that is relevant, such as 4.")
]


@dataclass(frozen=True)
class LabelFlags:
    """What to judge the lists by."""

    labels: Labels = None
    label: Label = None
    subtopic: Subtopic = None
    min_label: MinLabel = None

    def columns(self) -> "LabelColumns":
        from seqdiv.labels.label_columns import LabelColumns

        return LabelColumns(self.label, self.subtopic, self.min_label)

    def table(self, inputs: InputFlags) -> "Table | None":
        from seqdiv.labels.qrels import read_label_file

        if self.labels is None:
            return None
        if self.labels == "-" and "-" in inputs.paths():
            raise InputError("Only one file can come from standard input. Give --labels the name of a file.")
        hints = inputs.columns().hints(self.columns().expected(), "pairs")
        with progress(f"Reading {self.labels}"):
            table = read_label_file(self.labels, **hints, encoding=inputs.encoding)
        for message in table.notes:
            warn(message)
        return table

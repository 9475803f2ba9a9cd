"""The flags for pinned items and earlier pages."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from seqdiv.cli.inputs import InputFlags
from seqdiv.cli.parsing import parse_ids

if TYPE_CHECKING:
    from seqdiv.tables.candidates import Candidates

Pinned = Annotated[list[str] | None, Option(metavar="IDS", help="Ids that open each list, such as a,b.")]
Seen = Annotated[list[str] | None, Option(metavar="IDS", help="Ids shown before: counted, not returned.")]
SeenFile = Annotated[list[str] | None, Option(metavar="FILE", help="An earlier page; repeat for each.")]


@dataclass(frozen=True)
class PageFlags:
    """What opens each list, and what its reader has seen."""

    pinned: Pinned = None
    seen: Seen = None
    seen_file: SeenFile = None

    def paths(self) -> list[str | Path | None]:
        """The files that are read, for `protect_inputs`."""
        return [*(self.seen_file or [])]

    def marked(self, candidates: "Candidates", inputs: InputFlags) -> "Candidates":
        """The candidates with their `pinned` and `seen` rows set."""
        from seqdiv.tables.cells.python_values import as_keys
        from seqdiv.tables.ids.pinned_seen import with_marks

        pages = [inputs.table(name, [candidates.id_column]) for name in self.seen_file or []]
        pinned, seen = as_keys(parse_ids(self.pinned), "--pinned"), as_keys(parse_ids(self.seen), "--seen")
        return with_marks(candidates, pinned=[pinned], seen=[seen, *pages])

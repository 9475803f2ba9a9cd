"""The flags for pinned items and earlier pages."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from seqdiv.cli.inputs import InputFlags
from seqdiv.cli.parsing import parse_ids
from seqdiv.cli.terminal import note
from seqdiv.errors import InputError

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

    def __post_init__(self) -> None:
        if self.seen and self.seen_file:
            raise InputError("Give --seen or --seen-file, not both.")

    def paths(self) -> list[str | Path | None]:
        """The files that are read, for `protect_inputs`."""
        return [*(self.seen_file or [])]

    def marked(self, candidates: "Candidates", inputs: InputFlags) -> "Candidates":
        """The candidates with their `pinned` and `seen` rows set."""
        from seqdiv.tables.id_lookup import Ids, check_present, joined, with_marks

        seen: Ids = parse_ids(self.seen)
        if self.seen_file:
            pages = [inputs.table(name, [candidates.id_column]) for name in self.seen_file]
            for page in pages:
                check_present(candidates, page, "seen")
            seen = joined(pages, candidates)
            if seen.frame.is_empty() and any(len(page.frame) for page in pages):
                note(f"no group of {seen.source} is in {candidates.table.source}, so nothing counts as seen.")
        return with_marks(candidates, pinned=parse_ids(self.pinned), seen=seen)

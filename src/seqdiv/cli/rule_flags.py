"""The flags for rules, and what the command says of broken ones."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import seqdiv
from seqdiv.cli import flags
from seqdiv.cli.flag_groups import FlagOrder
from seqdiv.cli.flags import as_flag
from seqdiv.cli.terminal import note
from seqdiv.errors import InputError

if TYPE_CHECKING:
    import numpy as np

    from seqdiv.core.dispatch import Ranked
    from seqdiv.tables.candidates import Candidates

Texts = list[str] | None
AtMost = Annotated[
    Texts,
    Option(metavar="COLUMN=N", help="At most N items with one value, as author=2. Add ,window=3 or ,drop."),
]
AtLeast = Annotated[
    Texts,
    flags.rule(
        metavar="COLUMN=N", help="N items flagged in COLUMN, or with COLUMN:LABEL. Add ,first=5 or ,window=5."
    ),
]
Place = Annotated[Texts, flags.rule(metavar="ID=RANK", help="That item at that rank, counted from 1.")]
MinScore = Annotated[Texts, flags.rule(metavar="X", help="No item with a worse score.")]
MinDistance = Annotated[Texts, flags.rule(metavar="X", help="No item nearer than X to an earlier one.")]
Budget = Annotated[Texts, flags.rule(metavar="COLUMN=X", help="The column adds up to X at most.")]

_NUMBER = r"\s*(?P<number>[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)\s*"
_COUNT = r"(?P<name>.+?)=\s*(?P<number>\d{1,18})\s*"
# For each flag, the form of its value, and examples for the message if it has another.
_FORMS = {
    "at_most": (
        rf"{_COUNT}(,\s*window=(?P<window>\d{{1,18}})|,\s*(?P<drop>drop))*",
        "author=2 or source=1,window=3",
    ),
    "at_least": (
        rf"{_COUNT}(,\s*first=(?P<first>\d{{1,18}})|,\s*window=(?P<window>\d{{1,18}}))*",
        "is_new=1,window=5 or genres:Comedy=1,first=5",
    ),
    "place": (_COUNT, "ad7=3"),
    "min_score": (_NUMBER, "0.3"),
    "min_distance": (_NUMBER, "0.05"),
    "budget": (rf"(?P<name>.+)={_NUMBER}", "tokens=4000"),
}


@dataclass(frozen=True)
class RuleFlags:
    """The rules. Where not all can hold, those that were typed first win."""

    at_most: AtMost = None
    at_least: AtLeast = None
    place: Place = None
    min_score: MinScore = None
    min_distance: MinDistance = None
    budget: Budget = None
    order: FlagOrder = ()

    def rules(self, k: int | None) -> list[Any]:
        return [_parsed(name, text, k) for name, text in self._typed()]

    def rule_flags(self) -> list[str]:
        """Each rule as it was typed."""
        return [as_flag(name, text) for name, text in self._typed()]

    def _typed(self) -> Iterator[tuple[str, str]]:
        left = {name: list(getattr(self, name) or []) for name in _FORMS}
        for name in self.order:
            if left.get(name):
                yield name, left[name].pop(0)
        yield from ((name, text) for name, texts in left.items() for text in texts)


def _parsed(flag: str, text: str, k: int | None) -> Any:
    form, example = _FORMS[flag]
    match = re.fullmatch(form, text)
    if match is None:
        raise InputError(f"{as_flag(flag, text)} is not of the form {as_flag(flag)} {example}.")
    try:
        return _rule(flag, match.groupdict(), k)
    except InputError as error:
        raise InputError(f"{as_flag(flag, text)}: {error}") from None


def _rule(flag: str, parts: dict[str, Any], k: int | None) -> Any:
    name, number = parts.get("name", "").strip(), parts["number"]
    window = parts.get("window") and int(parts["window"])
    if flag == "at_most":
        return seqdiv.AtMost(int(number), name, window, bool(parts["drop"]))
    if flag == "at_least":
        return seqdiv.AtLeast(int(number), name, parts["first"] and int(parts["first"]), window)
    if flag == "place":
        if not 1 <= int(number) <= (k or int(number)):
            raise InputError("ranks count from 1" + (f" to -k, which is {k}." if k else "."))
        return seqdiv.Place(name, int(number) - 1)
    if flag == "budget":
        return seqdiv.Budget(float(number), name)
    return (seqdiv.MinScore if flag == "min_score" else seqdiv.MinDistance)(float(number))


def note_broken(rules: RuleFlags, broken: "np.ndarray") -> None:
    """Say which rules were broken in how many lists. `broken` has a row a list and a column a rule."""
    for number, (flag, count) in enumerate(zip(rules.rule_flags(), broken.sum(axis=0), strict=True)):
        if count:
            lists = f"{count:,} of {len(broken):,} lists" if len(broken) > 1 else "the list"
            note(f"rule {number}, {flag}, is broken in {lists}.")


def note_empty(candidates: "Candidates", ranked: "Ranked", k: int | None) -> None:
    """Say how many lists the rules left without an item, since those have no row in the output."""
    import numpy as np

    if not ranked.broken.shape[1] or k == 0:
        return
    offsets = candidates.scored.offsets
    seen = [] if candidates.seen is None else np.sort(candidates.seen)
    has_unseen = np.diff(offsets) > np.diff(np.searchsorted(seen, offsets))
    if count := int((has_unseen & (np.diff(ranked.offsets) == 0)).sum()):
        lists = f"{count:,} of {len(has_unseen):,} lists" if len(has_unseen) > 1 else "the list"
        note(f"the rules left {lists} empty.")

"""The flags that say how to rank, in groups that commands share."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import seqdiv
from seqdiv.cli import flags
from seqdiv.cli.inputs import InputFlags
from seqdiv.cli.parsing import parse_continuation, parse_ids, parse_method, parse_pair
from seqdiv.cli.rule_flags import RuleFlags

if TYPE_CHECKING:
    from seqdiv.core.options import Options
    from seqdiv.tables.candidates import Candidates

Continuation = Annotated[
    str | None,
    flags.scale(
        "--continuation",
        metavar="RANGE",
        help="How scores become the chance of reading on: small, medium, large, full, LOW,HIGH, "
        "given, or a model.json from 'seqdiv fit'. Default: full; medium for aspects or a window.",
    ),
]
ScoreRange = Annotated[
    str | None,
    flags.scale("--score-range", metavar="LOW,HIGH", help="The scores' scale. Default: each list's own."),
]
LowerIsBetter = Annotated[
    bool | None,
    flags.scale(
        "--lower-is-better/--higher-is-better",
        help="Whether the scores are distances or ranks. Default: higher is better.",
    ),
]
Objective = Annotated[
    str | None,
    flags.goal(
        "--objective",
        metavar="NAME",
        help="sum, coverage, novelty, distinct or shares. Default: distinct for text, "
        "coverage for aspects, else sum.",
    ),
]
Model = Annotated[
    Path | None, flags.goal("--model", metavar="FILE", help="Rank with a model from 'seqdiv fit-ranker'.")
]
Method = Annotated[
    str,
    flags.method(
        metavar="NAME",
        help="auto, greedy, b3i, b4i, b3i-h, b4i-h, best-tau, matching, exact, mmr, msd, dpp, dum, explore, "
        "random, relevance, or your own as module:function.",
    ),
]
Diversity = Annotated[
    float | None, Option(metavar="0..1", help="0 is score order; 1 ignores the scores. Default: 0.5.")
]
Tau = Annotated[int | None, flags.method(metavar="N", help="best-tau: how many opening items to search for.")]
Shortlist = Annotated[
    int | None, flags.method(metavar="N", help="best-tau: search the greedy order's first N.")
]
ListSize = Annotated[int | None, flags.method(metavar="N", help="explore: the items shown in a round.")]
Steps = Annotated[int | None, flags.method(metavar="N", help="explore: the expected rounds; 5, 10 or 20.")]
Alpha = Annotated[float | None, flags.method(metavar="X", help="explore: the copula's parameter.")]
Adaptation = Annotated[str | None, flags.method(metavar="NAME", help="explore: accepted or lists.")]

OWN_FLAGS = {"best-tau": ("tau", "shortlist"), "explore": ("list_size", "steps", "alpha", "adaptation")}
"""The flags that only one method takes."""


class OptionFlags:
    """A group of flags. A field that is named like an option is passed on to `Options`."""

    def arguments(self) -> dict[str, Any]:
        """The group's part of the arguments of `Options.checked`."""
        from seqdiv.core.options import Options

        return {name: value for name, value in vars(self).items() if name in Options._fields}


@dataclass(frozen=True)
class ScaleFlags(OptionFlags):
    """How scores become the chance of reading on."""

    continuation: Continuation = None
    score_range: ScoreRange = None
    lower_is_better: LowerIsBetter = None

    def paths(self) -> list[str | Path | None]:
        """The files that may be read, for `protect_inputs`."""
        return [self.continuation]

    def arguments(self) -> dict[str, Any]:
        return super().arguments() | {
            "continuation": None if self.continuation is None else parse_continuation(self.continuation),
            "score_range": parse_pair(self.score_range, "--score-range"),
        }


@dataclass(frozen=True)
class _AimFlags(OptionFlags):
    k: flags.K = None
    objective: Objective = None
    window: flags.Window = None


@dataclass(frozen=True)
class GoalFlags(RuleFlags, _AimFlags):
    """What a good list is: its length, its objective and its rules."""

    def arguments(self) -> dict[str, Any]:
        return super().arguments() | {"rules": self.rules(self.k)}


@dataclass(frozen=True)
class MethodFlags(OptionFlags):
    """How to search for it."""

    method: Method = "auto"
    diversity: Diversity = None
    model: Model = None
    tau: Tau = None
    shortlist: Shortlist = None
    list_size: ListSize = None
    steps: Steps = None
    alpha: Alpha = None
    adaptation: Adaptation = None
    seed: flags.Seed = 0

    def arguments(self) -> dict[str, Any]:
        best_tau = {name: getattr(self, name) for name in OWN_FLAGS["best-tau"]}
        explore = {name: getattr(self, name) for name in OWN_FLAGS["explore"]}
        model = None if self.model is None else seqdiv.RankerModel.load(self.model)
        return super().arguments() | {"method": parse_method(self.method, best_tau, explore), "model": model}


def options_from(*groups: OptionFlags, **others: Any) -> "Options":
    """Check the flags of some groups, and `others` of the arguments of `Options.checked`."""
    from seqdiv.core.options import Options

    arguments = {name: value for group in groups for name, value in group.arguments().items()}
    return Options.checked(**arguments | others)


Pinned = Annotated[list[str] | None, flags.page(metavar="IDS", help="Ids that open each list, such as a,b.")]
Seen = Annotated[
    list[str] | None, flags.page(metavar="IDS", help="Ids shown before, oldest first: counted, not returned.")
]
SeenFile = Annotated[
    list[str] | None, flags.page(metavar="FILE", help="An earlier page; repeat for each, oldest first.")
]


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
        from seqdiv.tables.ids.pinned_seen import with_pinned_and_seen

        pages = [inputs.table(name, [candidates.id_column]) for name in self.seen_file or []]
        pinned, seen = as_keys(parse_ids(self.pinned), "--pinned"), as_keys(parse_ids(self.seen), "--seen")
        return with_pinned_and_seen(candidates, pinned=[pinned], seen=[*pages, seen])

"""`seqdiv compare`."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from seqdiv.cli import flags, studies
from seqdiv.cli.inputs import InputFlags
from seqdiv.cli.label_flags import LabelFlags, label_flag
from seqdiv.cli.option_flags import OWN_FLAGS, GoalFlags, MethodFlags, PageFlags, ScaleFlags, options_from
from seqdiv.cli.outputs import protect_inputs
from seqdiv.errors import InputError, recorded_warnings

if TYPE_CHECKING:
    from seqdiv.comparison.setting import Setting

MaxLoss = Annotated[
    str, label_flag(metavar="SHARE", help="Without subtopics: the loss of nDCG to accept, as 2% or 0.02.")
]
Count = Annotated[
    list[str] | None,
    flags.writing(metavar="COLUMN", help="Also count this column's different values in the top k."),
]
Brief = Annotated[bool, Option("--brief", help="Only the advice, without the slower research tables.")]


@dataclass(frozen=True)
class PageGoalFlags(GoalFlags):
    k: Annotated[int | None, Option("-k", metavar="N", help="The length of a page. Default: 10.")] = None


@dataclass(frozen=True)
class ContenderFlags(MethodFlags):
    """The flags of `rank`, with any number of methods. `--diversity` and `--model` are for the first."""

    method: studies.Methods = None  # type: ignore[assignment]

    def settings(self, objective: str | None) -> list["Setting"]:
        from seqdiv.comparison.setting import Setting

        names = self.method or ["auto"]
        settings: list[Setting] = []
        for name in names:
            # A method's own flags are hidden from the others, unless it is absent, which is an error.
            hidden = [
                flag for owner in OWN_FLAGS if owner != name and owner in names for flag in OWN_FLAGS[owner]
            ]
            typed: dict[str, Any] = vars(self) | dict.fromkeys(hidden) | {"method": name}
            own = MethodFlags(**typed).arguments()
            setting = Setting(own["method"], name=name if callable(own["method"]) else "")
            settings.append(
                setting if settings else setting.as_the_users(self.diversity, own["model"], objective)
            )
        return settings


def command(
    *,
    goal: PageGoalFlags,
    judged_by: LabelFlags,
    max_loss: MaxLoss = "2%",
    count: Count = None,
    brief: Brief = False,
    output: studies.Output = None,
    report: studies.Report = None,
    inputs: InputFlags,
    scale: ScaleFlags,
    page: PageFlags,
    search: ContenderFlags,
    every: studies.Every = 1,
    threads: flags.Threads = None,
) -> None:
    """Find out whether diversifying helps on your lists, and which setting to use.

    \b
      seqdiv compare hits.csv -k 10 --brief
      seqdiv compare hits.run --items docs.jsonl --labels qrels.txt --brief
      seqdiv compare feeds.csv --labels clicks.csv --report advice.html

    FILE is as for 'seqdiv rank'. With --labels, a few settings and a ranker fitted to the labels are tried,
    and one is recommended; your --method and --diversity stay unless another proves better. Below the
    advice, every method is judged on whole lists, or their top -k, by the paper's model of a reader.
    """
    from seqdiv.cli.advised_command import recipe
    from seqdiv.comparison.request import Request
    from seqdiv.comparison.study import study_table

    read = [*inputs.paths(), *scale.paths(), *page.paths(), judged_by.labels, search.model]
    protect_inputs([output, report], read)
    effort = studies.plan(output, report, every, threads, research=not brief)
    options = options_from(goal, scale, seed=search.seed)
    with recorded_warnings() as warnings:
        request = Request(
            options,
            search.settings(options.objective),
            scale.continuation and Path(scale.continuation).name,
            judged_by.table(inputs),
            judged_by.columns(),
            _share(max_loss),
            count or (),
        )
        study = study_table(page.marked(inputs.candidates(options), inputs), request, effort, warnings)
    assert study.recommendation is not None
    advised = recipe(study.recommendation, inputs, judged_by, goal, scale, page, search.seed, search.model)
    studies.present(study, output, report, advised)


def _share(max_loss: str) -> float:
    text = max_loss.strip()
    with suppress(ValueError):
        share = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        # A bare 1 is more likely meant as 1% than as all of it.
        if 0 <= share < 1 or text == "100%":
            return share
    raise InputError(f"--max-loss {text!r} is not a share below 1. Write two percent as 2% or 0.02.")

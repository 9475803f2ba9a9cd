"""The commands and the Python call that rank as `compare` advises."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

from seqdiv.cli.flags import as_flag, shell_word
from seqdiv.cli.inputs import InputFlags
from seqdiv.cli.label_flags import LabelFlags
from seqdiv.cli.option_flags import GoalFlags, PageFlags, ScaleFlags
from seqdiv.cli.parsing import parse_ids
from seqdiv.cli.rule_flags import RuleFlags
from seqdiv.comparison.advice.recommendation import Recommendation
from seqdiv.comparison.report.python_call import Code, Recipe, advised_arguments, fit_call, python_call
from seqdiv.comparison.report.wording import printable


def recipe(
    found: Recommendation,
    inputs: InputFlags,
    judged_by: LabelFlags,
    goal: GoalFlags,
    scale: ScaleFlags,
    page: PageFlags,
    seed: int,
    own_model: Path | None,
) -> Recipe:
    """Both repeat all that the user said of the lists, with the advised setting in place of their own."""
    setting = found.advised.setting
    advised = advised_arguments(found) | ({"seed": seed} if seed and setting.draws > 1 else {})
    shared = _given(goal, but=("k", "objective", *(field.name for field in fields(RuleFlags))))

    flags: dict[str, Any] = _given(inputs) | advised | shared | _given(scale) | _given(page)
    if "method" in flags:
        flags["method"] = setting.method_name
        flags |= _given(setting.method) if is_dataclass(setting.method) and not setting.name else {}
    commands = []
    if setting.is_fitted:
        flags["model"] = "new-ranker.json" if own_model and own_model.name == "ranker.json" else "ranker.json"
        for_the_fit = _given(inputs) | _given(judged_by) | _given(scale) | _given(page, but=("pinned",))
        commands.append(_command("fit-ranker", for_the_fit | {"k": found.shared.k, "output": flags["model"]}))
    elif setting.model:
        flags["model"] = own_model
    commands.append(_command("rank", flags, *goal.rule_flags()))

    files: dict[str, Any] = {"frame": inputs.file, "items": inputs.items, "embeddings": inputs.embeddings}
    files |= {"seen": page.seen_file and " and ".join(page.seen_file)}
    files = {name: path for name, path in files.items() if path}
    lines = [f"# {name}: the content of {printable(path)}" for name, path in files.items()]
    arguments = {name: Code(name) for name in files if name != "frame"} | _given(inputs.columns())
    arguments |= {
        name: value
        for name, value in (goal.arguments() | scale.arguments()).items()
        if value not in (None, []) and name not in ("k", "objective")
    }
    arguments |= {name: parse_ids(ids) for name, ids in _given(page, but=("seen_file",)).items()}
    lines += fit_call(found, arguments, judged_by.columns(), judged_by.labels)
    arguments = advised | arguments
    if callable(arguments.get("continuation")):
        arguments["continuation"] = Code(f"seqdiv.ContinuationModel.load({scale.continuation!r})")
    if setting.model and not setting.is_fitted:
        arguments["model"] = Code(f"seqdiv.RankerModel.load({str(own_model)!r})")
    if setting.name:
        lines.append(f"import {setting.name.partition(':')[0]}")
        arguments["method"] = Code(setting.name.replace(":", "."))
    return Recipe("\n".join([*lines, python_call(arguments)]), "\n".join(commands))


def _command(name: str, flags: dict[str, Any], *more: str) -> str:
    file = flags["file"]
    file = f"./{file}" if file.startswith("-") and file != "-" else file
    others = {flag: value for flag, value in flags.items() if flag != "file"}
    return " ".join(["seqdiv", name, shell_word(file), *_spelled(others), *more])


def _given(group: Any, but: tuple[str, ...] = ()) -> dict[str, Any]:
    """The fields of a dataclass that are not at their defaults."""
    values = {
        field.name: getattr(group, field.name)
        for field in fields(group)
        if getattr(group, field.name) != field.default
    }
    return {name: value for name, value in values.items() if name not in but and value not in ([], ())}


def _spelled(flags: dict[str, Any]) -> Iterator[str]:
    for name, value in flags.items():
        if isinstance(value, bool):
            yield as_flag(name if value else f"no_{name}")
        else:
            yield from (
                as_flag(name, str(one)) for one in (value if isinstance(value, list | tuple) else [value])
            )

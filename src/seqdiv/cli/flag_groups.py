"""Let commands share flags as one object, and show the flags in sections.

A command writes `inputs: InputFlags`, where that is a dataclass whose fields are declared like Typer's
parameters. Typer sees the fields, and the command gets an instance.
"""

import inspect
import re
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any

from typer import Context
from typer.core import TyperCommand

from seqdiv.cli.flags import HEADINGS, OUR_FLAGS

FlagOrder = tuple[str, ...]
"""A field of this type is no flag. It gets the name of each flag that was typed, in order."""


class CommandWithOrder(TyperCommand):
    """Remembers the `FlagOrder`, answers another tool's name for a flag with ours, and groups the help."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [*map(_argument_name, self._arguments()), "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {
            "Arguments": [(_argument_name(one), one.help or "") for one in self._arguments()],
            "Options": [],
        }
        for flag in self.get_params(ctx):
            if flag.param_type_name == "option" and (record := flag.get_help_record(ctx)):
                heading = "Other" if "--help" in flag.opts else getattr(flag, "rich_help_panel", None)
                # Typer names the type of a value that has no name, as in <str>.
                names = re.sub(r"<[^>]*>", "VALUE", record[0])
                text = re.sub(r"\s*\[default: (.*)\]$", r" Default: \1.", record[1])
                sections.setdefault(heading or "Options", []).append((names, text))
        last = [*HEADINGS, "Other"]
        for heading in sorted(sections, key=lambda name: last.index(name) if name in last else -1):
            if sections[heading]:
                with formatter.section(heading):
                    formatter.write_dl(sections[heading], col_max=24)

    def _arguments(self) -> list[Any]:
        return [one for one in self.params if one.param_type_name == "argument"]

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            *_, typed = self.make_parser(ctx).parse_args(args=list(args))
        except Exception as error:  # Typer does not export the error for an unknown flag
            unknown = getattr(error, "option_name", "")
            ours, detail = OUR_FLAGS.get(unknown.lstrip("-").replace("_", "-"), ("", ""))
            if any(ours in flag.opts for flag in self.params):
                ctx.fail(f"No such option: {unknown}. Use {ours}{detail}.")
            raise
        ctx.meta[__name__] = tuple(flag.name for flag in typed)
        return super().parse_args(ctx, args)


def _argument_name(argument: Any) -> str:
    return argument.metavar or argument.name.upper()


def with_flag_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap a command, as `app` does with each. Register the result as a `CommandWithOrder`."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: one.annotation for name, one in own.items() if is_dataclass(one.annotation)
    }
    parameters = [
        flag.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, one in own.items()
        for flag in (inspect.signature(groups[name]).parameters.values() if name in groups else [one])
        if flag.annotation != FlagOrder
    ]
    parameters.append(inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=Context))

    @wraps(command)
    def run(context: Context, **values: Any) -> None:
        def value_of(field: Any) -> Any:
            return context.meta[__name__] if field.type == FlagOrder else values.pop(field.name)

        gathered = {
            name: group(**{field.name: value_of(field) for field in fields(group)})
            for name, group in groups.items()
        }
        command(**values, **gathered)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {flag.name: flag.annotation for flag in parameters}
    return run

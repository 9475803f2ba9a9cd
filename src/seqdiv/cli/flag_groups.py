"""Let commands share flags as one object.

A command writes `inputs: InputFlags`, where that is a dataclass whose fields are declared like Typer's
parameters. Typer sees the fields, and the command gets an instance.
"""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any

from typer import Context
from typer.core import TyperCommand

from seqdiv.cli.flags import OUR_FLAGS

FlagOrder = tuple[str, ...]
"""A field of this type is no flag. It gets the name of each flag that was typed, in order."""


class CommandWithOrder(TyperCommand):
    """Remembers the `FlagOrder`, and answers another tool's name for a flag with ours."""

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

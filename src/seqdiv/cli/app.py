"""Put the subcommands together. Each is a module with a function `command`, whose docstring is its help."""

import re
import signal
import sys
from typing import Annotated

import typer

import seqdiv
from seqdiv.cli import compare, evaluate, fit, fit_ranker, rank, reproduce, serve
from seqdiv.cli.failures import reporting_failures
from seqdiv.cli.flag_groups import CommandWithOrder, with_flag_groups

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for module in (rank, evaluate, compare, fit_ranker, fit, reproduce, serve):
    name = module.__name__.rpartition(".")[2].replace("_", "-")
    summary = (module.command.__doc__ or "").partition("\n")[0]
    register = app.command(name, cls=CommandWithOrder, short_help=summary)
    register(reporting_failures(with_flag_groups(module.command)))


@app.command("warm-up", hidden=True, cls=CommandWithOrder)
@reporting_failures
def _warm_up(
    methods: Annotated[
        list[str] | None, typer.Argument(metavar="[METHOD]...", help="Methods to check the names of, or all.")
    ] = None,
) -> None:
    """Return at once: seqdiv needs no warming up. Scripts that call this keep working."""
    for method in methods or ["auto"]:
        seqdiv.warm_up(method)
    print("Ready.")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"seqdiv {version('seqdiv')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Order search results and recommendations so that the part a reader sees is relevant and varied."""


def main() -> None:
    """Run the command line."""
    # Leaving by an exception lets a half-written file be removed.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    arguments = sys.argv[1:]
    if sys.platform == "win32":  # cmd.exe leaves single quotes in, as in --group '' and 'genre_*'
        arguments = [re.sub(r"(?s)^'(.*)'$", r"\1", argument) for argument in arguments]
    # On Windows, Typer would expand a pattern of files or of columns even where it was quoted.
    app(arguments, prog_name="seqdiv", windows_expand_args=False)

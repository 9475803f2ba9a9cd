"""Put the subcommands together. Each is a module with a function `command`, whose docstring is its help."""

import signal
import sys
from typing import Annotated

import typer

from seqdiv.cli import compare, evaluate, fit, rank, reproduce, warm_up
from seqdiv.cli.failures import reporting_failures
from seqdiv.cli.flag_groups import CommandWithOrder, with_flag_groups

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for module in (rank, evaluate, compare, fit, reproduce, warm_up):
    name = module.__name__.rpartition(".")[2].replace("_", "-")
    app.command(name, cls=CommandWithOrder)(reporting_failures(with_flag_groups(module.command)))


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
    app(prog_name="seqdiv")

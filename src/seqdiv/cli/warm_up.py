"""`seqdiv warm-up`."""

from typing import Annotated

from typer import Argument

import seqdiv

Methods = Annotated[
    list[str] | None, Argument(metavar="[METHOD]...", help="Methods to check the names of, or all.")
]


def command(methods: Methods = None) -> None:
    """Return at once: seqdiv needs no warming up. Scripts that call this keep working."""
    for method in methods or ["auto"]:
        seqdiv.warm_up(method)
    print("Ready.")

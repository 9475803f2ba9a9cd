"""`seqdiv warm-up`."""

import time
from typing import Annotated

from typer import Argument

import seqdiv
from seqdiv.cli.terminal import progress

Methods = Annotated[
    list[str] | None, Argument(metavar="[METHOD]...", help="The methods to prepare, or all. Default: auto.")
]


def command(methods: Methods = None) -> None:
    """Compile now, so that no later run waits for that."""
    start = time.perf_counter()
    with progress("Loading the kernels"):
        for method in methods or ["auto"]:
            seqdiv.warm_up(method)
    print(f"Ready after {time.perf_counter() - start:.1f} s.")

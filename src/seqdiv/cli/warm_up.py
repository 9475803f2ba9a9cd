"""`seqdiv warm-up`."""

import time

import seqdiv
from seqdiv.cli.terminal import progress


def command() -> None:
    """Compile and cache the kernels now, so that no later run waits for that."""
    start = time.perf_counter()
    with progress("Loading the kernels"):
        seqdiv.warm_up()
    print(f"Ready after {time.perf_counter() - start:.1f} s.")

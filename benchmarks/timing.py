"""Interleaved timing, memory, and tables of the results."""

import ctypes
import math
import re
import statistics
import time
from pathlib import Path


def interleaved(calls, seconds=1.0, least=3, warm=True, turn=1):
    """The median time of each call. They take turns, so that a busy spell slows them all alike.

    A `turn` of several calls keeps one from paying for the caches that the one before it has emptied.
    """
    for call in calls.values() if warm else ():
        call()
    times = {name: [] for name in calls}
    end, rounds = time.perf_counter() + seconds, 0
    while rounds < least or time.perf_counter() < end:
        rounds += 1
        for name, call in calls.items():
            for _ in range(turn):
                start = time.perf_counter()
                call()
                times[name].append(time.perf_counter() - start)
    return {name: statistics.median(values) for name, values in times.items()}


def peak_megabytes(reset=False):
    """This process's highest resident memory, on Linux. `reset` starts again from what it holds now."""
    if reset:
        Path("/proc/self/clear_refs").write_text("5")
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024 / 1e6


def use_one_heap():
    """Call first: a thread's own heap keeps freed memory, whose reuse `extra_megabytes` would miss."""
    arena_max = -8
    ctypes.CDLL(None).mallopt(arena_max, 1)


def extra_megabytes(call):
    """The most memory that a call holds at once, the engine's included. Needs Linux with glibc."""
    # Freed memory must go back to the system first, from every heap, or the call would reuse it unseen.
    libc, trim_threshold = ctypes.CDLL(None), -1
    libc.mallopt(trim_threshold, 0)
    call()
    libc.malloc_trim(0)
    before = peak_megabytes(reset=True)
    call()
    extra = peak_megabytes() - before
    libc.mallopt(trim_threshold, 64 * 2**20)  # later timings should not pay for trimming
    return extra


def duration(seconds):
    for unit, size in ("s", 1), ("ms", 1e-3):
        if seconds >= size:
            return f"{figure(seconds / size, 3)} {unit}"
    return f"{figure(seconds / 1e-6, 3)} µs"


def figure(value, digits=2):
    """A number with about that many significant digits, and never an exponent."""
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    return f"{value:,.{decimals}f}"


def heading(title, *columns):
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)

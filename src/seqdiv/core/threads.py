"""Run the engine so that it can be stopped.

Python handles Ctrl-C only between bytecodes, so long work goes to other threads while the caller waits.
The threads last for one call, so a forked child misses none of them.
"""

import math
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from itertools import pairwise
from queue import Empty, SimpleQueue

import numpy as np

from seqdiv._engine import Signal
from seqdiv.checks import Ints

Job = Callable[[Signal], int]
"""Takes the signal that asks it to stop, and returns how many lists it has finished."""

# Work is counted in distances, each weighted by its multiplications.
SHORT_WORK = 1e9  # under a second at worst, so Ctrl-C can wait
_SHORT_JOB = 5e6  # not worth a thread
_MOST_ROWS_A_JOB = 2**16

_NEVER = Signal()
_deadline = ContextVar("deadline", default=math.inf)


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Within the block, long work in the engine stops after `seconds` and raises `TimeoutError`.

    Short work, which takes a tenth of a second at worst, runs to its end.
    """
    token = _deadline.set(min(_deadline.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def _time_left() -> float:
    left = _deadline.get() - time.monotonic()
    if left <= 0:
        raise TimeoutError("The ranking did not finish by its deadline.")
    return left


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_lists(
    run_part: Callable[[int, int, Signal], None],
    offsets: Ints,
    work: float,
    threads: int | None = None,
    progress: Callable[[int], object] | None = None,
) -> None:
    """Call `run_part(first, last, signal)` for spans that cover all lists. `work` is that of one list."""
    count = len(offsets) - 1

    def job(first: int, last: int, signal: Signal) -> int:
        run_part(first, last, signal)
        return last - first

    unstoppable = SHORT_WORK if _time_left() == math.inf else SHORT_WORK / 10
    if work * count < (unstoppable if count == 1 else _SHORT_JOB):
        job(0, count, _NEVER)
        if progress:
            progress(count)
        return
    threads, rows = threads or usable_cores(), int(offsets[-1])
    # Several jobs a thread even out the load, and small ones bound the memory.
    cuts = np.searchsorted(offsets, np.arange(0, rows + 1, min(_MOST_ROWS_A_JOB, 1 + rows // (16 * threads))))
    spans = pairwise(np.unique(np.append(cuts, count)).tolist())
    run_jobs([partial(job, first, last) for first, last in spans], threads, progress)


def run_jobs(jobs: Sequence[Job], threads: int, progress: Callable[[int], object] | None = None) -> None:
    """Run all jobs, or raise the first error once the others have stopped."""
    signal, waiting = Signal(), list(reversed(jobs))
    results: SimpleQueue[int | BaseException] = SimpleQueue()

    def work() -> None:
        while True:
            try:
                job = waiting.pop()
            except IndexError:
                return
            try:
                results.put(job(signal))
            except BaseException as error:
                results.put(error)

    workers = [threading.Thread(target=work, name="seqdiv") for _ in range(min(threads, len(jobs)))]
    try:
        for worker in workers:
            worker.start()
        finished = 0
        while finished < len(jobs):
            try:  # Windows cannot interrupt a wait, so it is kept short
                result = results.get(timeout=min(0.2, _time_left()))
            except Empty:
                continue
            if isinstance(result, BaseException):
                raise result
            finished += 1
            if progress:
                progress(result)
    finally:
        waiting.clear()
        signal.cancel()
        for worker in workers:
            if worker.is_alive():
                worker.join()

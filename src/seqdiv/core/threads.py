"""Run kernels so that they can be stopped.

Python handles Ctrl-C only between bytecodes, so long work goes to other threads while the caller waits.
The threads last for one call, which keeps forking safe.
"""

import os
import threading
import time
from collections.abc import Callable, Sequence
from queue import Empty, SimpleQueue

import numpy as np

from seqdiv.scratch import Flag

Job = Callable[[Flag], int]
"""Takes the flag that asks it to stop, and returns how many lists it has finished."""

NEVER = np.zeros(1, np.uint8)
"""The flag for work that is too short to need stopping."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_jobs(
    jobs: Sequence[Job],
    threads: int,
    progress: Callable[[int], object] | None = None,
    time_limit: float | None = None,
) -> None:
    """Run all jobs, or raise the first error once the others have stopped. `time_limit` sets their flag."""
    cancelled, waiting = np.zeros(1, np.uint8), list(reversed(jobs))
    results: SimpleQueue[int | BaseException] = SimpleQueue()

    def work() -> None:
        while True:
            try:
                job = waiting.pop()
            except IndexError:
                return
            try:
                results.put(job(cancelled))
            except BaseException as error:
                results.put(error)

    workers = [threading.Thread(target=work, name="seqdiv") for _ in range(min(threads, len(jobs)))]
    deadline = time.monotonic() + (np.inf if time_limit is None else time_limit)
    try:
        for worker in workers:
            worker.start()
        finished = 0
        while finished < len(jobs):
            left = deadline - time.monotonic()
            if left <= 0:
                cancelled[0] = 1
            try:  # Windows cannot interrupt a wait, so it is kept short
                result = results.get(timeout=left if 0 < left < 0.2 else 0.2)
            except Empty:
                continue
            if isinstance(result, BaseException):
                raise result
            finished += 1
            if progress:
                progress(result)
    finally:
        waiting.clear()
        cancelled[0] = 1
        for worker in workers:
            if worker.is_alive():
                worker.join()

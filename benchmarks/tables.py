"""`seqdiv rank` on Parquet files, against Polars reading them and writing each user's top 10 by score.

Each time is that of a whole process. The targets, at 10 million rows: at most 2.5 times Polars, under
3 GB, and time and memory that grow no faster than the rows.
"""

import argparse
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

from benchmarks.candidates import CANDIDATES, write_candidates

# Which of these is faster depends on the data, so the faster one counts.
TOP_TEN = [
    "frame.filter(pl.col('score').rank('ordinal', descending=True).over('user') <= 10)",
    "frame.group_by('user').agg(pl.all().top_k_by('score', 10)).explode(pl.exclude('user'))",
]


def measure(*arguments: object) -> tuple[float, float]:
    """The seconds and the peak gigabytes of a Python process."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    errors = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(errors.decode())
    return time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def polars_seconds(source: Path, target: Path) -> float:
    script = "import sys, polars as pl; frame = pl.read_parquet(sys.argv[1]); {}.write_parquet(sys.argv[2])"
    return min(measure("-c", script.format(query), source, target)[0] for query in TOP_TEN)


def print_scaling(lists: int = 1000) -> None:
    """`rank_table` on the kinds that are scaled within each list, on one thread and on all cores."""
    import numpy as np
    import polars as pl

    import seqdiv

    random, rows = np.random.default_rng(0), lists * CANDIDATES
    words = np.array([f"word{number}" for number in range(5000)])
    frame = pl.DataFrame(
        {
            "user": np.repeat(np.arange(lists), CANDIDATES),
            "score": random.random(rows),
            "text": pl.Series([" ".join(row) for row in random.choice(words, (5000, 50))]).gather(
                random.integers(5000, size=rows)
            ),
            "aspects": random.normal(size=(rows, 5)),
            "vector": random.normal(size=(rows, 64)).astype(np.float32),
            "genres": random.choice(words[:20], rows),
        }
    )
    kinds = {
        "text": {"text": "text"},
        "aspects": {"aspects": "aspects"},
        "a mix": {"embedding": "vector", "categories": "genres"},
    }
    print(f"| {lists:,} lists of | one thread, s | all cores, s | times as fast |\n|---|---|---|---|")
    for kind, names in kinds.items():
        one, every = (
            min(
                timeit.repeat(
                    partial(seqdiv.rank_table, frame, 10, threads=threads, **names), number=1, repeat=3
                )
            )
            for threads in (1, None)
        )
        print(f"| {kind} | {one:.2f} | {every:.2f} | {one / every:.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=100_000)
    parser.add_argument("--threads", action="store_true", help="compare one thread with all cores instead")
    arguments = parser.parse_args()
    if arguments.threads:
        print_scaling()
        return
    users = arguments.users

    print(
        "| categories as | rows | Polars, s | seqdiv, s | times Polars | peak GB |\n|---|---|---|---|---|---|"
    )
    growth = []
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.parquet"), Path(folder, "out.parquet")
        for kind in ("lists", "text"):
            results = []
            for count in (users // 10, users):
                # In its own process, because a child's peak memory starts from its parent's.
                writer = multiprocessing.Process(
                    target=write_candidates, args=(source, count, kind == "text")
                )
                writer.start()
                writer.join()
                floor = polars_seconds(source, target)
                seconds, peak = measure("-m", "seqdiv.cli", "rank", source, "-k", 10, "-o", target)
                results.append((seconds, peak))
                cells = f"{count * CANDIDATES:,} | {floor:.2f} | {seconds:.2f} | {seconds / floor:.1f}"
                print(f"| {kind} | {cells} | {peak:.2f} |", flush=True)
            time_ratio, memory_ratio = (large / small for small, large in zip(*results, strict=True))
            growth.append(f"{kind}: {time_ratio:.1f} times the time and {memory_ratio:.1f} times the memory")
    print("\nWith ten times the rows:", *growth, sep="\n- ")


if __name__ == "__main__":
    main()

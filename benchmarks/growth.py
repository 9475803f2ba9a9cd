"""How time and memory grow with the number of items, at k = 10."""

from functools import partial

import numpy as np

import seqdiv
from benchmarks import data
from benchmarks.peers import CONTESTS
from benchmarks.timing import duration, extra_megabytes, figure, heading, interleaved, row, use_one_heap

SIZES = (1000, 10_000, 100_000, 1_000_000)


def main():
    use_one_heap()
    rng = np.random.default_rng(0)
    scores, vectors = rng.random(SIZES[-1]), data.clustered(rng, SIZES[-1], 384)

    def calls(n):
        return {
            name: partial(seqdiv.rank, scores[:n], vectors[:n], 10, **options)
            for name, (options, _) in CONTESTS.items()
        }

    heading("Time: 384 dimensions, k = 10", "items", "one NumPy pass", *CONTESTS)
    for n in SIZES:
        times = interleaved({"pass": partial(np.dot, vectors[:n], vectors[0])} | calls(n), turn=3)
        row(f"{n:,}", *map(duration, times.values()))
    heading("Megabytes beyond the input", "items", "the input itself", *CONTESTS)
    for n in SIZES[1:]:
        row(
            f"{n:,}",
            figure(vectors[:n].nbytes / 1e6),
            *(f"{extra_megabytes(c):.1f}" for c in calls(n).values()),
        )


if __name__ == "__main__":
    main()

"""How good the orders are: `auto` against the reference figures, and the gaps that `certify` proves."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

import seqdiv
from benchmarks import data
from benchmarks.timing import duration, heading, row


def proven_gap(regime, one):
    scores, items, score_range = one
    start = time.perf_counter()
    proof = seqdiv.certify(
        scores, items, tolerance=0.01, time_limit=1, continuation=regime, score_range=score_range
    )
    return proof.gap, time.perf_counter() - start


def main():
    seqdiv.warm_up("all")
    reference = json.loads((data.folder().parent / "reference.json").read_text())
    columns = ("mean value", "of the best known", "over greedy", "over the best tuned baseline")
    heading("`auto`, every item ranked", "data set", "range", *columns)
    for name, regimes in reference.items():
        lists = data.reference_lists(name, data.folder())
        for regime, known in regimes.items():
            value = np.mean(
                [seqdiv.rank(s, i, continuation=regime, score_range=r).value for s, i, r in lists]
            )
            gains = (f"{value / known[rival] - 1:+.1%}" for rival in ("greedy", "finely_tuned_baseline"))
            row(name, regime, f"{value:.4g}", f"{value / known['best_known']:.2%}", *gains)

    columns = ("users within 1%", "median gap", "largest gap", "median time")
    heading("`certify` on Coat: tolerance 1%, one second a user, two users at a time", "range", *columns)
    lists = data.reference_lists("coat", data.folder())
    for regime, target in {"small": 100, "medium": 90, "large": 0, "full": 0}.items():
        with ThreadPoolExecutor(2) as pool:
            gaps, times = np.transpose(list(pool.map(partial(proven_gap, regime), lists)))
        share = 100 * np.mean(gaps <= 0.01)
        row(
            regime,
            f"{share:.0f}%" + f" (misses {target}%)" * int(share < target),
            f"{np.median(gaps):.1%}",
            f"{gaps.max():.1%}",
            duration(np.median(times)),
        )


if __name__ == "__main__":
    main()

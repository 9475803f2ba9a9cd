"""How good the orders are: `auto` against a long search and the baselines, and what `certify` proves."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

import seqdiv
from benchmarks import data, factors, long_search
from benchmarks.timing import duration, heading, row

DIVERSITIES = np.concatenate([np.geomspace(0.005, 0.09, 12), np.linspace(0.1, 1, 19)])
BASELINE_DEPTH = 200  # no reader gets further


def lists_of(name):
    """Each list's scores, their scale, and its 0/1 categories or its distances."""
    if name == "mq2008":
        return [(labels, (0, 2), distances) for labels, distances in data.mq2008(data.folder())]
    if name == "coat":
        scores, labels = data.coat(data.folder())
    else:
        scores, labels = data.movielens(data.folder(), factors.fitted(data.folder()))
        scores = scores[::20]
    return [(user, (1, 5), labels.astype(bool)) for user in scores]


def contest(regime, shakes, one):
    """The values of the long search, `auto`, `greedy`, and each baseline at each setting."""
    scores, scale, table = one
    p = np.interp(scores, scale, data.RANGES[regime])
    if table.dtype == bool:
        items, rows = seqdiv.Categories(table), lambda i: cdist(table[[i]], table, "jaccard")[0]
    else:
        items, rows = seqdiv.Distances(table), table.__getitem__
    rank = partial(seqdiv.rank, scores, items, continuation=regime, score_range=scale)
    baselines = [
        rank(BASELINE_DEPTH, method=method, diversity=diversity).value
        for method in ("mmr", "msd", "dpp")
        for diversity in DIVERSITIES
    ]
    return [long_search.best_value(p, rows, shakes), rank().value, rank(method="greedy").value, *baselines]


def against_rivals(settings):
    columns = ("mean value", "of the best known", "over greedy", "over the best tuned baseline")
    heading("`auto`, every item ranked", "data set", "range", *columns)
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        for name in settings.data:
            lists = lists_of(name)[:: settings.every]
            for regime in data.RANGES:
                values = np.array(list(pool.map(partial(contest, regime, settings.shakes), lists)))
                _, auto, greedy, *baselines = values.mean(axis=0)
                share = auto / values.max(axis=1).mean()
                gains = (f"{auto / rival - 1:+.1%}" for rival in (greedy, max(baselines)))
                row(name, regime, f"{auto:.4g}", f"{share:.2%}", *gains)


def proven_gap(regime, one):
    scores, scale, labels = one
    items, start = seqdiv.Categories(labels), time.perf_counter()
    proof = seqdiv.certify(
        scores, items, tolerance=0.01, time_limit=1, continuation=regime, score_range=scale
    )
    return proof.gap, time.perf_counter() - start


def proofs(settings):
    columns = ("users within 1%", "median gap", "largest gap", "median time")
    heading("`certify` on Coat: tolerance 1%, one second a user, two users at a time", "range", *columns)
    lists = lists_of("coat")[:: settings.every]
    for regime in data.RANGES:
        with ThreadPoolExecutor(2) as pool:
            gaps, times = np.transpose(list(pool.map(partial(proven_gap, regime), lists)))
        shares = f"{np.mean(gaps <= 0.01):.0%}", f"{np.median(gaps):.1%}", f"{gaps.max():.1%}"
        row(regime, *shares, duration(np.median(times)))


def main():
    names, parts = ["coat", "mq2008", "ml-latest-small"], {"rivals": against_rivals, "proofs": proofs}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--data", nargs="+", choices=names, default=names)
    parser.add_argument("--every", type=int, default=1, help="use every Nth list")
    parser.add_argument("--shakes", type=int, default=40, help="how long the search goes on")
    settings = parser.parse_args()
    for part in settings.parts:
        parts[part](settings)


if __name__ == "__main__":
    main()

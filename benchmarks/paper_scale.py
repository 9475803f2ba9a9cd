"""The paper's own workloads, against plain NumPy versions of its algorithms."""

import multiprocessing
import subprocess
import sys
from functools import partial

import numpy as np
from scipy.spatial.distance import cdist

import seqdiv
from benchmarks import data
from benchmarks.timing import duration, figure, heading, interleaved, peak_megabytes, row

USERS, FILMS = 6040, 3706
MEDIUM = {"continuation": "medium", "score_range": (1, 5)}
HALF = []  # the job of a worker process


def numpy_extend(p, d, order, length):
    weights, sums = p.copy(), d[order].sum(axis=0) + 1e-300
    weights[order] = -1
    while len(order) < length:
        order.append(int(np.argmax(weights * sums)))
        weights[order[-1]] = -1
        sums += d[order[-1]]
    return order


def numpy_greedy(p, d, length):
    pair = np.unravel_index(np.argmax(d * p[:, None] * p), d.shape)
    return numpy_extend(p, d, list(pair), length)


def numpy_best_four(p, d, shortlist=None):
    """Equation 7.1 for every four items, with the last three positions as one array."""
    listed = np.array(numpy_greedy(p, d, shortlist)) if shortlist else np.arange(len(p))
    q, e, same = p[listed], d[np.ix_(listed, listed)], np.eye(len(listed), dtype=bool)
    reach3 = np.outer(q, q)[:, :, None]
    reach4 = reach3 * q
    first_edge = q[:, None, None] + reach3 + reach4
    later_edges = (reach3 + reach4) * e[:, :, None] + reach4 * e
    later_edges[same[:, :, None] | same[:, None, :] | same] = -np.inf
    best, head = -1, None
    for a in range(len(q)):
        values = first_edge * e[a][:, None, None] + later_edges
        values[a], values[:, a], values[:, :, a] = -np.inf, -np.inf, -np.inf
        rest = np.unravel_index(np.argmax(values), values.shape)
        if q[a] * values[rest] > best:
            best, head = q[a] * values[rest], [a, *rest]
    return numpy_extend(p, d, list(listed[head]), len(p))


def films():
    """ml-latest-small's 610 users, repeated with a little noise, and 3,706 of its films."""
    scores, genres = data.movielens(data.folder())
    rng = np.random.default_rng(0)
    chosen = np.sort(rng.permutation(len(genres))[:FILMS])
    scores = scores[:, chosen][np.arange(USERS) % len(scores)]
    for user in scores:
        user += rng.normal(0, 0.05, FILMS)
    return scores, genres[chosen]


def all_users():
    """Runs in a process of its own, so that the peak memory is this job's."""
    scores, genres = films()
    before = peak_megabytes(reset=True)
    times = interleaved(
        {"all": partial(seqdiv.rank_many, scores, seqdiv.Categories(genres), **MEDIUM)}, 0, 1, warm=False
    )
    beyond = peak_megabytes() - before - USERS * FILMS * 8 / 1e6
    print(f"{duration(times['all'])} | {figure(beyond)} MB")


def rank_half(_):
    HALF[0]()


def main():
    scores, genres = films()
    items, d = seqdiv.Categories(genres), cdist(genres, genres, "jaccard")
    some = scores[:600:30]
    p = 0.4 + 0.05 * (np.clip(some.astype(float), 1, 5) - 1)
    calls = {
        m: partial(seqdiv.rank_many, some, items, method=m, threads=1, **MEDIUM) for m in ("greedy", "auto")
    }
    times = interleaved(calls | {"numpy": lambda: [numpy_greedy(user, d, FILMS) for user in p]})
    rows = [
        (f"`{name}`, one user's 3,706 films", times["numpy"] / len(some), times[name] / len(some))
        for name in calls
    ]
    heading("The paper's workloads, medium range, one thread", "workload", "NumPy", "seqdiv", "times faster")
    for name, plain, ours in [*rows, *best_tau_times()]:
        row(name, duration(plain), duration(ours), figure(plain / ours))

    heading("`auto` for all 6,040 users, on all cores", "time", "memory beyond input and output")
    row(subprocess.check_output([sys.executable, "-m", __spec__.name, "all"], text=True).strip())

    many = partial(seqdiv.rank_many, scores[:300], items, **MEDIUM)
    calls = {threads: partial(many, threads=threads) for threads in (1, 2)}
    half = partial(seqdiv.rank_many, scores[:150], items, threads=1, **MEDIUM)
    # Two processes share nothing, so they show what the machine's second core is worth.
    with multiprocessing.get_context("fork").Pool(2, HALF.append, (half,)) as pool:
        times = interleaved(calls | {"apart": partial(pool.map, rank_half, range(2), 1)}, least=9)
    heading(
        "`rank_many`, 300 of those users",
        "one thread",
        "two threads",
        "times faster",
        "the same for two processes",
    )
    row(
        duration(times[1]),
        duration(times[2]),
        figure(times[1] / times[2], 3),
        f"{times[1] / times['apart']:.2f}",
    )


def best_tau_times():
    ratings, features = data.coat(data.folder())
    coats = cdist(features, features, "jaccard")
    workloads = {
        "`b4i`, all queries of MQ2008": (
            "b4i",
            None,
            [(0.4 + 0.1 * labels, d) for labels, d in data.mq2008(data.folder())],
        ),
        "`b4i-h`, 10 users of Coat": (
            "b4i-h",
            100,
            [(0.4 + 0.05 * (r.astype(float) - 1), coats) for r in ratings[::29]],
        ),
    }
    for name, (method, shortlist, lists) in workloads.items():
        ready = [(p, seqdiv.Distances(d)) for p, d in lists]
        times = interleaved(
            {
                "numpy": partial(each, partial(numpy_best_four, shortlist=shortlist), lists),
                "ours": partial(
                    each,
                    partial(seqdiv.rank, method=method, continuation="given", lower_is_better=False),
                    ready,
                ),
            },
            least=2,
        )
        yield name, times["numpy"], times["ours"]


def each(function, lists):
    return [function(*arguments) for arguments in lists]


if __name__ == "__main__":
    all_users() if sys.argv[1:] == ["all"] else main()

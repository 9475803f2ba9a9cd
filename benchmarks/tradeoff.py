"""What variety costs on held-out ratings: nDCG@10 against mean pairwise distance, beside pyversity.

    python -m benchmarks.tradeoff [--plot FILE.png] [--seed N]

A fifth of each ml-latest-small user's ratings is held out, and those of 4 or more are the relevant films.
The scores come from a truncated SVD of the other ratings alone. A user's list is the 100 best films that
they have not rated there, and the distance is the cosine distance between the films' genres.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path

import ir_measures
import numpy as np
import polars as pl
import pyversity
from scipy import sparse
from scipy.sparse.linalg import svds

import seqdiv
from benchmarks import data
from benchmarks.timing import heading, row
from seqdiv.comparison.advice.choice import folds
from seqdiv.labels.intervals import paired_difference
from seqdiv.paper.datasets.readers import load
from seqdiv.paper.datasets.sources import DATASETS

K, CANDIDATES, FACTORS, LIKED, HELD_OUT = 10, 100, 20, 4, 0.2
DIVERSITIES = (0.02, *(step / 20 for step in range(1, 21)))
MORE_DISTANCE = (0.05, 0.1, 0.15, 0.2, 0.25)


@dataclass(frozen=True)
class Lists:
    """`films` and `scores` have a row for each user, best first. `liked` are held-out (user, film) pairs."""

    films: np.ndarray
    scores: np.ndarray
    genres: np.ndarray
    liked: np.ndarray


def held_out_lists(ratings, seed):
    random = np.random.default_rng(seed)
    is_held = np.concatenate([random.permutation(n) < HELD_OUT * n for n in np.bincount(ratings.raters)])
    films, scores = recommended(ratings, ~is_held)
    names = sorted({name for item in ratings.items for name in item.categories})
    genres = np.array([[name in item.categories for name in names] for item in ratings.items], np.float32)
    is_liked = is_held & (ratings.values >= LIKED)
    users, raters = np.unique(ratings.raters[is_liked], return_inverse=True)
    return Lists(films[users], scores[users], genres, np.column_stack([raters, ratings.rated[is_liked]]))


def recommended(ratings, training):
    """Each user's candidates and their scores from 0 to 1, from the `training` ratings alone."""
    cells = ratings.raters[training], ratings.rated[training]
    matrix = sparse.csr_array((ratings.values[training], cells), shape=ratings.shape)
    directions = svds(matrix, FACTORS, v0=np.ones(min(ratings.shape)))[2]
    scores = (matrix @ directions.T) @ directions
    scores[cells] = -np.inf
    films = np.argsort(-scores, axis=1, kind="stable")[:, :CANDIDATES]
    scores = np.take_along_axis(scores, films, axis=1)
    return films, (scores - scores[:, -1:]) / (scores[:, :1] - scores[:, -1:])


def measure(lists, orders):
    """Each user's mean pairwise distance, and nDCG by ir_measures."""
    shown = np.take_along_axis(lists.films, np.asarray(orders), axis=1)
    vectors = lists.genres[shown] / np.linalg.norm(lists.genres[shown], axis=2, keepdims=True)
    distances = (1 - vectors @ vectors.transpose(0, 2, 1)).sum(axis=(1, 2)) / (K * (K - 1))
    labels = [ir_measures.Qrel(str(user), str(film), 1) for user, film in lists.liked.tolist()]
    run = {
        str(user): {str(film): -float(at) for at, film in enumerate(page)}
        for user, page in enumerate(shown.tolist())
    }
    ndcg = {
        int(one.query_id): one.value for one in ir_measures.iter_calc([ir_measures.nDCG @ K], labels, run)
    }
    return np.array([distances, [ndcg[user] for user in range(len(shown))]])


def curves(lists):
    """For each method, an array of (diversity, distance or nDCG, user). Each starts at score order."""
    methods = {
        "seqdiv": lambda scores, vectors, diversity: seqdiv.rank(scores, vectors, K, diversity=diversity),
    }
    for strategy in pyversity.Strategy:
        methods[f"pyversity {strategy.value}"] = lambda scores, vectors, diversity, strategy=strategy: (
            pyversity.diversify(vectors, scores, K, strategy, diversity)
        )
    users = list(zip(lists.scores, lists.genres[lists.films], strict=True))
    plain = measure(lists, np.tile(np.arange(K), (len(users), 1)))
    return {
        name: np.array(
            [plain, *(measure(lists, [rank(*user, step).indices for user in users]) for step in DIVERSITIES)]
        )
        for name, rank in methods.items()
    }


def ndcg_at(curve, distance):
    """Each user's nDCG where the curve first reaches that mean distance, or None if it never does."""
    means = curve[:, 0].mean(axis=1)
    if means.max() < distance:
        return None
    above = int(np.argmax(means >= distance))
    weight = (distance - means[above - 1]) / (means[above] - means[above - 1])
    return (1 - weight) * curve[above - 1, 1] + weight * curve[above, 1]


def print_curves(found):
    distance, plain = found["seqdiv"][0]
    print(f"\n{len(plain)} users. Score order: nDCG@{K} {plain.mean():.3f}, distance {distance.mean():.3f}.")
    levels = [round(distance.mean() + more, 2) for more in MORE_DISTANCE]
    columns = {name: [ndcg_at(curve, level) for level in levels] for name, curve in found.items()}
    heading(f"Change in nDCG@{K} from score order, at equal mean pairwise distance", "distance", *columns)
    for level, *cells in zip(levels, *columns.values(), strict=True):
        row(
            f"{level:.2f}",
            *("not reached" if ndcg is None else f"{ndcg.mean() / plain.mean() - 1:+.1%}" for ndcg in cells),
        )

    heading("seqdiv's lead over pyversity's best strategy there", "distance", "best", "lead", "95% margin")
    for at, level in enumerate(levels):
        peers = {
            name: cells[at] for name, cells in columns.items() if name != "seqdiv" and cells[at] is not None
        }
        if peers and columns["seqdiv"][at] is not None:
            best = max(peers, key=lambda name: peers[name].mean())
            lead, margin = paired_difference(columns["seqdiv"][at], peers[best])
            row(f"{level:.2f}", best, f"{lead / plain.mean():+.1%}", f"{margin / plain.mean():.1%}")


def print_advice(lists, plain, seed):
    """Follow `compare`'s advice from four fifths of the users for the other fifth."""
    count = len(lists.films)
    frame = pl.DataFrame(
        {
            "user": np.repeat(np.arange(count), CANDIDATES),
            "id": lists.films.ravel(),
            "score": lists.scores.ravel(),
            "place": np.tile(np.arange(CANDIDATES), count),
        }
    )
    films = {"items": pl.DataFrame({"id": np.arange(len(lists.genres))}), "embeddings": lists.genres}
    labels = pl.DataFrame(lists.liked, schema=["user", "id"], orient="row")
    heading("The advice, on users who had no part in it", "largest loss", "distance", "nDCG", "95% margin")
    for max_loss in (0.02, 0.05, 0.1):
        orders = np.empty((count, K), np.int64)
        for choosing, held_out in folds(count, np.random.default_rng(seed)):
            known = pl.col("user").is_in(choosing)
            advice = seqdiv.compare(
                frame.filter(known), K, labels=labels.filter(known), max_loss=max_loss, **films
            )
            orders[held_out] = (
                seqdiv.rank_table(frame.filter(~known), **advice.options)["place"].to_numpy().reshape(-1, K)
            )
        distance, ndcg = measure(lists, orders)
        change, margin = np.array(paired_difference(ndcg, plain)) / plain.mean()
        row(f"{max_loss:.0%}", f"{distance.mean():.3f}", f"{change:+.1%}", f"{margin:.1%}")


def draw(found, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.4), layout="constrained")
    axes = figure.add_subplot(xlabel=f"Mean pairwise distance in the top {K}", ylabel=f"nDCG@{K}")
    for (name, curve), marker in zip(found.items(), "o^vDsx", strict=False):
        axes.plot(
            *curve.mean(axis=2).T,
            marker=marker,
            markersize=3.5,
            linewidth=2.2 if name == "seqdiv" else 1,
            label=name,
        )
    axes.plot(*found["seqdiv"][0].mean(axis=1), "k*", markersize=11, label="score order")
    axes.set_title(
        "ml-latest-small, held-out ratings: each method as diversity goes from 0 to 1", fontsize=11
    )
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e8e8e8")
    axes.legend(frameon=False)
    figure.savefig(path, dpi=130)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--plot", type=Path, metavar="FILE")
    parser.add_argument("--seed", type=int, default=0, help="for the split of the ratings")
    arguments = parser.parse_args()
    lists = held_out_lists(load(DATASETS["ml-latest-small"], data.folder()), arguments.seed)
    found = curves(lists)
    print_curves(found)
    if arguments.plot:
        draw(found, arguments.plot)
    print_advice(lists, found["seqdiv"][0, 1], arguments.seed)


if __name__ == "__main__":
    main()

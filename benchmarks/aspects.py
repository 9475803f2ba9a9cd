"""`Aspects` on AMBIENT's senses, and on a user's genres. Run: python -m benchmarks.aspects"""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

import seqdiv
from benchmarks import data
from benchmarks.labelled import MEASURES, paired
from benchmarks.pools import K, listed_senses, load_pool, measure
from benchmarks.timing import heading, row
from seqdiv.integrations._fusion import fuse
from seqdiv.records.hits import FieldNames

# A ranker takes the engine's scores, and the cosines with a row for each hit and a column for each sense.
Ranker = Callable[[np.ndarray, np.ndarray], Sequence[int]]

LIST_LENGTH = 10
CANDIDATE_FILMS = 200


def round_robin(scores: np.ndarray, cosines: np.ndarray) -> list[int]:
    """Every sense's best hit, then every sense's second. The sense with the best match goes first."""
    lists = np.argsort(-cosines[:, np.argsort(-cosines.max(axis=0))], axis=0, kind="stable")
    return list(dict.fromkeys(lists.ravel().tolist()))[:K]


def reciprocal_rank_fusion(scores: np.ndarray, cosines: np.ndarray) -> np.ndarray:
    ranks = 1 + np.argsort(np.argsort(-cosines, axis=0, kind="stable"), axis=0)
    return np.argsort(-(1 / (60 + ranks) * (ranks <= LIST_LENGTH)).sum(axis=1), kind="stable")[:K]


def adapters_fusion(use_order: bool) -> Ranker:
    """What the adapters make of each sense's list of best hits."""

    def ranker(scores: np.ndarray, cosines: np.ndarray) -> list[int]:
        lists = [[(hit, column[hit]) for hit in np.argsort(-column)[:LIST_LENGTH]] for column in cosines.T]
        arguments = {"k": K, "use_order": use_order, "seen": ()}
        return [hit for hit, _ in fuse(lists, FieldNames(text=False), lambda found: found[0], arguments)]

    return ranker


RANKERS: dict[str, Ranker] = {
    "top-k": lambda scores, cosines: range(K),
    "reciprocal rank fusion": reciprocal_rank_fusion,
    "round robin": round_robin,
    "`Aspects`": lambda scores, cosines: seqdiv.rank(scores, seqdiv.Aspects(cosines), K).indices,
    "the adapters' fusion, with scores": adapters_fusion(use_order=False),
    "the adapters' fusion, with ranks alone": adapters_fusion(use_order=True),
}


def on_senses(folder: Path, ranker: Ranker) -> np.ndarray:
    queries, senses = load_pool(folder, "ambient/engine"), listed_senses(folder)
    return measure(queries, [ranker(query.scores, query.vectors() @ senses[query.id].T) for query in queries])


def on_genres(folder: Path, step: int = 1) -> dict[str, np.ndarray]:
    """For each order, a row for each user: how far its genres are from theirs, and its predicted rating.

    A film counts equally towards each of its genres. The gap is the total variation distance.
    """
    predictions, genres = data.movielens(folder)
    factors = np.load(folder / "ml-latest-small" / "factors.npz")
    ratings = np.loadtxt(
        folder / "ml-latest-small" / "ratings.csv", np.int64, delimiter=",", skiprows=1, usecols=(0, 1)
    )
    parts = genres / genres.sum(axis=1, keepdims=True)
    results: dict[str, list[tuple[float, float]]] = {}
    for user, scores in zip(factors["user_ids"][::step], predictions[::step], strict=True):
        rated = np.isin(factors["movie_ids"], ratings[ratings[:, 0] == user, 1])
        shares = parts[rated].mean(axis=0)
        films = np.argsort(np.where(rated, np.inf, -scores), kind="stable")[:CANDIDATE_FILMS]
        orders = {"score order": np.arange(K)}
        for name, chances in ("0 or 1", genres), ("1 / the film's number of genres", parts):
            aspects = seqdiv.Aspects(chances[films], weights=shares, given=True)
            orders[f"`Aspects`, chances of {name}"] = seqdiv.rank(scores[films], aspects, K).indices
        for name, order in orders.items():
            gap = np.abs(parts[films[order]].mean(axis=0) - shares).sum() / 2
            results.setdefault(name, []).append((gap, scores[films[order]].mean()))
    return {name: np.array(rows) for name, rows in results.items()}


def main() -> None:
    folder = data.folder()
    results = {name: on_senses(folder, ranker) for name, ranker in RANKERS.items()}
    heading(
        "AMBIENT's listed senses", "order", *MEASURES, *(f"{each} minus round robin's" for each in MEASURES)
    )
    for name, table in results.items():
        gaps = [paired(column) if column.any() else "" for column in (table - results["round robin"]).T]
        row(name, *(f"{mean:.3f}" for mean in table.mean(axis=0)), *gaps)

    results = on_genres(folder)
    heading("A user's genres", "order", "gap", "gap minus score order's", "predicted rating")
    for name, table in results.items():
        change = table[:, 0] - results["score order"][:, 0]
        row(
            name,
            f"{table[:, 0].mean():.3f}",
            paired(change) if change.any() else "",
            f"{table[:, 1].mean():.2f}",
        )


if __name__ == "__main__":
    main()

"""A ranker fitted to held-out ratings of ml-latest-small. The figures are those of the fit's own report."""

import warnings

import numpy as np
import polars as pl

import seqdiv
from benchmarks import data

FACTORS, CANDIDATES, LIKED = 32, 100, 4


def print_movielens():
    """Each user's latest fifth of ratings are the labels, and an SVD of the rest gives the scores."""
    folder = data.folder() / "ml-latest-small"
    ratings = pl.read_csv(folder / "ratings.csv").sort("timestamp", "movieId")
    ratings = ratings.with_columns(
        user=pl.col("userId").rank("dense") - 1,
        film=pl.col("movieId").rank("dense") - 1,
        is_late=pl.int_range(pl.len()).over("userId") >= 0.8 * pl.len().over("userId"),
    )
    films = ratings.select("movieId", "film").unique().sort("film")
    films = films.join(pl.read_csv(folder / "movies.csv"), on="movieId", maintain_order="left")
    earlier = ratings.filter(~pl.col("is_late"))
    watched = np.zeros((ratings["user"].max() + 1, len(films)), np.float32)
    watched[earlier["user"], earlier["film"]] = 1
    users = np.linalg.eigh(watched @ watched.T)[1][:, -FACTORS:]
    vectors = watched.T @ users
    scores = np.where(watched > 0, -np.inf, users @ vectors.T)
    best = np.argsort(-scores, axis=1)[:, :CANDIDATES]
    frame = pl.DataFrame(
        {
            "user": np.repeat(np.arange(len(best)), CANDIDATES),
            "id": best.ravel(),
            "score": np.take_along_axis(scores, best, axis=1).ravel(),
        }
    )
    labels = ratings.filter("is_late", pl.col("rating") >= LIKED).select("user", id="film")
    for name, items in {
        "genres": {"items": films.select("genres", id="film")},
        "factors": {"items": films.select(id="film"), "embeddings": vectors},
    }.items():
        with warnings.catch_warnings(action="ignore"):
            print(f"\nml-latest-small, by {name}\n\n{seqdiv.fit_ranker(frame, labels=labels, **items)}")
            page = seqdiv.rank_table(frame, 10, objective="distinct", **items)
        print(f"`distinct` without a model: nDCG {ndcg(page, labels):.3f}")


def ndcg(page, labels):
    found = (
        page.join(labels, on=["user", "id"]).group_by("user").agg(dcg=(1 / (pl.col("rank") + 1).log(2)).sum())
    )
    users = labels.group_by("user").len().join(found, on="user", how="left").fill_null(0)
    best = np.cumsum(1 / np.log2(np.arange(10) + 2))[users["len"].clip(1, 10).to_numpy() - 1]
    return (users["dcg"].to_numpy() / best).mean()

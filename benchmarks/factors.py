"""Predict ml-latest-small's ratings from its original files. As a command, writes `factors.npz` there."""

import csv

import numpy as np

from benchmarks import data
from seqdiv.paper.datasets.readers import load
from seqdiv.paper.datasets.sources import find_dataset
from seqdiv.paper.factorisation import fit_als


def fitted(folder):
    """`users @ items.T` are the predictions of the model that `--factorisation als` fits."""
    ratings = load(find_dataset("ml-latest-small"), folder)
    model = fit_als(ratings, factors=10, seed=0).model
    with open(folder / "ml-latest-small" / "ratings.csv", encoding="utf-8", newline="") as file:
        movie_ids = sorted({int(row["movieId"]) for row in csv.DictReader(file)})
    names = sorted({genre for film in ratings.items for genre in film.categories})
    # Each side's bias meets a column of ones on the other side.
    users = np.insert(model.users, 1, 1, axis=1)
    users[:, 0] += model.mean
    return {
        "users": users.astype(np.float32),
        "items": np.insert(model.items, 0, 1, axis=1).astype(np.float32),
        "genres": np.array([[name in film.categories for name in names] for film in ratings.items]),
        "user_ids": ratings.user_ids,
        "movie_ids": np.array(movie_ids),
    }


if __name__ == "__main__":
    with open(data.folder() / "ml-latest-small" / "factors.npz", "xb") as target:
        np.savez(target, **fitted(data.folder()))

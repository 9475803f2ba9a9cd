"""One reader for each rating data set, with the authors' filters, and `load`, which picks the reader."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from seqdiv.comparison.workload import Item
from seqdiv.errors import InputError
from seqdiv.paper.datasets.queries import Queries, read_letor, read_ltrc
from seqdiv.paper.datasets.ratings import RATING, SCALE, Ratings, join
from seqdiv.paper.datasets.raw_files import lines_of, read_csv_items, read_csv_ratings, read_number_table
from seqdiv.paper.datasets.sources import Dataset

_FEWEST_RATINGS = 20
_NETFLIX_USERS = 5_000
_YAHOO_SONGS = 3_000
_ML_100K_GENRES = (
    "unknown Action Adventure Animation Children's Comedy Crime Documentary Drama Fantasy Film-Noir Horror "
    "Musical Mystery Romance Sci-Fi Thriller War Western"
)


def read_coat(ratings_file: Path, features_file: Path) -> Ratings:
    matrix = read_number_table(ratings_file, "a rating or 0 for each coat", np.int8)
    features = read_number_table(features_file, "a 0 or 1 for each feature", np.uint8)
    if matrix.shape[1] != len(features):
        raise InputError(
            f"{ratings_file} rates {matrix.shape[1]} coats, but {features_file} describes {len(features)}. "
            "Use the data set's original files."
        )
    rows = np.empty(np.count_nonzero(matrix), RATING)
    rows["user"], rows["item"] = matrix.nonzero()
    rows["value"] = matrix[matrix != 0]
    names = _coat_feature_names(features_file.with_name("item_features_map.txt"), features.shape[1])
    items = {
        coat: Item(f"coat {coat}", tuple(names[flags > 0].tolist())) for coat, flags in enumerate(features)
    }
    return join(rows, ratings_file, items, features_file)


def _coat_feature_names(path: Path, count: int) -> np.ndarray:
    """The names only label the report's example, so their file is optional."""
    if path.exists():
        with lines_of(path, "a feature's name") as lines:
            names = list(lines)
        if len(names) == len(set(names)) == count:
            return np.array(names)
    return np.array([f"feature {number}" for number in range(count)])


def read_kuairec(ratings_file: Path, categories_file: Path) -> Ratings:
    rows = read_csv_ratings(ratings_file, "user_id", "video_id", "watch_ratio")
    rows["value"] = np.interp(rows["value"], (0, 2), SCALE).round()
    return join(rows, ratings_file, read_csv_items(categories_file, "video_id", "feat"), categories_file)


def read_netflix(ratings_file: Path, genres_file: Path, seed: int) -> Ratings:
    listed = read_csv_items(genres_file, "movieId", "genres")
    films = {film: item for film, item in listed.items() if item.categories}
    rows = read_csv_ratings(ratings_file, "User_ID", "Movie_ID", "Rating")
    rows = _sample(rows[np.isin(rows["item"], list(films))], "user", _NETFLIX_USERS, seed)
    return join(_of_active_users(rows, ratings_file), ratings_file, films, genres_file)


def read_yahoo(ratings_file: Path, attributes_file: Path, seed: int) -> Ratings:
    attributes = read_number_table(
        attributes_file, "song, album, artist and genre between tabs", np.int64, "\t", (0, 3)
    )
    songs = {song: Item(f"song {song}", (f"genre {genre}",)) for song, genre in attributes.tolist()}
    rows = read_number_table(ratings_file, "user, song and rating between tabs", RATING, "\t").ravel()
    rows = _sample(rows, "item", _YAHOO_SONGS, seed)
    return join(_of_active_users(rows, ratings_file), ratings_file, songs, attributes_file)


def read_movielens_1m(ratings_file: Path, movies_file: Path) -> Ratings:
    films = {}
    with lines_of(movies_file, "movie::title::genres") as lines:
        for line in lines:
            film, title, genres = line.split("::")
            films[int(film)] = Item(title, tuple(filter(None, genres.split("|"))))
    rows = read_number_table(ratings_file, "user::movie::rating::time", RATING, ":", (0, 2, 4)).ravel()
    return join(rows, ratings_file, films, movies_file)


def read_movielens_100k(ratings_file: Path, movies_file: Path) -> Ratings:
    films = {}
    with lines_of(movies_file, "five fields and 19 genre flags between bars") as lines:
        for line in lines:
            film, title, _, _, _, *flags = line.split("|")
            genres = [genre for genre, flag in zip(_ML_100K_GENRES.split(), flags, strict=True) if int(flag)]
            films[int(film)] = Item(title, tuple(genres))
    rows = read_number_table(
        ratings_file, "user, movie, rating and time between tabs", RATING, "\t", (0, 1, 2)
    ).ravel()
    return join(rows, ratings_file, films, movies_file)


def read_movielens_csv(ratings_file: Path, movies_file: Path) -> Ratings:
    rows = read_csv_ratings(ratings_file, "userId", "movieId", "rating")
    return join(rows, ratings_file, read_csv_items(movies_file, "movieId", "genres", "title"), movies_file)


def _sample(rows: np.ndarray, field: str, count: int, seed: int) -> np.ndarray:
    """The ratings of `count` users or items drawn at random, or of all if there are no more."""
    drawn = np.random.default_rng(seed).permutation(np.unique(rows[field]))[:count]
    return rows[np.isin(rows[field], drawn)]


def _of_active_users(rows: np.ndarray, path: Path) -> np.ndarray:
    users, counts = np.unique(rows["user"], return_counts=True)
    active = users[counts >= _FEWEST_RATINGS]
    if not len(active):
        raise InputError(
            f"No user in {path} is left with {_FEWEST_RATINGS} ratings or more, "
            "which the paper's protocol needs. Use the whole data set."
        )
    return rows[np.isin(rows["user"], active)]


def load(dataset: Dataset, folder: Path, seed: int = 0) -> Ratings | Queries:
    """Read a data set. `seed` draws the samples of Netflix's users and Yahoo's songs."""
    readers: dict[str, Callable[..., Ratings | Queries]] = {
        "coat": read_coat,
        "kuairec": read_kuairec,
        "netflix": partial(read_netflix, seed=seed),
        "movielens": read_movielens_1m,
        "yahoo": partial(read_yahoo, seed=seed),
        "letor": read_letor,
        "ltrc": read_ltrc,
        "ml-100k": read_movielens_100k,
        "ml-latest-small": read_movielens_csv,
        "mq2008": read_letor,
    }
    return readers[dataset.name](*dataset.locate(folder))

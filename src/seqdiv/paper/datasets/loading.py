"""Read a data set with the reader that belongs to its name."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from seqdiv.paper.datasets import queries, recommendation
from seqdiv.paper.datasets.catalogue import Dataset
from seqdiv.paper.datasets.queries import Queries
from seqdiv.paper.datasets.ratings import Ratings


def load(dataset: Dataset, folder: Path, seed: int = 0) -> Ratings | Queries:
    """`seed` draws the samples of Netflix's users and Yahoo's songs."""
    readers: dict[str, Callable[..., Ratings | Queries]] = {
        "coat": recommendation.read_coat,
        "kuairec": recommendation.read_kuairec,
        "netflix": partial(recommendation.read_netflix, seed=seed),
        "movielens": recommendation.read_movielens_1m,
        "yahoo": partial(recommendation.read_yahoo, seed=seed),
        "letor": queries.read_letor,
        "ltrc": queries.read_ltrc,
        "ml-100k": recommendation.read_movielens_100k,
        "ml-latest-small": recommendation.read_movielens_csv,
        "mq2008": queries.read_letor,
    }
    return readers[dataset.name](*dataset.locate(folder))

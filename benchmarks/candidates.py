"""A synthetic table of recommendations, for the table and Spark benchmarks."""

from pathlib import Path

import numpy as np
import polars as pl

CANDIDATES = 100
CATALOGUE = 50_000
GENRES = 20


def write_candidates(path: Path, users: int, as_text: bool = False) -> None:
    """For each user, 100 distinct items with uniform scores and one to four genres, some more common."""
    random = np.random.default_rng(0)
    popularity = 1 / np.arange(1, GENRES + 1)
    chosen = [
        random.choice(GENRES, random.integers(1, 5), replace=False, p=popularity / popularity.sum())
        for _ in range(CATALOGUE)
    ]
    genres = pl.Series([[f"genre {genre}" for genre in sorted(own)] for own in chosen])
    steps = random.integers(1, CATALOGUE // CANDIDATES, (users, CANDIDATES))
    items = ((steps.cumsum(axis=1) + random.integers(CATALOGUE, size=(users, 1))) % CATALOGUE).ravel()
    columns = {
        "user": np.repeat(np.arange(users), CANDIDATES),
        "item": items,
        "score": random.random(len(items), dtype=np.float32),
        "genres": (genres.list.join("|") if as_text else genres).gather(items),
    }
    pl.DataFrame(columns).write_parquet(path)

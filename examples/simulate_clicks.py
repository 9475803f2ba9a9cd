"""Write feeds.csv and clicks.csv: simulated recommendations of the films in films.csv, and later clicks."""

import csv
from pathlib import Path

import numpy as np

USERS = 80
HERE = Path(__file__).parent

with (HERE / "films.csv").open(encoding="utf-8") as file:
    films = list(csv.DictReader(file))
genres = sorted({genre for film in films for genre in film["categories"].split("|")})
has_genre = np.array([[genre in film["categories"].split("|") for genre in genres] for film in films])

random = np.random.default_rng(0)
appeal = random.normal(size=(USERS, len(genres))) @ has_genre.T
scores = appeal + random.normal(scale=0.5, size=appeal.shape)
clicked = appeal + random.normal(size=appeal.shape) > 1

cells = [(f"u{user + 1}", film["id"], (user, at)) for user in range(USERS) for at, film in enumerate(films)]
feeds = "".join(f"{user},{film},{scores[cell]:.2f}\n" for user, film, cell in cells)
clicks = "".join(f"{user},{film}\n" for user, film, cell in cells if clicked[cell])
(HERE / "feeds.csv").write_text("user,id,score\n" + feeds)
(HERE / "clicks.csv").write_text("user,id\n" + clicks)

"""Small model-written data sets in the publishers' file formats.

Each has the same users, items, ratings and genres, so that one test can hold every reader to them.
"""

import numpy as np

USERS, ITEMS = 6, 24
GENRES = ["Action", "Comedy", "Drama"]
RATINGS = np.random.default_rng(0).integers(1, 6, (USERS, ITEMS))
RATINGS[np.arange(USERS), np.arange(USERS)] = 0
FLAGS = np.array([[(item % 7 + 1) >> bit & 1 for bit in range(3)] for item in range(ITEMS)])

# Out of order, so that a reader which joins by first appearance fails.
TRIPLES = [
    (u + 1, i + 1, RATINGS[u, i]) for u, i in np.random.default_rng(1).permutation(np.argwhere(RATINGS))
]
FILMS = [
    (i + 1, f"Café {i + 1}: the sequel, part 2", np.flatnonzero(FLAGS[i])) for i in reversed(range(ITEMS))
]


def lines(rows, end="\n", encoding="utf-8"):
    return "".join(row + end for row in rows).encode(encoding)


def bars(genres):
    return "|".join(GENRES[genre] for genre in genres)


def flags_100k(genres):
    return "|".join(str(int(place in np.array([1, 5, 8])[genres])) for place in range(19))


def svmlight(queries, features, top_label, named):
    random = np.random.default_rng(2)
    rows = []
    for query in queries:
        for document in range(12):
            indices = np.sort(random.choice(features, 30, replace=False)) + 1
            pairs = " ".join(f"{index}:{random.random():.4f}" for index in indices)
            comment = f" #docid = D{query}-{document} inc = 1 prob = 0.5" if named else ""
            rows.append(f"{document % (top_label + 1)} qid:{query} {pairs}{comment}")
    return lines(rows)


FILES = {
    "coat": {
        "train.ascii": lines(" ".join(map(str, row)) for row in RATINGS),
        "user_item_features/item_features.ascii": lines(" ".join(map(str, row)) for row in FLAGS),
        "user_item_features/item_features_map.txt": lines(GENRES),
    },
    "kuairec": {
        "data/small_matrix.csv": lines(
            ["user_id,video_id,play_duration,video_duration,time,date,timestamp,watch_ratio"]
            + [f"{u},{i},900,1000,,,,{7.5 if r == 5 else (r - 1) / 2 + 0.2}" for u, i, r in TRIPLES]
        ),
        "data/item_categories.csv": lines(["video_id,feat"] + [f'{i},"{g.tolist()}"' for i, _, g in FILMS]),
    },
    "netflix": {
        "Netflix_Dataset_Rating.csv": lines(
            ["User_ID,Rating,Movie_ID"] + [f"{u},{r},{i}" for u, i, r in TRIPLES], end="\r\n"
        ),
        "netflix_genres.csv": lines(["movieId,genres"] + [f"{i},{bars(g)}" for i, _, g in FILMS]),
    },
    "movielens": {
        "ratings.dat": lines(f"{u}::{i}::{r}::978300760" for u, i, r in TRIPLES),
        "movies.dat": lines((f"{i}::{title}::{bars(g)}" for i, title, g in FILMS), encoding="latin-1"),
    },
    "yahoo": {
        "train_0.txt": lines(f"{u}\t{i}\t{r}" for u, i, r in TRIPLES),
        "song-attributes.txt": lines(f"{i}\t77\t88\t{g[0]}" for i, _, g in FILMS),
    },
    "ml-100k": {
        "u.data": lines(f"{u}\t{i}\t{r}\t881250949" for u, i, r in TRIPLES),
        "u.item": lines(
            (f"{i}|{title}|01-Jan-1995|||{flags_100k(g)}" for i, title, g in FILMS), encoding="latin-1"
        ),
    },
    "ml-latest-small": {
        "ratings.csv": lines(
            ["userId,movieId,rating,timestamp"] + [f"{u},{i},{r}.0,9649" for u, i, r in TRIPLES]
        ),
        "movies.csv": lines(["movieId,title,genres"] + [f'{i},"{title}",{bars(g)}' for i, title, g in FILMS]),
    },
    "letor": {"S1.txt": svmlight([10, 11], 46, 2, named=True), "S2.txt": svmlight([12], 46, 2, named=True)},
    "mq2008": {
        f"Fold1/{part}.txt": svmlight([query], 46, 2, named=True)
        for query, part in enumerate(["train", "vali", "test"], 10)
    },
    "ltrc": {"set1.test.txt": svmlight([10, 11, 12], 700, 4, named=False)},
}


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder

"""`objective="shares"` against Steck's calibration (RecSys 2018): `python -m benchmarks.shares`.

Each user of ml-latest-small gets 10 of their 200 unrated films of highest predicted rating. A film counts
equally towards each of its genres. The gap between a page's genres and those of the user's rated films is
measured as Steck does, by the smoothed Kullback-Leibler divergence, and by the total variation distance.
"""

import numpy as np

import seqdiv
from benchmarks import data
from benchmarks.timing import heading, row

K, CANDIDATES = 10, 200
STECK_LAMBDAS = 0.2, 0.5, 0.7, 0.9, 0.99
OUR_DIVERSITIES = np.linspace(0.02, 1, 50)


def users(step):
    """For each user: the candidates' scores, their parts in each genre, and the user's shares."""
    folder = data.folder()
    predictions, genres = data.movielens(folder)
    factors = np.load(folder / "ml-latest-small" / "factors.npz")
    ratings = np.loadtxt(
        folder / "ml-latest-small" / "ratings.csv", np.int64, delimiter=",", skiprows=1, usecols=(0, 1)
    )
    parts, movies = genres / genres.sum(axis=1, keepdims=True), factors["movie_ids"]
    for user, scores in zip(factors["user_ids"][::step], predictions[::step], strict=True):
        rated = np.isin(movies, ratings[ratings[:, 0] == user, 1])
        films = np.argsort(np.where(rated, np.inf, -scores), kind="stable")[:CANDIDATES]
        yield scores[films], parts[films], parts[rated].mean(axis=0)


def divergence(shares, page_shares):
    wanted = shares > 0
    smoothed = 0.99 * page_shares[..., wanted] + 0.01 * shares[wanted]
    return (shares[wanted] * np.log(shares[wanted] / smoothed)).sum(axis=-1)


def by_steck(scores, parts, shares, weight):
    """Greedy steps on (1 - weight) * the sum of the scores - weight * the divergence."""
    page = []
    while len(page) < K:
        merits = (1 - weight) * scores - weight * divergence(
            shares, (parts[page].sum(axis=0) + parts) / (len(page) + 1)
        )
        merits[page] = -np.inf
        page.append(int(merits.argmax()))
    return page


def by_seqdiv(scores, parts, shares, diversity):
    items = seqdiv.Aspects(parts, weights=shares, given=True)
    return seqdiv.rank(scores, items, K, objective="shares", diversity=diversity).indices


def means(lists, method, setting):
    """The mean predicted rating, divergence and total variation distance."""
    results = []
    for scores, parts, shares in lists:
        page = method(scores, parts, shares, setting)
        own = parts[page].mean(axis=0)
        results.append((scores[page].mean(), divergence(shares, own), np.abs(own - shares).sum() / 2))
    return np.mean(results, axis=0)


def main(step=1):
    lists = list(users(step))
    ours = np.array([means(lists, by_seqdiv, diversity) for diversity in OUR_DIVERSITIES[::-1]])
    heading(
        f"{len(lists)} users, at Steck's mean rating",
        "Steck's lambda",
        "rating",
        "divergence: Steck",
        "seqdiv",
        "total variation: Steck",
        "seqdiv",
    )
    for weight in STECK_LAMBDAS:
        rating, *gaps = means(lists, by_steck, weight)
        own = [np.interp(rating, np.maximum.accumulate(ours[:, 0]), ours[:, column]) for column in (1, 2)]
        row(weight, *(f"{value:.3f}" for value in (rating, gaps[0], own[0], gaps[1], own[1])))
    heading("Without tuning", "order", "rating", "divergence", "total variation")
    for name, diversity in ("score order", 0), ("`shares`", 0.5):
        row(name, *(f"{value:.3f}" for value in means(lists, by_seqdiv, diversity)))


if __name__ == "__main__":
    main()

"""An endless feed under `window`, against pyversity's SSD: `python -m benchmarks.feeds [SEED]`.

A reader gets 15 pages of 10 from 500 candidates: a user's films of highest predicted rating, by their genres,
or a query's nearest documents, by their MiniLM vectors. Both libraries compare an item with the five before
it. The defaults under a window were chosen on seed 0, and the manual reports seed 1.
"""

import sys
from itertools import product
from typing import NamedTuple

import numpy as np
import pyversity

import seqdiv
from benchmarks import data
from benchmarks.retrieved import retrieved_lists
from benchmarks.timing import duration, figure, heading, interleaved, row

CANDIDATES, PAGES, K, WINDOW = 500, 15, 10, 6
SSD_DIVERSITIES = 0.3, 0.5, 0.7, 0.8, 0.9, 0.93, 0.95, 0.99
OUR_DIVERSITIES = np.linspace(0.02, 0.98, 25)
NEAR = {"genres": 0.8, "vectors": 0.7}
"""The cosine from which an item nearly repeats one of the three before it."""


class Feed(NamedTuple):
    kind: str
    scores: np.ndarray
    vectors: np.ndarray

    def items(self):
        return seqdiv.Categories(self.vectors) if self.kind == "genres" else self.vectors

    def measures(self, shown):
        """The mean score, the mean of 1 - cos within the window, and the share of near repeats."""
        unit = self.vectors[shown] / np.linalg.norm(self.vectors[shown], axis=1, keepdims=True)
        lags = [np.diagonal(unit @ unit.T, -lag) for lag in range(1, WINDOW)]
        nearest = np.max([np.pad(cosines, (lag, 0)) for lag, cosines in enumerate(lags[:3], 1)], axis=0)
        return self.scores[shown].mean(), 1 - np.concatenate(lags).mean(), (nearest > NEAR[self.kind]).mean()


def feeds(kind, seed, count):
    if kind == "vectors":
        return [Feed(kind, *pair) for pair in retrieved_lists(CANDIDATES, count=count, seed=seed)]
    predictions, genres = data.movielens(data.folder())
    users = np.random.default_rng(seed).choice(len(predictions), count, replace=False)
    best = np.argsort(-predictions[users], axis=1, kind="stable")[:, :CANDIDATES]
    return [
        Feed(kind, predictions[user, films], genres[films].astype(np.float32))
        for user, films in zip(users, best, strict=True)
    ]


def by_seqdiv(feed, diversity):
    items, shown = feed.items(), []
    for _ in range(PAGES):
        shown += seqdiv.rank(
            feed.scores, items, K, window=WINDOW, seen=shown, diversity=diversity
        ).indices.tolist()
    return shown


def ssd_page(scores, vectors, recent, diversity=0.5):
    settings = {"diversity": diversity, "window": WINDOW - 1, "recent_embeddings": recent}
    return pyversity.diversify(vectors, scores, K, strategy="ssd", **settings).indices


def by_ssd(feed, diversity):
    shown = []
    for _ in range(PAGES):
        left = np.setdiff1d(np.arange(CANDIDATES), shown)
        recent = feed.vectors[shown[1 - WINDOW :]]
        shown += left[ssd_page(feed.scores[left], feed.vectors[left], recent, diversity)].tolist()
    return shown


def curve(some, method, diversities):
    return np.array(
        [np.mean([feed.measures(method(feed, each)) for feed in some], axis=0) for each in diversities]
    )


def against_ssd(kind, some):
    ours, theirs = curve(some, by_seqdiv, OUR_DIVERSITIES)[::-1], curve(some, by_ssd, SSD_DIVERSITIES)
    columns = "variety: SSD", "seqdiv", "near repeats: SSD", "seqdiv"
    heading(f"{len(some)} feeds by {kind}, at SSD's mean score", "SSD's diversity", "mean score", *columns)
    for diversity, (score, variety, repeats) in zip(SSD_DIVERSITIES, theirs, strict=True):
        own = [np.interp(score, np.maximum.accumulate(ours[:, 0]), ours[:, column]) for column in (1, 2)]
        row(diversity, f"{score:.4f}", f"{variety:.3f}", f"{own[0]:.3f}", f"{repeats:.2%}", f"{own[1]:.2%}")


def endless(kind, seed, readers=20, pages=30):
    """Each page comes from 100 fresh candidates, under a rule that no author comes twice in any three."""
    variety, breaches = np.zeros(pages), 0
    for reader in range(readers):
        rng = np.random.default_rng([seed, reader])
        stock = stock_of(kind, rng, 100 * pages)
        items, authors, shown = stock.items(), rng.zipf(1.5, len(stock.scores)) % 20, []
        items = seqdiv.Embeddings(items) if kind == "vectors" else items
        settings = {"window": WINDOW, "rules": [seqdiv.AtMost(1, per=authors, window=3)]}
        for page, fresh in enumerate(np.arange(len(authors)).reshape(pages, -1)):
            batch = seqdiv.rank_many(
                [stock.scores[fresh]], items, K, candidates=[fresh], seen=shown, **settings
            )
            shown += batch.indices[0].tolist()
            variety[page] += stock.measures(shown[-K - WINDOW + 1 :])[1] / readers
        breaches += sum((authors[shown][lag:] == authors[shown][:-lag]).sum() for lag in (1, 2))
    row(kind, f"{variety[1]:.3f}", f"{variety[-1]:.3f}", breaches)


def stock_of(kind, rng, size):
    """A reader's best items, in a random order."""
    if kind == "vectors":
        [(scores, vectors)] = retrieved_lists(size, count=1, seed=int(rng.integers(2**31)))
    else:
        predictions, genres = data.movielens(data.folder())
        own = predictions[rng.integers(len(predictions))]
        films = np.argsort(-own, kind="stable")[:size]
        scores, vectors = own[films], genres[films].astype(np.float32)
    order = rng.permutation(size)
    return Feed(kind, scores[order], vectors[order])


def speed(kind, some):
    """Page 3 of each feed: from the bare matrix, as SSD starts, and with the items built already."""
    seen = {id(feed): by_seqdiv(feed, 0.5)[: 2 * K] for feed in some}

    def ours():
        for feed in some:
            seqdiv.rank(feed.scores, feed.items(), K, window=WINDOW, seen=seen[id(feed)])

    built = [seqdiv.Embeddings(feed.vectors) if kind == "vectors" else feed.items() for feed in some]

    def with_items():
        for feed, items in zip(some, built, strict=True):
            seqdiv.rank(feed.scores, items, K, window=WINDOW, seen=seen[id(feed)])

    def theirs():
        for feed in some:
            ssd_page(feed.scores, feed.vectors, feed.vectors[seen[id(feed)][1 - WINDOW :]])

    times = interleaved({"ours": ours, "built": with_items, "theirs": theirs}, seconds=2)
    row(
        kind,
        duration(times["ours"] / len(some)),
        *(figure(times["theirs"] / times[name]) for name in ("ours", "built")),
    )


def long_history(seed):
    [(scores, vectors)] = retrieved_lists(10_000 + CANDIDATES, count=1, seed=seed)
    posts = [{"id": i, "score": score, "embedding": vectors[i]} for i, score in enumerate(scores.tolist())]
    fresh, history = posts[:CANDIDATES], posts[CANDIDATES:]
    calls = {
        count: lambda count=count: seqdiv.rerank(fresh, K, window=WINDOW, seen=history[-count:])
        for count in (10, 10_000)
    }
    calls["ids"] = lambda: {post["id"] for post in history}
    times = interleaved(calls)
    heading("`rerank` after a long history", "10 seen", "10,000 seen", "a set of 10,000 ids alone")
    row(*map(duration, times.values()))


def against_brute_force(seed, count=200):
    """`exact`, which the tests hold to brute force, gives the best value."""
    heading("`auto` on 6 of 12 items, as a share of the best value", "items", "objective", "mean", "worst")
    rng = np.random.default_rng(seed)
    stocks = {kind: feeds(kind, seed, 8) for kind in NEAR}
    for kind, objective in [
        *product(NEAR, ("sum", "novelty", "distinct")),
        ("genres", "coverage"),
        ("genres", "shares"),
    ]:
        shares = []
        for number in range(count):
            whole, chosen = stocks[kind][number % 8], rng.choice(CANDIDATES, 15, replace=False)
            feed = Feed(kind, whole.scores[chosen], whole.vectors[chosen])
            options = {"objective": objective, "window": int(rng.integers(2, 5)), "seen": [0, 1, 2]}
            auto, best = (
                seqdiv.rank(feed.scores, feed.items(), 6, method=each, **options).value
                for each in ("auto", "exact")
            )
            shares.append(auto / best)
        row(kind, objective, f"{np.mean(shares):.2%}", f"{min(shares):.1%}")


def main(seed):
    chosen = {"genres": feeds("genres", seed, 40), "vectors": feeds("vectors", seed, 20)}
    for kind, some in chosen.items():
        against_ssd(kind, some)
    heading("Variety on fresh candidates", "items", "page 2", "page 30", "breaches of the spacing rule")
    for kind in chosen:
        endless(kind, seed)
    against_brute_force(seed)
    heading("A page of 10 from 500", "items", "time", "times as fast as SSD", "with the items built")
    for kind, some in chosen.items():
        speed(kind, some[:4])
    long_history(seed)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1)

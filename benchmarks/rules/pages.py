"""Pages of films and coats under a cap and a spacing rule, beside MMR followed by a filter."""

import csv
import re
from functools import partial

import numpy as np

import seqdiv
from benchmarks import data, factors
from benchmarks.rules import checker
from benchmarks.timing import duration, figure, heading, interleaved, row

K, CANDIDATES = 10, 100
SCALE = (1, 5)
DIVERSITIES = (0.05, 0.1, 0.2, 0.3, 0.5, 0.7)


def films():
    """At most 3 films of a genre, and no decade twice in a row."""
    fit = factors.fitted(data.folder())
    scores, genres = data.movielens(data.folder(), fit)
    with open(data.folder() / "ml-latest-small" / "movies.csv", encoding="utf-8", newline="") as file:
        years = {int(r["movieId"]): re.search(r"\((\d{3})\d\)\s*$", r["title"]) for r in csv.DictReader(file)}
    decades = [years[film] and years[film][1] for film in fit["movie_ids"]]
    sets = [set(np.flatnonzero(film).tolist()) for film in genres]
    return scores, genres, [(3, sets, None), (1, decades, 2)]


def coats():
    """At most 2 coats of a type, and no colour twice among 3 neighbours."""
    scores, features = data.coat(data.folder())
    types, colours = features[:, 2:18].argmax(axis=1).tolist(), features[:, 18:31].argmax(axis=1).tolist()
    return scores, features, [(2, types, None), (1, colours, 3)]


def filtered(order, checks):
    page = []
    for item in order:
        if len(page) < K and not checker.broken([*page, item], checks):
            page.append(item)
    return page


class Catalogue:
    """Each user's best candidates, and the rules for their pages."""

    def __init__(self, scores, labels, caps):
        self.candidates = np.argsort(-scores, axis=1, kind="stable")[:, :CANDIDATES]
        self.scores = np.take_along_axis(scores, self.candidates, axis=1)
        self.all_scores, self.labels, self.caps = scores, labels, caps
        self.items = seqdiv.Categories(labels)
        self.checks = [checker.at_most(*cap) for cap in caps]
        self.rules = [check.rule for check in self.checks]

    def pages(self, k=K, **options):
        options |= {"candidates": self.candidates, "score_range": SCALE, "threads": 1}
        return seqdiv.rank_many(self.scores, self.items, k, **options).indices

    def judged(self, pages):
        """The mean value, and the share of pages that are full and keep the rules."""
        pages = [list(page) for page in pages]
        reports = (
            seqdiv.evaluate(page, scores, self.items, score_range=SCALE)
            for page, scores in zip(pages, self.all_scores, strict=True)
        )
        good = [len(page) == K and not checker.broken(page, self.checks) for page in pages]
        return np.mean([report.sum_diversity for report in reports]), np.mean(good)

    def mmr_and_filter(self, depth):
        """With the `diversity` that gives the highest value after the filter."""
        orders = (self.pages(depth, method="mmr", diversity=each).tolist() for each in DIVERSITIES)
        return max(self.judged([filtered(order, self.checks) for order in each]) for each in orders)

    def single_calls(self, ruled):
        """One call of `rank` for each of some users. As in a server, each call makes its own rules."""
        jobs = []
        for scores, own in zip(self.scores[::10], self.candidates[::10], strict=True):
            caps = [(count, [per[i] for i in own], window) for count, per, window in self.caps if ruled]
            jobs.append((scores, self.labels[own], caps))

        def rank(scores, labels, caps):
            rules = [seqdiv.AtMost(count, per=per, window=window) for count, per, window in caps]
            return seqdiv.rank(scores, seqdiv.Categories(labels), K, score_range=SCALE, rules=rules)

        return lambda: [rank(*job) for job in jobs]


def quality(name, catalogue):
    heading(
        f"{name}: pages of {K} from {CANDIDATES}", "order", "mean value", "full pages that keep the rules"
    )
    results = {
        "`auto` without rules": catalogue.judged(catalogue.pages()),
        "`auto` with rules": catalogue.judged(catalogue.pages(rules=catalogue.rules)),
        f"MMR's first {K}, filtered": catalogue.mmr_and_filter(K),
        f"MMR's first {3 * K}, filtered": catalogue.mmr_and_filter(3 * K),
        f"MMR's whole {CANDIDATES}, filtered": catalogue.mmr_and_filter(CANDIDATES),
    }
    for label, (value, good) in results.items():
        row(label, figure(value, 3), f"{good:.0%}")


def speed(catalogues):
    heading("`auto`'s time for a page, on one thread", "data", "call", "no rules", "two rules", "ratio")
    for name, each in catalogues.items():
        contests = {
            "rank_many": (each.pages, partial(each.pages, rules=each.rules), len(each.scores)),
            "rank": (each.single_calls(False), each.single_calls(True), len(each.scores[::10])),
        }
        for call, (free, ruled, count) in contests.items():
            without, under = interleaved({"free": free, "ruled": ruled}).values()
            row(
                name, f"`{call}`", duration(without / count), duration(under / count), figure(under / without)
            )


def main(parts):
    catalogues = {"ml-latest-small": Catalogue(*films()), "Coat": Catalogue(*coats())}
    if "pages" in parts:
        for name, catalogue in catalogues.items():
            quality(name, catalogue)
    if "speed" in parts:
        speed(catalogues)

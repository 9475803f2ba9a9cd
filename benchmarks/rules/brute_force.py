"""`auto` and `exact` against trying every page of a short list, under one or two random rules."""

import warnings
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

import seqdiv
from benchmarks.rules import checker
from benchmarks.timing import heading, row
from seqdiv import textbook


class Trial(NamedTuple):
    seed: int
    kinds: list[str]
    best: float
    """The highest value of a full page that keeps the rules."""
    values: dict[str, float]
    kept: dict[str, bool]


def random_list(rng, n):
    """p, the items, their distances, an objective, and the matrix that its textbook gains take."""
    p = rng.uniform(*np.sort(rng.uniform(0.05, 0.95, 2)), n)
    objective = str(rng.choice(["sum", "sum", "novelty", "coverage"]))
    if objective == "coverage" or rng.random() < 0.3:
        labels = rng.random((n, 6)) < 0.3
        labels[np.arange(n), rng.integers(6, size=n)] = True
        d = cdist(labels, labels, "jaccard")
        return p, seqdiv.Categories(labels), d, objective, labels * 1.0 if objective == "coverage" else d
    vectors = rng.normal(size=(n, 5)) + rng.normal(size=5)
    d = cdist(vectors, vectors, "cosine") * (1 - np.eye(n))
    return p, vectors, d, objective, d


def trial(seed, longest):
    """None if no full page keeps the rules."""
    rng = np.random.default_rng(seed)
    n, k = int(rng.integers(5, longest + 1)), int(rng.integers(3, 6))
    p, items, d, objective, matrix = random_list(rng, n)
    kinds = rng.choice(checker.KINDS, rng.integers(1, 3)).tolist()
    checks = checker.random_rules(kinds, rng, p, d, k)
    pages = [page for page in checker.full_pages([], range(n), k, checks) if not checker.broken(page, checks)]
    if not pages:
        return None
    if "drop" in kinds and not {"budget", "distance"} & set(kinds):  # the longest page then comes first
        most = max(map(len, pages))
        pages = [page for page in pages if len(page) == most]
    gains = getattr(textbook, f"{objective}_gains")
    options = {"objective": objective, "continuation": "given", "lower_is_better": False}
    options["rules"] = [check.rule for check in checks]
    found = {m: seqdiv.rank(p, items, k, method=m, **options).indices.tolist() for m in ("auto", "exact")}
    return Trial(
        seed,
        kinds,
        max(textbook.value(page, p, matrix, gains) for page in pages),
        {method: textbook.value(page, p, matrix, gains) for method, page in found.items()},
        {method: page in pages for method, page in found.items()},
    )


def trials(count, longest):
    return [each for seed in range(count) if (each := trial(seed, longest))]


def mean_share(done, method):
    """Of the best value, over the pages that keep the rules."""
    return np.mean([each.values[method] / each.best for each in done if each.kept[method] and each.best])


def share_kept(done, method):
    return np.mean([each.kept[method] for each in done])


def main(count=1000):
    with warnings.catch_warnings(action="ignore"):  # random rules often bar most of a list
        done = trials(count, longest=8)
    title = f"Against brute force: {len(done):,} lists of 5 to 8 items where a page can keep the rules"
    heading(title, "method", "pages that keep the rules", "mean share of the best value")
    for method in "auto", "exact":
        row(f"`{method}`", f"{share_kept(done, method):.2%}", f"{mean_share(done, method):.2%}")

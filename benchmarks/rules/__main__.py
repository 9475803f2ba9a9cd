"""Ranking under rules: against brute force, against a filter, and at scale."""

import argparse
from functools import partial

import numpy as np

import seqdiv
from benchmarks import data
from benchmarks.rules import brute_force, pages
from benchmarks.timing import duration, extra_megabytes, heading, interleaved, row

PARTS = ("brute-force", "pages", "speed", "labels")


def many_labels(n=100_000, labels=50_000):
    rng = np.random.default_rng(0)
    scores, vectors, authors = rng.random(n), data.clustered(rng, n, 64), rng.permutation(n) % labels
    rank = partial(seqdiv.rank, scores, vectors, 100)
    calls = {
        "none": rank,
        "a cap and a spacing": lambda: rank(
            rules=[seqdiv.AtMost(1, per=authors), seqdiv.AtMost(1, per=authors % 20, window=3)]
        ),
    }
    heading(f"{n:,} candidates of 64 dimensions, {labels:,} labels, k = 100", "rules", "time", "memory")
    for name, seconds in interleaved(calls).items():
        row(name, duration(seconds), f"{extra_megabytes(calls[name]):.0f} MB")


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
parts = parser.parse_args().parts
if "brute-force" in parts:
    brute_force.main()
if {"pages", "speed"} & set(parts):
    pages.main(parts)
if "labels" in parts:
    many_labels()

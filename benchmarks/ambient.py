"""Subtopic coverage on AMBIENT, by labels that no method sees. Run: python -m benchmarks.ambient"""

import csv
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pyndeval
import pyversity
from scipy import stats

import seqdiv
from benchmarks.data import folder
from seqdiv.integrations._hits import Hits, Settings

K = 10
MEASURES = {"alpha-nDCG@10": "alpha-nDCG@10", "subtopic recall@10": "strec@10"}
# How far the adapters' defaults may fall below pyversity's default, for each measure.
ALLOWED_LOSS = (0.005, 0.01)

Ranker = Callable[[np.ndarray, np.ndarray], Sequence[int]]


@dataclass(frozen=True)
class Topic:
    """The results of one query, in the engine's order."""

    scores: np.ndarray
    vectors: np.ndarray
    subtopics: list[list[str]]


def load_topics(data: Path) -> list[Topic]:
    with (data / "ambient" / "results.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    vectors = np.load(data / "ambient" / "embeddings.npy").astype(np.float32)
    members: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        members.setdefault(row["topic"], []).append(index)
    return [
        Topic(
            scores=np.array([1 - (int(rows[i]["engine_rank"]) - 1) / 99 for i in indices]),
            vectors=vectors[indices],
            subtopics=[[label for label in rows[i]["subtopics"].split("|") if label] for i in indices],
        )
        for indices in members.values()
    ]


def measure(topics: list[Topic], ranker: Ranker) -> np.ndarray:
    """A row for each topic and a column for each measure."""
    table = []
    for topic in topics:
        labels = [("q", label, str(i), 1) for i, found in enumerate(topic.subtopics) for label in found]
        run = [("q", str(i), float(-place)) for place, i in enumerate(ranker(topic.scores, topic.vectors))]
        result = pyndeval.ndeval(labels, run, list(MEASURES.values()))["q"]
        table.append([result[name] for name in MEASURES.values()])
    return np.array(table)


def by_seqdiv(scores: np.ndarray, vectors: np.ndarray, **options: object) -> Sequence[int]:
    return seqdiv.rank(scores, vectors, k=K, **options).indices.tolist()


def by_pyversity(scores: np.ndarray, vectors: np.ndarray, **options: object) -> Sequence[int]:
    return pyversity.diversify(vectors, scores, k=K, **options).indices.tolist()


def by_adapters(scores: np.ndarray, vectors: np.ndarray, **options: object) -> Sequence[int]:
    settings = Settings()
    vars(settings).update(k=K, **options)
    return Hits(settings, scores, vectors).order()


ENGINE, PEER, OURS = "engine's order", "pyversity, default (dpp)", "seqdiv, adapters' defaults"
RANKERS: dict[str, Ranker] = {
    ENGINE: partial(by_seqdiv, method="relevance"),
    PEER: by_pyversity,
    **{f"pyversity, {name}": partial(by_pyversity, strategy=name) for name in ("mmr", "msd", "cover", "ssd")},
    OURS: by_adapters,
    "seqdiv, adapters, `subtract_mean=False`": partial(by_adapters, subtract_mean=False),
    'seqdiv, adapters, `subtract_mean=False, continuation="full"`': partial(
        by_adapters, subtract_mean=False, continuation="full"
    ),
    "seqdiv, novelty": partial(by_seqdiv, objective="novelty"),
    "seqdiv, default (sum)": by_seqdiv,
    **{f"seqdiv, {name}": partial(by_seqdiv, method=name) for name in ("greedy", "mmr", "msd", "dpp")},
}


def with_intervals(table: np.ndarray, sign: str = "") -> list[str]:
    """Each column's mean over the topics, and half the width of its 95% Student's t interval."""
    margins = stats.t.ppf(0.975, len(table) - 1) * stats.sem(table)
    return [
        f"{mean:{sign}.3f} ± {margin:.3f}" for mean, margin in zip(table.mean(axis=0), margins, strict=True)
    ]


def print_table(heading: list[str], rows: list[list[str]]) -> None:
    for cells in (heading, ["---"] * len(heading), *rows):
        print("|", " | ".join(cells), "|")
    print()


def main() -> int:
    data = folder()
    if not (data / "ambient").is_dir():
        raise SystemExit(f"There is no folder ambient in {data}. Set SEQDIV_DATA to the folder that has it.")
    topics = load_topics(data)
    results = {name: measure(topics, ranker) for name, ranker in RANKERS.items()}

    print(f"Means over {len(topics)} topics, with 95% intervals\n")
    print_table(["order", *MEASURES], [[name, *with_intervals(table)] for name, table in results.items()])
    differences = []
    for depth in (100, 50, 25):
        heads = [
            Topic(topic.scores[:depth], topic.vectors[:depth], topic.subtopics[:depth]) for topic in topics
        ]
        for name in (ENGINE, PEER):
            gains = measure(heads, RANKERS[OURS]) - measure(heads, RANKERS[name])
            differences.append([name, str(depth), *with_intervals(gains, "+")])
    print_table(["adapters' defaults minus", "candidates", *MEASURES], differences)
    met = ((results[PEER] - results[OURS]).mean(axis=0) <= ALLOWED_LOSS).all()
    print(f"Target, to lose at most {ALLOWED_LOSS} to pyversity's default: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())

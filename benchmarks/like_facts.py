"""Facts in like wording, with real models. Run: python -m benchmarks.like_facts

The cases are in like_facts.txt. A page has as many places as its question needs facts.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyversity

import seqdiv
from benchmarks.timing import heading, row

EMBEDDERS = {
    "MiniLM": ("sentence-transformers/all-MiniLM-L6-v2", ""),
    "e5": ("intfloat/e5-small-v2", "passage: "),
    "multilingual": ("sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2", ""),
}
CROSS_ENCODER = "cross-encoder/ms-marco-MiniLM-L6-v2"
COPIES = "~><="
HALVES = ("tuning", "confirming")
UNRELATED = (
    "Swifts sleep on the wing.",
    "A violin has four strings.",
    "Knead the dough until it is smooth.",
    "The attic smells of old books.",
)


@dataclass
class Case:
    kind: str
    question: str
    half: str
    texts: list[str] = field(default_factory=list)
    marks: list[str] = field(default_factory=list)
    scores: np.ndarray = field(init=False)
    vectors: dict[str, np.ndarray] = field(default_factory=dict)

    @property
    def facts(self) -> list[int]:
        """For each hit, the number of the fact that it states, from 1; or 0."""
        return [self.marks[: i + 1].count("+") * (mark != "-") for i, mark in enumerate(self.marks)]

    @property
    def k(self) -> int:
        return self.marks.count("+")


def read_cases() -> list[Case]:
    cases, met = [], Counter()
    for block in Path(__file__).with_suffix(".txt").read_text("utf-8").strip().split("\n\n")[1:]:
        title, *lines = block.split("\n")
        kind, question = title.split(" | ")
        case, shared = Case(kind, question, HALVES[met[kind] % 2]), ""
        met[kind] += 1
        for line in [*lines, *(f"- {text}" for text in UNRELATED)]:
            mark, text = line[0], line[2:].replace("\\n", "\n")
            if mark == "$":
                shared = text
            else:
                case.marks.append(mark)
                case.texts.append(text.replace("{}", shared))
        cases.append(case)
    return cases


def with_models(cases: list[Case], embedders: Sequence[str] = tuple(EMBEDDERS)) -> list[Case]:
    """The cases, with the cross-encoder's scores and each embedder's vectors."""
    from sentence_transformers import CrossEncoder, SentenceTransformer

    pairs = [(case.question, text) for case in cases for text in case.texts]
    scores = iter(CrossEncoder(CROSS_ENCODER).predict(pairs))
    for case in cases:
        case.scores = np.array([next(scores) for _ in case.texts])
    texts = sorted({text for _, text in pairs})
    for name in embedders:
        model, prompt = EMBEDDERS[name]
        vectors = dict(
            zip(texts, SentenceTransformer(model).encode([prompt + t for t in texts]), strict=True)
        )
        for case in cases:
            case.vectors[name] = np.array([vectors[text] for text in case.texts])
    return cases


# A ranker takes a case and the name of an embedder, and gives the page.
Ranker = Callable[[Case, str], Sequence[int]]


def without_copies(case: Case, _embedder: str) -> list[int]:
    """Score order, with the copies removed by the labels. It shows what the cross-encoder itself misses."""
    order = np.argsort(-case.scores).tolist()
    facts = [case.facts[hit] for hit in order]
    return [hit for i, hit in enumerate(order) if not facts[i] or facts[i] not in facts[:i]][: case.k]


def by_vectors(**options) -> Ranker:
    return lambda case, name: (
        seqdiv.rank(case.scores, case.vectors[name], case.k, objective="distinct", **options).indices
    )


RANKERS: dict[str, Ranker] = {
    "score order": lambda case, name: np.argsort(-case.scores)[: case.k],
    "score order without the labelled copies": without_copies,
    "pyversity": lambda case, name: pyversity.diversify(case.vectors[name], case.scores, case.k).indices,
    "vectors alone": by_vectors(),
    "vectors alone, `diversity=0.2`": by_vectors(diversity=0.2),
    "`Texts` alone": lambda case, name: seqdiv.rank(case.scores, seqdiv.Texts(case.texts), case.k).indices,
    "`Texts` with vectors": lambda case, name: (
        seqdiv.rank(case.scores, seqdiv.Texts(case.texts, case.vectors[name]), case.k).indices
    ),
}


def tally(cases: Sequence[Case], ranker: Ranker, embedder: str) -> tuple[float, int]:
    """The share of the needed facts on the pages, and how many places repeat a fact of their page."""
    kept = repeats = 0
    for case in cases:
        facts = [case.facts[hit] for hit in ranker(case, embedder) if case.facts[hit]]
        kept += len(set(facts))
        repeats += len(facts) - len(set(facts))
    return kept / sum(case.k for case in cases), repeats


def cells(cases: Sequence[Case], ranker: Ranker) -> list[str]:
    return ["{:.1%} / {}".format(*tally(cases, ranker, embedder)) for embedder in EMBEDDERS]


def described(cases: Sequence[Case]) -> str:
    copies = sum(mark in COPIES for case in cases for mark in case.marks)
    return f"{len(cases)} cases, {sum(case.k for case in cases)} facts, {copies} copies"


def report(cases: Sequence[Case]) -> None:
    for half in HALVES:
        own = [case for case in cases if case.half == half]
        heading(
            f"Needed facts kept / copies that stay, in the {half} half: {described(own)}", "order", *EMBEDDERS
        )
        for name, ranker in RANKERS.items():
            row(name, *cells(own, ranker))
    heading("`Texts` with vectors in the confirming half, by kind", "kind", *EMBEDDERS)
    for kind in dict.fromkeys(case.kind for case in cases):
        own = [case for case in cases if (case.half, case.kind) == (HALVES[1], kind)]
        row(f"{kind}: {described(own)}", *cells(own, RANKERS["`Texts` with vectors"]))


if __name__ == "__main__":
    report(with_models(read_cases()))

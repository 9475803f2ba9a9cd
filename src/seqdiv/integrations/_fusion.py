"""Several lists of hits as one order, in which each list is an aspect, and copies among such hits."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.core.options import Options
from seqdiv.core.rules import MinDistance, MinScore
from seqdiv.errors import InputError
from seqdiv.items.aspects import Aspects
from seqdiv.items.texts import Texts
from seqdiv.records.hit_items import Described
from seqdiv.records.hit_scores import own_scores
from seqdiv.records.hits import FieldNames, Hits
from seqdiv.records.rank_hits import _Page, rank_hits
from seqdiv.records.stored_vectors import Vectors, read_vectors


def for_aspects(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments with an objective that counts aspects."""
    return {**arguments, "objective": "shares" if arguments.get("objective") == "shares" else "coverage"}


def check_fusion(options: Options) -> None:
    """Refuse the options that need one scale of scores, or distances between the hits."""
    if any(isinstance(rule, MinScore | MinDistance) for rule in options.rules):
        raise InputError(
            "Fusion cannot keep MinScore or MinDistance: each list has scores of its own, and the hits are "
            "not compared with each other. Apply the rule in a step before or after it."
        )
    takes_scores_as_they_are = options.continuation is not None and not isinstance(
        options.continuation, tuple
    )
    if options.score_range is not None or options.model is not None or takes_scores_as_they_are:
        raise InputError(
            "In fusion each list has scores of its own, so no one score_range, model or fitted continuation "
            "fits them. Leave the option out."
        )


def as_lists(lists: Iterable[Any]) -> list[list[Any]]:
    """Each query's documents. A lone document must not pass for a list: a pydantic model is iterable."""
    lists = list(lists)
    for each in lists:
        if not isinstance(each, Iterable) or isinstance(each, str) or hasattr(each, "metadata"):
            raise InputError(
                "Fusion takes a list of lists, one for each query or retriever, but this list holds a "
                f"{type(each).__name__}. Pass [first_hits, second_hits], or re-rank a single list instead."
            )
    return [list(each) for each in lists]


def fuse(
    lists: list[list[Any]],
    names: FieldNames,
    identity: Callable[[Any], Hashable],
    arguments: Mapping[str, Any],
    weights: Sequence[float] | None = None,
) -> _Page:
    """Choose hits so that every list is served. Documents of one `identity` are one hit.

    `arguments` are those of `rerank`, with `use_order` and `seen` among them.
    """
    arguments = for_aspects(arguments)
    options = Options.among(arguments)
    check_fusion(options)
    if weights is not None and len(weights) != len(lists):
        raise InputError(f"There are {len(weights)} weights for {len(lists)} lists. Give one for each list.")
    union: dict[Hashable, Any] = {}
    keys = [list(map(identity, documents)) for documents in lists]
    for documents, their_keys in zip(lists, keys, strict=True):
        for document, key in zip(documents, their_keys, strict=True):
            union.setdefault(key, document)
    if not union:
        return _Page()

    hits, row_of = (
        Hits(list(union.values()), names, arguments["seen"], options),
        {k: i for i, k in enumerate(union)},
    )
    matrix, relevance = np.full((len(hits.records), len(lists)), -np.inf), np.zeros(hits.count)
    for column, scores in enumerate(_list_scores(lists, names, options, arguments)):
        rows = np.array([row_of[key] for key in keys[column]], dtype=np.int64)
        np.maximum.at(matrix[:, column], rows, scores)
        # A hit's best rank, not the sum over the lists: the sum favours what is vaguely about everything.
        np.maximum.at(relevance, rows[np.argsort(-scores, kind="stable")], 1 / np.arange(1, len(rows) + 1))

    kept = originals(hits, _own_vectors(hits, arguments), relevance)
    np.maximum.at(matrix, kept, matrix.copy())  # a hit serves every list that found a copy of it
    relevance[kept[: hits.count] != np.arange(hits.count)] = -np.inf
    return rank_hits(hits, relevance * options.score_sign, Described(Aspects(matrix, weights)), options)


def originals(hits: Hits, vectors: Vectors | None, relevance: Floats) -> Ints:
    """For each row, the one that stands for its content: a seen one, else the best, and at worst itself.

    `Aspects` never compares one hit with another, so it cannot see copies. `Texts` judges them.
    """
    urgency = np.zeros(len(hits.records))
    urgency[: hits.count], urgency[hits.seen] = relevance, np.inf
    texts = Texts(hits.texts(), vectors=None if vectors is None else vectors.items())
    return texts._originals(np.argsort(-urgency, kind="stable"))


def _own_vectors(hits: Hits, arguments: Mapping[str, Any]) -> Vectors | None:
    """Fusion needs no vectors, and uses them only where every hit has one from the same model."""
    if arguments.get("use_text") or hits.column("embedding") is None:
        return None
    try:
        vectors = read_vectors(hits.values("embedding"), arguments.get("metric", "cosine"), hits.name_of)
    except InputError:
        return None
    return None if vectors.missing[: hits.count].any() else vectors


def _list_scores(
    lists: list[list[Any]], names: FieldNames, options: Options, arguments: Mapping[str, Any]
) -> list[Floats]:
    """Each list's scores, higher for better. Ranks stand in for all of them if one list has none."""
    found = []
    for number, documents in enumerate(lists):
        scores = (
            own_scores(Hits(documents, names, (), options), options, arguments)[0]
            if documents
            else np.empty(0)
        )
        if scores is None:
            return [-np.log1p(np.arange(len(each))) for each in lists]
        found.append(scores.astype(np.float64) * options.score_sign)
        if not (fine := found[-1] < np.inf).all():
            raise InputError(
                f"The score of hit {fine.argmin()} in list {number} is {scores[fine.argmin()]}. Give "
                "every hit a finite number, or set use_order=True if the hits come best first."
            )
    return found

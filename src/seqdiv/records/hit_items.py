"""What the hits are compared by: their vectors, their texts, their categories, or a mix."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import is_sequence
from seqdiv.core.options import Options
from seqdiv.core.rules import MinDistance
from seqdiv.errors import InputError
from seqdiv.items.base import Items
from seqdiv.items.categories import Categories
from seqdiv.items.mix import Mix
from seqdiv.items.texts import Texts
from seqdiv.records.hits import Hits, is_empty
from seqdiv.records.stored_vectors import Vectors


class Described(NamedTuple):
    items: Items | None
    missing: NDArray[np.bool_] | None = None
    """The rows that lack what the others are compared by."""


def for_search(options: Options) -> Options:
    """Hits with vectors or text are ranked by `distinct`, unless a window brings a default of its own."""
    is_open = options.objective is None and options.window is None
    return (
        options._replace(objective="distinct")
        if is_open and "distinct" in options.method.objectives
        else options
    )


def by_vectors(vectors: Vectors, hits: Hits, options: Options) -> Described:
    """Under `distinct` or a model, the wording of any texts checks the vectors."""
    if _keeps_distance(options) and vectors.missing.any() and options.model is None:
        vectors = vectors._replace(matrix=_set_apart(vectors))
    items = vectors.items()
    reads_wording = options.model is not None or options.for_items(items).objective == "distinct"
    if reads_wording and hits.column("text"):
        items = Texts(hits.texts(), vectors=items)
    return Described(items, vectors.missing)


def by_texts(hits: Hits, options: Options) -> Described:
    texts = hits.texts()
    missing = np.array([not text or text.isspace() for text in texts])
    if _keeps_distance(options):  # a character for private use is unlike every other text
        texts = [chr(0xF0000 + row % 0xFFFE) if missing[row] else text for row, text in enumerate(texts)]
    return Described(Texts(texts), missing)


def by_categories(hits: Hits, options: Options) -> Described:
    labels = [_labels(value, row) for row, value in enumerate(hits.values("categories"))]
    missing = np.array([not each for each in labels])
    if _keeps_distance(options):
        labels = [each or {object()} for each in labels]
    return Described(Categories(labels), missing)


def mixed(parts: list[Described]) -> Described:
    """The parts with equal weights."""
    if len(parts) < 2:
        return parts[0] if parts else Described(None)
    missing = np.any([part.missing for part in parts], axis=0)  # type: ignore[arg-type]
    return Described(Mix([(part.items, 1) for part in parts]), missing)  # type: ignore[misc]


def _labels(value: Any, row: int) -> set[Any]:
    """One label, a collection of them, or a text such as "Action|Comedy"."""
    labels = value.split("|") if isinstance(value, str) else value if is_sequence(value) else [value]
    try:
        if isinstance(labels, dict):
            raise TypeError
        return {label for label in labels if not is_empty(label)}
    except TypeError:
        raise InputError(
            f"The categories of hit {row} are {value!r:.40}. Give a label or a list of labels, "
            "if need be by a function as categories=."
        ) from None


def _keeps_distance(options: Options) -> bool:
    """`MinDistance` must not take two rows that lack a description for copies, as it would two of zeros."""
    return any(isinstance(rule, MinDistance) for rule in options.rules)


def _set_apart(vectors: Vectors) -> NDArray[Any]:
    """The matrix, with each missing vector far from all the others."""
    matrix, metric, missing = vectors
    count = int(missing.sum())
    if metric == "hamming":
        matrix = matrix.copy()
        matrix[missing] = np.random.default_rng(0).integers(256, size=(count, matrix.shape[1]))
        return matrix
    axes = np.zeros((len(matrix), min(count, 256)), matrix.dtype)
    axes[missing, np.arange(count) % 256] = np.linalg.norm(matrix, axis=1).max() or 1
    return np.hstack([matrix, axes])

"""What the retrieval adapters share: their settings, and the way from retrieved hits to an order."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqdiv.core.options import Continuation, Options
from seqdiv.core.rank import rank
from seqdiv.errors import InputError

# Fewer scores than this can stand in rising order by chance.
_RISING_SCORES = 5


class Settings:
    """The options of every adapter. All but the last three are those of `seqdiv.rank`."""

    k: int | None = None
    objective: str = "novelty"
    method: str = "auto"
    continuation: Continuation = "large"
    """A language model reads on past a weak passage."""
    score_range: tuple[float, float] | None = None
    diversity: float | None = None
    pin_top: bool = True
    """Keep the most relevant hit in first place."""
    use_order: bool = False
    """Ignore any scores, and let relevance fall evenly from 1 for the first hit to 0 for the last."""
    subtract_mean: bool = True
    """Compare hits by what sets them apart, without the direction that they share for matching the query."""


def rank_options(settings: Settings) -> dict[str, Any]:
    """The settings that go to `seqdiv.rank` as they are."""
    names = ("k", "objective", "method", "continuation", "score_range", "diversity")
    return {name: getattr(settings, name) for name in names}


def check(settings: Settings) -> None:
    """Refuse bad options when the pipeline is built, not at its first query."""
    Options.checked(**rank_options(settings))
    if settings.objective == "coverage" or settings.method == "dum":
        raise InputError(
            'objective="coverage" and method="dum" need categories, and the adapters compare embeddings. '
            "Leave the option out, or call seqdiv.rank with Categories."
        )


class Hits:
    """The relevance and vectors of one query's hits, which an adapter completes and then orders.

    `scores` and `vectors` have an entry for each hit, None where the hit came without one.
    """

    def __init__(self, settings: Settings, scores: Sequence[Any], vectors: Sequence[Any]) -> None:
        self._settings = settings
        self._vectors = list(vectors)
        self._scores = np.linspace(1, 0, len(scores)) if settings.use_order else _given_scores(scores)

    @property
    def need_query(self) -> bool:
        """Whether relevance has to come from the query's vector."""
        return self._scores is None

    @property
    def without_vector(self) -> list[int]:
        """The positions of the hits that still lack a vector."""
        return [position for position, vector in enumerate(self._vectors) if vector is None]

    def add_vectors(self, vectors: Sequence[Any]) -> None:
        """Take one vector, or None, for each hit in `without_vector`."""
        positions = self.without_vector
        if len(vectors) != len(positions):
            raise InputError(
                f"The embedder returned {len(vectors)} vectors for {len(positions)} texts. "
                "Use one that returns a vector for each text."
            )
        for position, vector in zip(positions, vectors, strict=True):
            self._vectors[position] = vector

    def order(self, query_vector: Any = None) -> list[int]:
        """Return the positions of the hits to keep, in their new order."""
        if not self._vectors:
            return []
        vectors = _stack(self._vectors)
        scores = _cosines(vectors, query_vector) if self._scores is None else self._scores
        if self._settings.subtract_mean:
            vectors -= vectors.mean(axis=0)
        pinned = [int(scores.argmax())] if self._settings.pin_top and self._settings.k != 0 else []
        return rank(scores, vectors, pinned=pinned, **rank_options(self._settings)).indices.tolist()


def _given_scores(scores: Sequence[Any]) -> NDArray[np.float64] | None:
    """The hits' own scores, or None if no hit has one."""
    if len(scores) and all(score is None for score in scores):
        return None
    values = np.empty(len(scores))
    for position, score in enumerate(scores):
        try:
            values[position] = float(score)
        except (TypeError, ValueError):
            raise InputError(
                f"The score of hit {position} is {score!r:.40}. Give every hit a number, "
                "or set use_order=True to go by the order in which they came."
            ) from None
    if (values[1:] >= values[:-1]).all() and len(np.unique(values)) >= _RISING_SCORES:
        raise InputError(
            "The scores rise from the first hit to the last, so they look like distances. If lower is "
            "better, set use_order=True or negate them. If higher is better, pass the best hit first."
        )
    return values


def _stack(vectors: Sequence[Any]) -> NDArray[np.float64]:
    rows = [_unit_vector(f"hit {position}", vector) for position, vector in enumerate(vectors)]
    for position, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"The vector of hit {position} has {len(row)} dimensions and that of hit 0 has "
                f"{len(rows[0])}. Use the embedding model that made the stored vectors."
            )
    return np.stack(rows)


def _unit_vector(owner: str, values: Any) -> NDArray[np.float64]:
    try:
        vector = np.asarray(values, dtype=np.float64)
        if vector.ndim == 1 and vector.size and np.isfinite(vector).all():
            return vector / (np.linalg.norm(vector) or 1)
    except (TypeError, ValueError):
        pass
    raise InputError(f"The vector of {owner} is {values!r:.40}. Give a flat list of finite numbers.")


def _cosines(vectors: NDArray[np.float64], query_vector: Any) -> NDArray[np.float64]:
    query = _unit_vector("the query", query_vector)
    if len(query) != vectors.shape[1]:
        raise InputError(
            f"The vector of the query has {len(query)} dimensions and those of the hits have "
            f"{vectors.shape[1]}. Embed both with the same model."
        )
    # A matrix product can round equal rows differently, which would break the tie between copies.
    return (vectors * query).sum(axis=1)

"""The way from one query's hits to an order."""

from collections.abc import Callable, Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Floats
from seqdiv.core.api import rank
from seqdiv.core.rules import MinScore, Place
from seqdiv.errors import InputError, warn
from seqdiv.integrations._copies import originals, wording
from seqdiv.integrations._hit import Choice, Hit
from seqdiv.integrations._rules import filled_rules
from seqdiv.integrations._scores import given_scores
from seqdiv.integrations._settings import Settings, rank_options
from seqdiv.integrations._vectors import nearness, packed, stack, warn_if_packed, without_mean
from seqdiv.items.aspects import Aspects
from seqdiv.items.embeddings import Embeddings
from seqdiv.items.texts import Texts

# An approximate index may put a hit after one that is this much farther, as a share of the list's spread.
_ORDER_TOLERANCE = 0.05


class Hits:
    """One query's hits. An adapter supplies the vectors that they lack, and then calls `choose`.

    `read` turns one of the framework's documents into a `Hit`.
    """

    def __init__(self, settings: Settings, documents: Iterable[Any], read: Callable[[Any], Hit]) -> None:
        self._settings = settings
        found = [read(document) for document in documents]
        self._retrieved = len(found)
        self._scores = None if settings.use_order else given_scores(found, settings.lower_is_better)
        by_order = self._scores is None and not self.need_query
        if found and by_order and any(isinstance(rule, MinScore) for rule in settings.rules):
            raise InputError(
                "MinScore needs scores, but no hit has one, so use_text=True goes by their order. Give the "
                "hits scores (in LangChain, in the metadata under score_key), or leave the rule out."
            )
        self._hits = with_seen(found, settings.seen, read) if found else []

    @property
    def need_query(self) -> bool:
        """Whether relevance has to come from the query's vector."""
        by_order = self._settings.use_order or self._settings.use_text
        return self._scores is None and not by_order

    @property
    def without_vector(self) -> list[Any]:
        """The documents that still lack a vector."""
        return [self._hits[position].source for position in self._gaps()]

    @property
    def sub_query_texts(self) -> list[str]:
        """The sub-queries that need a vector."""
        if self._settings.use_text or not self._hits:
            return []
        return [each for each in self._settings.sub_queries if isinstance(each, str)]

    def add_vectors(self, vectors: Sequence[Any]) -> None:
        """Take one vector, or None, for each document in `without_vector`."""
        gaps = self._gaps()
        if len(vectors) != len(gaps):
            raise InputError(
                f"The embedder returned {len(vectors)} vectors for {len(gaps)} texts. "
                "Use one that returns a vector for each text."
            )
        for position, vector in zip(gaps, vectors, strict=True):
            self._hits[position] = self._hits[position]._replace(vector=vector)

    def choose(self, query_vector: Any = None, sub_query_vectors: Sequence[Any] = ()) -> Choice:
        """Rank the hits. `sub_query_vectors` has one for each of `sub_query_texts`."""
        settings, hits = self._settings, self._hits
        if not hits:
            return Choice([], [])
        vectors = None if settings.use_text else stack([hit.vector for hit in hits])
        items = (
            self._aspects(vectors, sub_query_vectors) if len(settings.sub_queries) else self._items(vectors)
        )
        relevance = self._relevance(vectors, query_vector)
        lower_is_better = bool(settings.lower_is_better) and self._scores is not None
        # Seen hits that this query did not retrieve have no score, and must not stretch the scale.
        masked = np.inf if lower_is_better else -np.inf
        scores = np.full(len(hits), masked)
        scores[: self._retrieved] = relevance
        if len(settings.sub_queries):
            contents = wording(hits) if vectors is None else [row.tobytes() for row in vectors]
            kept = originals(hits, contents, -scores if lower_is_better else scores)
            scores[(kept != np.arange(len(hits))) & ~np.isnan(scores)] = masked

        seen = [position for position, hit in enumerate(hits) if hit.seen]
        rules, pinned = filled_rules(settings.rules, hits), []
        if settings.pin_top and settings.k != 0 and not seen and not len(settings.sub_queries):
            top = int(scores.argmin() if lower_is_better else scores.argmax())
            if not rules:
                pinned = [top]
            elif not _is_placed(hits[top], settings.rules):
                rules.append(Place(top, at=0))  # unlike a pin, it yields to the rules before it
        ranking = rank(
            scores,
            items,
            pinned=pinned,
            seen=seen,
            rules=rules,
            lower_is_better=lower_is_better,
            **rank_options(settings),
        )
        broken = [position for position in ranking.broken if position < len(settings.rules)]
        return Choice([hits[position].source for position in ranking.indices], broken)

    def _gaps(self) -> list[int]:
        if self._settings.use_text:
            return []
        return [position for position, hit in enumerate(self._hits) if hit.vector is None]

    def _items(self, vectors: NDArray[Any] | None) -> Any:
        if vectors is None:
            return Texts([hit.text for hit in self._hits])
        if self._settings.metric == "hamming":
            return Embeddings(packed(vectors, "a hit"), metric="hamming")
        warn_if_packed(vectors)
        if self._settings.metric == "euclidean":
            return Embeddings(vectors, metric="euclidean")
        return without_mean(vectors) if self._settings.subtract_mean else vectors

    def _aspects(self, vectors: NDArray[Any] | None, embedded: Sequence[Any]) -> Aspects:
        sub_queries, metric = self._settings.sub_queries, self._settings.metric
        if vectors is None:
            if not all(isinstance(each, str) for each in sub_queries):
                raise InputError("With use_text=True, give each of sub_queries as text.")
            count, texts = len(self._hits), Texts([*(hit.text for hit in self._hits), *sub_queries])
            return Aspects(1 - texts._distances(np.arange(len(texts)))[:count, count:])
        made = iter(embedded)
        columns = [
            nearness(vectors, next(made) if isinstance(each, str) else each, f"sub-query {position}", metric)
            for position, each in enumerate(sub_queries)
        ]
        return Aspects(np.column_stack(columns))

    def _relevance(self, vectors: NDArray[Any] | None, query_vector: Any) -> Floats:
        if self._scores is not None:
            return self._scores
        if vectors is None or not self.need_query:
            return np.linspace(1, 0, self._retrieved)
        scores = nearness(vectors[: self._retrieved], query_vector, "the query", self._settings.metric)
        rise = (scores - np.minimum.accumulate(scores)).max()
        unasked = self._settings.use_order is None and not len(self._settings.sub_queries)
        if unasked and rise > _ORDER_TOLERANCE * np.ptp(scores):
            warn(
                "The hits have no scores, so their nearness to the query replaces the order in which they "
                "came, which is another. If that order is from rank fusion, keyword search or a re-ranker, "
                "keep it with use_order=True. Otherwise set use_order=False."
            )
        return scores


def with_seen(found: list[Hit], seen: Sequence[Any], read: Callable[[Any], Hit]) -> list[Hit]:
    """The hits with the seen ones marked, and after them the seen documents that are not among them."""
    shown = [read(each) for each in seen if not isinstance(each, str | Integral)]
    ids = {str(each) for each in seen if isinstance(each, str | Integral)}
    if ids and all(hit.id is None for hit in found):
        raise InputError("seen holds ids, but the hits have none. Pass the documents that were shown.")
    seen_keys, found_keys = ids | {_key(hit) for hit in shown}, {_key(hit) for hit in found}
    marked = [hit._replace(seen=True) if _key(hit) in seen_keys else hit for hit in found]
    return marked + [hit._replace(seen=True) for hit in shown if _key(hit) not in found_keys]


def _key(hit: Hit) -> str | tuple[str]:
    return (hit.text,) if hit.id is None else hit.id


def _is_placed(top: Hit, rules: Sequence[Any]) -> bool:
    """Whether a rule already settles first place, or the place of the top hit."""
    return any(isinstance(rule, Place) and (rule.at == 0 or str(rule.item) == top.id) for rule in rules)

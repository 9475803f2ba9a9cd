"""One query in an adapter: the steps of `rerank`, with room between them for the framework's embedder."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Floats
from seqdiv.core.options import Options
from seqdiv.core.rules import Place
from seqdiv.errors import InputError, warn
from seqdiv.integrations._fusion import for_aspects, originals
from seqdiv.integrations._settings import Settings, arguments_of
from seqdiv.items.aspects import Aspects
from seqdiv.items.texts import Texts
from seqdiv.records.hit_items import Described, by_texts, by_vectors, for_search
from seqdiv.records.hit_scores import is_out_of_order, order_as_scores, own_scores
from seqdiv.records.hits import FieldNames, Hits, is_empty
from seqdiv.records.rank_hits import _Page, rank_hits
from seqdiv.records.stored_vectors import Vectors, read_vectors


def checked_documents(documents: Iterable[Any], kind: Any, noun: str, seen: Iterable[Any] = ()) -> list[Any]:
    """The documents as a list. They, and whatever in `seen` is no id, must be of the framework's kind."""
    documents = list(documents)
    for values, allowed in (documents, kind), (seen, (kind, str, int, np.integer)):
        for wrong in (each for each in set(map(type, values)) if not issubclass(each, allowed)):
            raise InputError(f"Expected {noun}; got {next(v for v in values if type(v) is wrong)!r:.40}.")
    return documents


class Query:
    """One query's hits. An adapter supplies the vectors that they lack, and then calls `choose`."""

    def __init__(self, settings: Settings, documents: list[Any], names: FieldNames) -> None:
        self._settings, self._sub_queries = settings, list(settings.sub_queries)
        arguments = for_aspects(arguments_of(settings)) if self._sub_queries else arguments_of(settings)
        options = Options.among(arguments)
        self.hits = Hits(documents, names, settings.seen, options)
        self._scores, self._options = own_scores(self.hits, options, arguments)
        self._vectors = [] if settings.use_text else self.hits.values("embedding")
        self._find_gaps(range(len(self._vectors)))

    @property
    def need_query(self) -> bool:
        """Whether relevance has to come from the query's vector."""
        by_order = self._settings.use_order or self._settings.use_text
        return self._scores is None and not by_order and self.hits.count > 0

    @property
    def without_vector(self) -> list[Any]:
        """The documents that still lack a vector."""
        return [self.hits.records[row] for row in self._gaps]

    @property
    def can_go_on(self) -> bool:
        """Whether the vectors at hand will do. A hit that has a score but no vector keeps its place."""
        lacking = sum(row < self.hits.count for row in self._gaps)
        return not lacking or (lacking < self.hits.count and not self.need_query)

    @property
    def sub_query_texts(self) -> list[str]:
        """The sub-queries that need a vector."""
        if self._settings.use_text or not self.hits.count:
            return []
        return [each for each in self._sub_queries if isinstance(each, str)]

    def add_vectors(self, vectors: Sequence[Any]) -> None:
        """Take one vector, or None, for each document in `without_vector`."""
        if len(vectors) != len(self._gaps):
            raise InputError(
                f"The embedder returned {len(vectors)} vectors for {len(self._gaps)} texts. "
                "Use one that returns a vector for each text."
            )
        for row, vector in zip(self._gaps, vectors, strict=True):
            self._vectors[row] = vector
        self._find_gaps(self._gaps)

    def choose(self, query_vector: Any = None, sub_query_vectors: Sequence[Any] = ()) -> _Page:
        """Rank the hits. `sub_query_vectors` has one for each of `sub_query_texts`."""
        hits, options = self.hits, for_search(self._options)
        if not hits.count:
            return _Page()
        vectors, nearness = self._read_vectors(query_vector, sub_query_vectors)
        if self._scores is not None:
            scores = self._scores
        elif self.need_query:
            scores, nearness = self._scores_from_query(nearness[: hits.count, 0]), nearness[:, 1:]
        else:
            scores = order_as_scores(hits.count, options)

        if self._sub_queries:
            is_copy = originals(hits, vectors, scores * options.score_sign)[: hits.count] != np.arange(
                hits.count
            )
            scores = np.where(is_copy & ~np.isnan(scores), options.mask, scores)
            return rank_hits(hits, scores, Described(Aspects(nearness), vectors and vectors.missing), options)
        if vectors is None:
            described = by_texts(hits, options)
        else:
            vectors = _without_mean(vectors) if self._settings.subtract_mean else vectors
            described = by_vectors(vectors, hits, options)
        return rank_hits(hits, scores, described, options, first=self._top(scores))

    def _find_gaps(self, rows: Iterable[int]) -> None:
        vectors, records = self._vectors, self.hits.records
        lacking = (row for row in rows if not (type(vectors[row]) is list and vectors[row]))
        self._gaps = [row for row in lacking if is_empty(vectors[row]) and records[row] is not None]

    def _read_vectors(self, query_vector: Any, embedded: Sequence[Any]) -> tuple[Vectors | None, Floats]:
        """The hits' vectors, and their nearness to the query, where needed, and to each sub-query."""
        size = len(self.hits.records)
        if self._settings.use_text:
            if not all(isinstance(each, str) for each in self._sub_queries):
                raise InputError("With use_text=True, give each of sub_queries as text.")
            if not self._sub_queries:
                return None, np.empty((size, 0))
            texts = Texts([*self.hits.texts(), *self._sub_queries])
            return None, 1 - texts._distances(np.arange(len(texts)))[:size, size:]

        made = iter(embedded)
        queries = {"the query": query_vector} if self.need_query else {}
        for position, each in enumerate(self._sub_queries):
            queries[f"sub-query {position}"] = next(made) if isinstance(each, str) else each
        for owner in (owner for owner, vector in queries.items() if is_empty(vector)):
            raise InputError(f"The vector of {owner} is empty. Give a flat list of finite numbers.")
        if len(self._gaps) == size:
            raise InputError("The embedder returned no vectors. Use one that returns a vector for each text.")
        matrix, metric, missing = read_vectors(
            [*self._vectors, *queries.values()],
            self._settings.metric,
            lambda row: self.hits.name_of(row) if row < size else list(queries)[row - size],
        )
        vectors = Vectors(matrix[:size], metric, missing[:size])
        nearness = np.empty((size, len(queries)))
        for column, query in enumerate(matrix[size:]):
            nearness[:, column] = _nearness(vectors, query)
        if self._sub_queries:
            nearness[vectors.missing, -len(self._sub_queries) :] = -np.inf
        return vectors, nearness

    def _scores_from_query(self, nearness: Floats) -> Floats:
        if self._settings.use_order is None and not self._sub_queries and is_out_of_order(nearness):
            warn(
                "The hits have no scores, so their nearness to the query replaces the order in which they "
                "came, which is another. If that order is from rank fusion, keyword search or a re-ranker, "
                "keep it with use_order=True. Otherwise set use_order=False."
            )
        return nearness

    def _top(self, scores: Floats) -> int | None:
        """The row that `pin_top` keeps first, unless something else settles first place, or that row's."""
        options = self._options
        if not self._settings.pin_top or options.k == 0 or self.hits.seen or options.model is not None:
            return None
        top = int((scores * options.score_sign).argmax())
        places = (rule for rule in options.rules if isinstance(rule, Place))
        is_settled = any(rule.at == 0 or top in self.hits.rows_of(rule.item, "Place") for rule in places)
        return None if is_settled else top


def _nearness(vectors: Vectors, query: NDArray[Any]) -> Floats:
    """How near each row is to a query; higher is nearer."""
    if vectors.metric == "hamming":
        return 1 - np.unpackbits(vectors.matrix ^ query, axis=1).mean(axis=1)
    if vectors.metric == "euclidean":
        return -np.linalg.norm(vectors.matrix.astype(np.float64) - query, axis=1)
    # A matrix product can round equal rows differently, which would break the tie between copies.
    return (_units(vectors.matrix) * _units(query)).sum(axis=1)


def _without_mean(vectors: Vectors) -> Vectors:
    """What sets each unit vector apart from the others."""
    units, present = _units(vectors.matrix), ~vectors.missing
    if present.any():
        units[present] -= units[present].mean(axis=0)
    return vectors._replace(matrix=units)


def _units(vectors: NDArray[Any]) -> Floats:
    vectors = vectors.astype(np.float64)
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)

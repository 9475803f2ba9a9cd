"""A LangChain document compressor."""

import asyncio
from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any

from seqdiv.core.options import Options
from seqdiv.errors import InputError, needs_extra
from seqdiv.integrations._fusion import as_lists, fuse
from seqdiv.integrations._query import Query, checked_documents
from seqdiv.records.hits import FieldNames, Hits
from seqdiv.records.rank_hits import _Page

with needs_extra("langchain"):
    from langchain_core.callbacks import Callbacks
    from langchain_core.documents import BaseDocumentCompressor, Document
    from langchain_core.embeddings import Embeddings
    from pydantic import ConfigDict

    from seqdiv.integrations._settings import BROKEN_KEY, SettingsModel, arguments_of, with_changes

__all__ = ["SeqdivCompressor"]


class SeqdivCompressor(SettingsModel, BaseDocumentCompressor):
    """Keep `k` documents that are relevant and do not repeat each other.

    Scores and vectors are read from the documents' metadata. `embeddings` embeds the documents
    without a vector and, if no document has a score, the query, whose cosine is then the score.
    """

    model_config = ConfigDict(arbitrary_types_allowed=True, extra="forbid")

    embeddings: Embeddings | None = None
    score_key: str | Callable[[Document], Any] = "relevance_score"
    """The score's key or dotted path in the metadata, or a function. Many re-rankers use the default."""
    vector_key: str | Callable[[Document], Any] = "embedding"
    """The same for the vector."""

    def compress_documents(
        self,
        documents: Iterable[Document],
        query: str,
        callbacks: Callbacks = None,
        *,
        seen: Sequence[Document | str] | None = None,
        sub_queries: Sequence[Any] | None = None,
        diversity: float | None = None,
    ) -> list[Document]:
        """Return the chosen documents in their new order.

        `seen`, `sub_queries` and `diversity` replace the compressor's own for this query.
        """
        hits = self._query(documents, seen=seen, sub_queries=sub_queries, diversity=diversity)
        if texts := self._texts_to_embed(hits):
            hits.add_vectors(self._embedder(hits).embed_documents(texts))
        query_vector = self._embedder(hits).embed_query(query) if hits.need_query else None
        aspects = [self._embedder(hits).embed_query(text) for text in hits.sub_query_texts]
        return _documents(hits.choose(query_vector, aspects))

    async def acompress_documents(
        self,
        documents: Iterable[Document],
        query: str,
        callbacks: Callbacks = None,
        *,
        seen: Sequence[Document | str] | None = None,
        sub_queries: Sequence[Any] | None = None,
        diversity: float | None = None,
    ) -> list[Document]:
        """The same, through the embedder's async calls and without blocking the event loop."""
        hits = self._query(documents, seen=seen, sub_queries=sub_queries, diversity=diversity)
        if texts := self._texts_to_embed(hits):
            hits.add_vectors(await self._embedder(hits).aembed_documents(texts))
        query_vector = await self._embedder(hits).aembed_query(query) if hits.need_query else None
        aspects = await asyncio.gather(*(self._embedder(hits).aembed_query(t) for t in hits.sub_query_texts))
        return _documents(await asyncio.to_thread(hits.choose, query_vector, aspects))

    def fuse(
        self,
        lists: Iterable[Iterable[Document]] | Mapping[str, Iterable[Document]],
        weights: Sequence[float] | None = None,
    ) -> list[Document]:
        """Merge the hits of several queries or retrievers, in place of reciprocal rank fusion.

        It takes what `retriever.map()` or a dict of retrievers gives, and needs no vectors.
        Documents with the same text are one hit, and near copies go last.
        """
        found = as_lists(lists.values() if isinstance(lists, Mapping) else lists)
        documents = _checked([document for documents in found for document in documents], self.seen)
        self._check_key("score_key", "score", Hits(documents, self._fields(), (), Options.checked()))
        return _documents(
            fuse(found, self._fields(), attrgetter("page_content"), arguments_of(self), weights)
        )

    def _fields(self) -> FieldNames:
        score, vector = (
            key if callable(key) else f"metadata.{key}" for key in (self.score_key, self.vector_key)
        )
        return FieldNames(attrgetter("id"), score, attrgetter("page_content"), vector)

    def _query(self, documents: Iterable[Document], **changes: Any) -> Query:
        settings = with_changes(self, **changes)
        query = Query(settings, _checked(documents, settings.seen), self._fields())
        self._check_key("score_key", "score", query.hits)
        self._check_key("vector_key", "embedding", query.hits)
        return query

    def _check_key(self, option: str, role: str, hits: Hits) -> None:
        """A key other than the default must be there: embedding again would hide a slip of the pen."""
        key = getattr(self, option)
        if hits.count and hits.column(role) is None and key != type(self).model_fields[option].default:
            raise InputError(
                f"{option} is {key!r}, but no document has that in its metadata. "
                f"The first has {list(hits.records[0].metadata)}. Correct {option}, or leave it out."
            )

    def _texts_to_embed(self, hits: Query) -> list[str]:
        if self.embeddings is None and hits.can_go_on:
            return []
        return [document.page_content for document in hits.without_vector]

    def _embedder(self, hits: Query) -> Embeddings:
        if self.embeddings is not None:
            return self.embeddings
        if not hits.can_go_on:
            raise InputError(
                f"The document {hits.without_vector[0].page_content[:30]!r} has no vector in "
                f"metadata[{self.vector_key!r}]. Pass embeddings=, name the key that holds the vectors with "
                "vector_key=, or set use_text=True to compare the documents by their wording."
            )
        if hits.need_query:
            raise InputError(
                f"No document has a score in metadata[{self.score_key!r}]. Set use_order=True if they come "
                "best first, or pass embeddings= to compare them with the query. If another key holds the "
                "scores, name it with score_key= and say with lower_is_better= whether they are distances."
            )
        raise InputError("sub_queries holds text. Pass embeddings= to embed it, or give vectors.")


def _checked(documents: Iterable[Any], seen: Iterable[Any]) -> list[Document]:
    documents = list(documents)
    if documents and isinstance(documents[0], tuple):
        raise InputError(
            "These are (document, score) pairs, and in many stores such a score is a distance. Pass the "
            "documents alone, best first as the store gave them, and set use_order=True. "
            "Or call seqdiv.rerank."
        )
    return checked_documents(documents, Document, "a Document", seen)


def _documents(page: _Page) -> list[Document]:
    if not page.broken:
        return list(page)
    return [
        document.model_copy(update={"metadata": {**document.metadata, BROKEN_KEY: list(page.broken)}})
        for document in page
    ]

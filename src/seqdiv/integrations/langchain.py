"""A LangChain document compressor."""

import asyncio
from collections.abc import Sequence
from typing import Any

from seqdiv.errors import InputError, needs_extra
from seqdiv.integrations._hits import Hits, Settings, check

with needs_extra("langchain"):
    from langchain_core.callbacks import Callbacks
    from langchain_core.documents import BaseDocumentCompressor, Document
    from langchain_core.embeddings import Embeddings
    from pydantic import ConfigDict

__all__ = ["SeqdivCompressor"]


class SeqdivCompressor(BaseDocumentCompressor, Settings):
    """Keep `k` documents that are relevant and do not repeat each other.

    Scores and vectors are read from the documents' metadata. `embeddings` embeds the documents
    without a vector and, if no document has a score, the query, whose cosine is then the score.
    """

    model_config = ConfigDict(arbitrary_types_allowed=True, extra="forbid")

    embeddings: Embeddings | None = None
    score_key: str = "relevance_score"
    """Where the metadata holds the score. The default is where many re-rankers put it."""
    vector_key: str = "embedding"
    """Where the metadata holds the vector."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        check(self)

    def compress_documents(
        self, documents: Sequence[Document], query: str, callbacks: Callbacks = None
    ) -> list[Document]:
        """Return the chosen documents, unchanged, in their new order."""
        hits = self._hits(documents)
        if texts := [documents[position].page_content for position in hits.without_vector]:
            hits.add_vectors(self._embedder(hits).embed_documents(texts))
        query_vector = self._embedder(hits).embed_query(query) if hits.need_query else None
        return [documents[position] for position in hits.order(query_vector)]

    async def acompress_documents(
        self, documents: Sequence[Document], query: str, callbacks: Callbacks = None
    ) -> list[Document]:
        """The same, through the embedder's async calls and without blocking the event loop."""
        hits = self._hits(documents)
        if texts := [documents[position].page_content for position in hits.without_vector]:
            hits.add_vectors(await self._embedder(hits).aembed_documents(texts))
        query_vector = await self._embedder(hits).aembed_query(query) if hits.need_query else None
        return [documents[position] for position in await asyncio.to_thread(hits.order, query_vector)]

    def _hits(self, documents: Sequence[Document]) -> Hits:
        if any(isinstance(document, tuple) for document in documents):
            raise InputError(
                "These are (document, score) pairs. Pass the documents, each with its score in "
                f"metadata[{self.score_key!r}]."
            )
        return Hits(self, self._metadata(documents, "score_key"), self._metadata(documents, "vector_key"))

    def _metadata(self, documents: Sequence[Document], option: str) -> list[Any]:
        key = getattr(self, option)
        values = [document.metadata.get(key) for document in documents]
        if values and option in self.model_fields_set and all(value is None for value in values):
            raise InputError(
                f"{option} is {key!r}, but no document has that in its metadata. "
                f"The first has {list(documents[0].metadata)}. Correct {option}, or leave it out."
            )
        return values

    def _embedder(self, hits: Hits) -> Embeddings:
        if self.embeddings is not None:
            return self.embeddings
        if hits.without_vector:
            raise InputError(
                f"Document {hits.without_vector[0]} has no vector in metadata[{self.vector_key!r}]. "
                "Pass embeddings=, or name the key that holds the vectors with vector_key=."
            )
        raise InputError(
            f"No document has a score in metadata[{self.score_key!r}]. Name the key with score_key=, "
            "pass embeddings= to compare them with the query, or set use_order=True."
        )

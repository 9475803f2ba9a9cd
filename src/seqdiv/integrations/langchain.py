"""A LangChain document compressor."""

import asyncio
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from seqdiv.errors import InputError, needs_extra
from seqdiv.integrations._fusion import as_lists, fuse
from seqdiv.integrations._hit import Choice, Hit
from seqdiv.integrations._hits import Hits
from seqdiv.integrations._rules import BROKEN_KEY
from seqdiv.integrations._settings import with_changes

with needs_extra("langchain"):
    from langchain_core.callbacks import Callbacks
    from langchain_core.documents import BaseDocumentCompressor, Document
    from langchain_core.embeddings import Embeddings
    from pydantic import ConfigDict

    from seqdiv.integrations._pydantic import SettingsModel

__all__ = ["SeqdivCompressor"]


class SeqdivCompressor(SettingsModel, BaseDocumentCompressor):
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

    def compress_documents(
        self,
        documents: Iterable[Document],
        query: str,
        callbacks: Callbacks = None,
        *,
        seen: Sequence[Document | str] | None = None,
        sub_queries: Sequence[Any] | None = None,
    ) -> list[Document]:
        """Return the chosen documents in their new order.

        `seen` and `sub_queries` replace the compressor's own for this query.
        """
        hits = self._hits(documents, seen, sub_queries)
        if texts := [document.page_content for document in hits.without_vector]:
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
    ) -> list[Document]:
        """The same, through the embedder's async calls and without blocking the event loop."""
        hits = self._hits(documents, seen, sub_queries)
        if texts := [document.page_content for document in hits.without_vector]:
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
        Documents with the same text are one hit. Near copies are not looked for, whatever `embeddings`
        and `use_text` are: pass the result to a compressor with `use_order=True` for that.
        """
        found = as_lists(lists.values() if isinstance(lists, Mapping) else lists)
        self._check_key("score_key", [document for documents in found for document in documents])
        return _documents(fuse(self, found, self._read, lambda document: document.page_content, weights))

    def _hits(self, documents: Iterable[Document], seen: Any, sub_queries: Any) -> Hits:
        documents = list(documents)
        self._check_key("score_key", documents)
        self._check_key("vector_key", documents)
        return Hits(with_changes(self, seen=seen, sub_queries=sub_queries), documents, self._read)

    def _read(self, document: Document) -> Hit:
        if isinstance(document, tuple):
            raise InputError(
                "These are (document, score) pairs, and in many stores such a score is a distance. Pass "
                "the documents alone, best first as the store gave them, and set use_order=True."
            )
        if not isinstance(document, Document):
            raise InputError(f"Expected a Document; got {document!r:.40}.")
        metadata = document.metadata
        score, vector = metadata.get(self.score_key), metadata.get(self.vector_key)
        return Hit(document, document.id, document.page_content, score, vector, metadata)

    def _check_key(self, option: str, documents: list[Document]) -> None:
        """A key other than the default must be there: embedding again would hide a slip of the pen."""
        key = getattr(self, option)
        if not documents or key == type(self).model_fields[option].default:
            return
        if all(self._read(document).metadata.get(key) is None for document in documents):
            raise InputError(
                f"{option} is {key!r}, but no document has that in its metadata. "
                f"The first has {list(documents[0].metadata)}. Correct {option}, or leave it out."
            )

    def _embedder(self, hits: Hits) -> Embeddings:
        if self.embeddings is not None:
            return self.embeddings
        if hits.without_vector:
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


def _documents(choice: Choice) -> list[Document]:
    if not choice.broken:
        return choice.sources
    return [
        document.model_copy(update={"metadata": {**document.metadata, BROKEN_KEY: list(choice.broken)}})
        for document in choice.sources
    ]

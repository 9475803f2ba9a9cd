"""A LlamaIndex node postprocessor."""

from typing import Any

from seqdiv.errors import InputError, needs_extra
from seqdiv.integrations._hits import Hits, Settings, check

with needs_extra("llamaindex"):
    from llama_index.core.base.embeddings.base import BaseEmbedding
    from llama_index.core.postprocessor.types import BaseNodePostprocessor
    from llama_index.core.schema import MetadataMode, NodeWithScore, QueryBundle
    from llama_index.core.vector_stores import SimpleVectorStore
    from llama_index.core.vector_stores.types import BasePydanticVectorStore
    from pydantic import ConfigDict, Field

__all__ = ["SeqdivPostprocessor"]


class SeqdivPostprocessor(BaseNodePostprocessor, Settings):
    """Keep `k` nodes that are relevant and do not repeat each other. They keep their scores.

    A node's vector is its own, else the one in `vector_store`, else made by `embed_model`.
    If no node has a score, the cosine to the query is the score.
    """

    model_config = ConfigDict(extra="forbid")

    # Neither is serialised with the settings: they can hold keys, or a whole index.
    vector_store: BasePydanticVectorStore | None = Field(default=None, exclude=True, repr=False)
    embed_model: BaseEmbedding | None = Field(default=None, exclude=True, repr=False)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        check(self)

    @classmethod
    def class_name(cls) -> str:
        return "SeqdivPostprocessor"

    def _postprocess_nodes(
        self, nodes: list[NodeWithScore], query_bundle: QueryBundle | None = None
    ) -> list[NodeWithScore]:
        hits = Hits(self, [hit.score for hit in nodes], [hit.node.embedding for hit in nodes])
        query_vector = self._query_vector(query_bundle) if hits.need_query else None
        if hits.without_vector and self.vector_store is not None:
            ids = [nodes[position].node_id for position in hits.without_vector]
            hits.add_vectors(_stored_vectors(self.vector_store, ids))
        if hits.without_vector:
            hits.add_vectors(self._embed([nodes[position] for position in hits.without_vector]))
        return [nodes[position] for position in hits.order(query_vector)]

    def _embed(self, nodes: list[NodeWithScore]) -> list[list[float]]:
        if self.embed_model is None and self.vector_store is None:
            raise InputError(
                f"Node {nodes[0].node_id!r} has no embedding, as is usual for nodes from an index. "
                "Pass vector_store=index.vector_store to look it up, or embed_model= to compute it."
            )
        if self.embed_model is None:
            raise InputError(
                f"vector_store gave no embedding for node {nodes[0].node_id!r}. "
                "Pass embed_model= to compute it."
            )
        # The index embeds this same text, metadata included.
        texts = [hit.node.get_content(metadata_mode=MetadataMode.EMBED) for hit in nodes]
        return self.embed_model.get_text_embedding_batch(texts)

    def _query_vector(self, query: QueryBundle | None) -> list[float]:
        if query is None:
            raise InputError(
                "No node has a score. Pass the query to compare them with, or set use_order=True."
            )
        if query.embedding is not None:
            return query.embedding
        if self.embed_model is None or not query.embedding_strs:
            raise InputError(
                "No node has a score. To compare them with the query, give its text and pass embed_model=. "
                "Or set use_order=True."
            )
        return self.embed_model.get_agg_embedding_from_queries(query.embedding_strs)


def _stored_vectors(store: BasePydanticVectorStore, ids: list[str]) -> list[list[float] | None]:
    if isinstance(store, SimpleVectorStore):
        return [store.data.embedding_dict.get(node_id) for node_id in ids]
    try:
        found = {node.node_id: node.embedding for node in store.get_nodes(node_ids=ids)}
    except NotImplementedError:
        raise InputError(
            f"{type(store).__name__} cannot look up nodes by id. Pass embed_model= instead of vector_store=."
        ) from None
    return [found.get(node_id) for node_id in ids]

"""A LlamaIndex node postprocessor, and a retriever that fuses the hits of several queries."""

import asyncio
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from seqdiv.core.rules.checking import checked_rules
from seqdiv.errors import InputError, needs_extra
from seqdiv.integrations._fusion import check_fusion, fuse
from seqdiv.integrations._hit import Choice, Hit
from seqdiv.integrations._hits import Hits
from seqdiv.integrations._rules import BROKEN_KEY
from seqdiv.integrations._settings import Settings, with_changes

with needs_extra("llamaindex"):
    from llama_index.core.base.base_retriever import BaseRetriever
    from llama_index.core.base.embeddings.base import BaseEmbedding
    from llama_index.core.postprocessor.types import BaseNodePostprocessor
    from llama_index.core.retrievers import QueryFusionRetriever
    from llama_index.core.schema import BaseNode, MetadataMode, NodeWithScore, QueryBundle
    from llama_index.core.vector_stores import SimpleVectorStore
    from llama_index.core.vector_stores.types import BasePydanticVectorStore
    from pydantic import ConfigDict, Field

    from seqdiv.integrations._pydantic import SettingsModel

__all__ = ["SeqdivFusionRetriever", "SeqdivPostprocessor"]

Vector = list[float]


class SeqdivPostprocessor(SettingsModel, BaseNodePostprocessor):
    """Keep `k` nodes that are relevant and do not repeat each other. They keep their scores.

    A node's vector is its own, else the one in `vector_store`, else made by `embed_model`.
    If no node has a score, the cosine to the query is the score.
    """

    model_config = ConfigDict(arbitrary_types_allowed=True, extra="forbid")

    # Neither is serialised with the settings: they can hold keys, or a whole index.
    vector_store: BasePydanticVectorStore | None = Field(default=None, exclude=True, repr=False)
    embed_model: BaseEmbedding | None = Field(default=None, exclude=True, repr=False)

    @classmethod
    def class_name(cls) -> str:
        return "SeqdivPostprocessor"

    def for_query(
        self, *, seen: Sequence[Any] | None = None, sub_queries: Sequence[Any] | None = None
    ) -> "SeqdivPostprocessor":
        """A copy with the `seen` and `sub_queries` of one query."""
        return with_changes(self, seen=seen, sub_queries=sub_queries)

    def _postprocess_nodes(
        self, nodes: Iterable[NodeWithScore], query_bundle: QueryBundle | None = None
    ) -> list[NodeWithScore]:
        hits = Hits(self, nodes, _read)
        query_vector = self._query_vector(query_bundle) if hits.need_query else None
        if hits.without_vector and self.vector_store is not None:
            hits.add_vectors(_stored_vectors(self.vector_store, _ids(hits)))
        if hits.without_vector:
            hits.add_vectors(self._embedder(hits).get_text_embedding_batch(_embedded_texts(hits)))
        aspects = [self._embedder(hits).get_query_embedding(text) for text in hits.sub_query_texts]
        return _nodes(hits.choose(query_vector, aspects))

    async def _apostprocess_nodes(
        self, nodes: Iterable[NodeWithScore], query_bundle: QueryBundle | None = None
    ) -> list[NodeWithScore]:
        hits = Hits(self, nodes, _read)
        query_vector = await self._aquery_vector(query_bundle) if hits.need_query else None
        if hits.without_vector and self.vector_store is not None:
            hits.add_vectors(await _astored_vectors(self.vector_store, _ids(hits)))
        if hits.without_vector:
            hits.add_vectors(await _aembed(self._embedder(hits), _embedded_texts(hits)))
        pending = (self._embedder(hits).aget_query_embedding(text) for text in hits.sub_query_texts)
        return _nodes(await asyncio.to_thread(hits.choose, query_vector, await asyncio.gather(*pending)))

    def _embedder(self, hits: Hits) -> BaseEmbedding:
        if self.embed_model is not None:
            return self.embed_model
        if not hits.without_vector:
            raise InputError("sub_queries holds text. Pass embed_model= to embed it, or give vectors.")
        node_id, remedy = _ids(hits)[0], "Pass embed_model= to compute it, or use_text=True to do without."
        if self.vector_store is not None:
            store = type(self.vector_store).__name__
            raise InputError(
                f"{store} cannot look up vectors, or has no embedding for node {node_id!r}. {remedy}"
            )
        raise InputError(
            f"Node {node_id!r} has no embedding, as is usual for nodes from an index. {remedy} The default "
            "store and Qdrant's can also give back their vectors, through vector_store=index.vector_store; "
            "Chroma's and FAISS's cannot."
        )

    def _query_vector(self, query: QueryBundle | None) -> Vector:
        if query is not None and query.embedding is not None:
            return query.embedding
        model, texts = self._query_source(query)
        return model.get_agg_embedding_from_queries(texts)

    async def _aquery_vector(self, query: QueryBundle | None) -> Vector:
        if query is not None and query.embedding is not None:
            return query.embedding
        model, texts = self._query_source(query)
        return await model.aget_agg_embedding_from_queries(texts)

    def _query_source(self, query: QueryBundle | None) -> tuple[BaseEmbedding, list[str]]:
        if self.embed_model is None or query is None or not query.embedding_strs:
            raise InputError(
                "No node has a score. To compare them with the query, give its text and pass embed_model=. "
                "Or set use_order=True if they come best first."
            )
        return self.embed_model, query.embedding_strs


class SeqdivFusionRetriever(QueryFusionRetriever):
    """A `QueryFusionRetriever` that keeps `similarity_top_k` nodes which together serve all its queries.

    It needs no vectors. The nodes are scored 1, 1/2, 1/3 and so on. The other arguments are those of
    `QueryFusionRetriever`, but for `mode`.
    """

    def __init__(
        self,
        retrievers: list[BaseRetriever],
        *,
        diversity: float | None = None,
        lower_is_better: bool | None = None,
        use_order: bool | None = None,
        rules: Sequence[Any] = (),
        **options: Any,
    ) -> None:
        if "mode" in options:
            raise InputError("seqdiv takes the place of the fusion that mode= selects. Leave mode out.")
        if foreign := {"k", "top_k", "top_n"} & options.keys():
            raise InputError(f"There is no option {min(foreign)}. Use similarity_top_k=.")
        super().__init__(retrievers, **options)
        rules = checked_rules(rules, self.similarity_top_k)
        self._settings = with_changes(
            Settings(), diversity=diversity, lower_is_better=lower_is_better, use_order=use_order, rules=rules
        )
        check_fusion(self._settings)

    def _simple_fusion(self, results: dict[tuple[str, int], list[NodeWithScore]]) -> list[NodeWithScore]:
        """The step of the default mode. `results` has a list for each query and retriever."""
        settings = with_changes(self._settings, k=self.similarity_top_k)
        weights = [self._retriever_weights[retriever] for _, retriever in results]
        chosen = _nodes(fuse(settings, results.values(), _read, lambda hit: hit.node.hash, weights))
        return [NodeWithScore(node=hit.node, score=1 / place) for place, hit in enumerate(chosen, start=1)]


def _read(hit: NodeWithScore | BaseNode) -> Hit:
    if isinstance(hit, BaseNode):
        hit = NodeWithScore(node=hit)
    if not isinstance(hit, NodeWithScore):
        raise InputError(f"Expected a node; got {hit!r:.40}.")
    node = hit.node
    return Hit(
        hit, node.node_id, node.get_content(MetadataMode.NONE), hit.score, node.embedding, node.metadata
    )


def _nodes(choice: Choice) -> list[NodeWithScore]:
    if not choice.broken:
        return choice.sources
    return [NodeWithScore(node=_marked(hit.node, choice.broken), score=hit.score) for hit in choice.sources]


def _marked(node: BaseNode, broken: list[int]) -> BaseNode:
    """A copy that lists the broken rules in its metadata, out of the models' sight."""
    changes = {
        "metadata": {**node.metadata, BROKEN_KEY: list(broken)},
        "excluded_llm_metadata_keys": [*node.excluded_llm_metadata_keys, BROKEN_KEY],
        "excluded_embed_metadata_keys": [*node.excluded_embed_metadata_keys, BROKEN_KEY],
    }
    return node.model_copy(update=changes)


def _ids(hits: Hits) -> list[str]:
    return [hit.node_id for hit in hits.without_vector]


def _embedded_texts(hits: Hits) -> list[str]:
    """The text that an index embeds for each node, metadata included."""
    return [hit.node.get_content(metadata_mode=MetadataMode.EMBED) for hit in hits.without_vector]


def _overrides(instance: Any, base: type, *methods: str) -> bool:
    """LlamaIndex's default async methods call the sync ones, and so block the event loop."""
    return any(getattr(type(instance), name) is not getattr(base, name) for name in methods)


async def _aembed(model: BaseEmbedding, texts: list[str]) -> list[Vector]:
    if _overrides(model, BaseEmbedding, "_aget_text_embedding", "_aget_text_embeddings"):
        return await model.aget_text_embedding_batch(texts)
    return await asyncio.to_thread(model.get_text_embedding_batch, texts)


def _stored_vectors(store: BasePydanticVectorStore, ids: list[str]) -> list[Vector | None]:
    if isinstance(store, SimpleVectorStore):
        return [store.data.embedding_dict.get(node_id) for node_id in ids]
    try:
        return _vectors_of(store.get_nodes(node_ids=ids), ids)
    except NotImplementedError:
        return [None] * len(ids)


async def _astored_vectors(store: BasePydanticVectorStore, ids: list[str]) -> list[Vector | None]:
    if _overrides(store, BasePydanticVectorStore, "aget_nodes"):
        # A store that was given only a sync client refuses async calls with one of these errors.
        with suppress(NotImplementedError, ValueError):
            return _vectors_of(await store.aget_nodes(node_ids=ids), ids)
    return await asyncio.to_thread(_stored_vectors, store, ids)


def _vectors_of(nodes: list[BaseNode], ids: list[str]) -> list[Vector | None]:
    found = {node.node_id: node.embedding for node in nodes}
    return [found.get(node_id) for node_id in ids]

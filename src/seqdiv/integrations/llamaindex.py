"""A LlamaIndex node postprocessor, and a retriever that fuses the hits of several queries."""

import asyncio
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from operator import attrgetter
from typing import Any

from seqdiv.core.options import Options
from seqdiv.core.rules.checking import checked_rules
from seqdiv.errors import InputError, needs_extra
from seqdiv.integrations._fusion import check_fusion, fuse
from seqdiv.integrations._query import Query, checked_documents
from seqdiv.records.hits import FieldNames
from seqdiv.records.rank_hits import _Page

with needs_extra("llamaindex"):
    import llama_index.core
    from llama_index.core.base.base_retriever import BaseRetriever
    from llama_index.core.base.embeddings.base import BaseEmbedding
    from llama_index.core.postprocessor.types import BaseNodePostprocessor
    from llama_index.core.retrievers import QueryFusionRetriever
    from llama_index.core.schema import BaseNode, MetadataMode, NodeWithScore, QueryBundle, TextNode
    from llama_index.core.vector_stores import SimpleVectorStore
    from llama_index.core.vector_stores.types import BasePydanticVectorStore
    from pydantic import ConfigDict, Field

    from seqdiv.integrations._settings import BROKEN_KEY, Settings, SettingsModel, arguments_of, with_changes

__all__ = ["SeqdivFusionRetriever", "SeqdivPostprocessor"]

Vector = list[float]

_FIELDS = FieldNames(
    attrgetter("node.node_id"),
    attrgetter("score"),
    lambda hit: hit.node.text if type(hit.node) is TextNode else hit.node.get_content(MetadataMode.NONE),
    attrgetter("node.embedding"),
)
_fusions: ContextVar[list[Any]] = ContextVar("fusions")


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
        self,
        *,
        seen: Sequence[Any] | None = None,
        sub_queries: Sequence[Any] | None = None,
        diversity: float | None = None,
    ) -> "SeqdivPostprocessor":
        """A copy with the `seen`, `sub_queries` and `diversity` of one query."""
        return with_changes(self, seen=seen, sub_queries=sub_queries, diversity=diversity)

    def _postprocess_nodes(
        self, nodes: Iterable[NodeWithScore], query_bundle: QueryBundle | None = None
    ) -> list[NodeWithScore]:
        hits = self._query(nodes)
        query_vector = self._query_vector(query_bundle) if hits.need_query else None
        if hits.without_vector and self.vector_store is not None:
            hits.add_vectors(_stored_vectors(self.vector_store, _ids(hits)))
        if hits.without_vector and (self.embed_model is not None or not hits.can_go_on):
            hits.add_vectors(self._embedder(hits).get_text_embedding_batch(_embedded_texts(hits)))
        aspects = [self._embedder(hits).get_query_embedding(text) for text in hits.sub_query_texts]
        return _nodes(hits.choose(query_vector, aspects))

    async def _apostprocess_nodes(
        self, nodes: Iterable[NodeWithScore], query_bundle: QueryBundle | None = None
    ) -> list[NodeWithScore]:
        hits = self._query(nodes)
        query_vector = await self._aquery_vector(query_bundle) if hits.need_query else None
        if hits.without_vector and self.vector_store is not None:
            hits.add_vectors(await _astored_vectors(self.vector_store, _ids(hits)))
        if hits.without_vector and (self.embed_model is not None or not hits.can_go_on):
            hits.add_vectors(await _aembed(self._embedder(hits), _embedded_texts(hits)))
        pending = (self._embedder(hits).aget_query_embedding(text) for text in hits.sub_query_texts)
        return _nodes(await asyncio.to_thread(hits.choose, query_vector, await asyncio.gather(*pending)))

    def _query(self, nodes: Iterable[NodeWithScore]) -> Query:
        has_bare_nodes = any(issubclass(kind, BaseNode) for kind in set(map(type, self.seen)))
        settings = with_changes(self, seen=_with_scores(self.seen)) if has_bare_nodes else self
        hits = checked_documents(_with_scores(nodes), NodeWithScore, "a node", settings.seen)
        return Query(settings, hits, _FIELDS)

    def _embedder(self, hits: Query) -> BaseEmbedding:
        if self.embed_model is not None:
            return self.embed_model
        if hits.can_go_on:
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
        window: int | None = None,
        lower_is_better: bool | None = None,
        use_order: bool | None = None,
        rules: Sequence[Any] = (),
        **options: Any,
    ) -> None:
        if "mode" in options:
            raise InputError("seqdiv takes the place of the fusion that mode= selects. Leave mode out.")
        if foreign := {"k", "top_k", "top_n"} & options.keys():
            raise InputError(f"There is no option {min(foreign)}. Use similarity_top_k=.")
        _require(hasattr(QueryFusionRetriever, "_simple_fusion"), "_simple_fusion")
        super().__init__(retrievers, **options)
        _require(hasattr(self, "_retriever_weights"), "_retriever_weights")
        rules = checked_rules(rules, self.similarity_top_k)
        self._settings = with_changes(
            Settings(),
            diversity=diversity,
            window=window,
            lower_is_better=lower_is_better,
            use_order=use_order,
            rules=rules,
        )
        check_fusion(Options.among(arguments_of(self._settings)))

    def _retrieve(self, query_bundle: QueryBundle) -> list[NodeWithScore]:
        with _our_fusion():
            return super()._retrieve(query_bundle)

    async def _aretrieve(self, query_bundle: QueryBundle) -> list[NodeWithScore]:
        with _our_fusion():
            return await super()._aretrieve(query_bundle)

    def _simple_fusion(self, results: dict[tuple[str, int], list[NodeWithScore]]) -> list[NodeWithScore]:
        """The step of the default mode. `results` has a list for each query and retriever."""
        arguments = arguments_of(with_changes(self._settings, k=self.similarity_top_k))
        weights = [self._retriever_weights[retriever] for _, retriever in results]
        chosen = _nodes(fuse(list(results.values()), _FIELDS, attrgetter("node.hash"), arguments, weights))
        _fusions.get([]).append(self)
        return [NodeWithScore(node=hit.node, score=1 / place) for place, hit in enumerate(chosen, start=1)]


@contextmanager
def _our_fusion() -> Iterator[None]:
    """Fail if the block ends without a call of our `_simple_fusion`: the result is then LlamaIndex's own."""
    calls: list[Any] = []
    token = _fusions.set(calls)
    try:
        yield
    finally:
        _fusions.reset(token)
    _require(bool(calls), "_simple_fusion")


def _require(is_there: bool, name: str) -> None:
    if not is_there:
        raise RuntimeError(
            f"SeqdivFusionRetriever relies on {name} of QueryFusionRetriever, which llama-index-core "
            f"{llama_index.core.__version__} does not use. Upgrade seqdiv, or install llama-index-core 0.14."
        )


def _with_scores(hits: Iterable[Any]) -> list[Any]:
    return [
        hit if type(hit) is NodeWithScore or not isinstance(hit, BaseNode) else NodeWithScore(node=hit)
        for hit in hits
    ]


def _nodes(page: _Page) -> list[NodeWithScore]:
    if not page.broken:
        return list(page)
    return [NodeWithScore(node=_marked(hit.node, page.broken), score=hit.score) for hit in page]


def _marked(node: BaseNode, broken: Sequence[int]) -> BaseNode:
    """A copy that lists the broken rules in its metadata, out of the models' sight."""
    changes = {
        "metadata": {**node.metadata, BROKEN_KEY: list(broken)},
        "excluded_llm_metadata_keys": [*node.excluded_llm_metadata_keys, BROKEN_KEY],
        "excluded_embed_metadata_keys": [*node.excluded_embed_metadata_keys, BROKEN_KEY],
    }
    return node.model_copy(update=changes)


def _ids(hits: Query) -> list[str]:
    return [hit.node_id for hit in hits.without_vector]


def _embedded_texts(hits: Query) -> list[str]:
    """The text that an index embeds for each node, metadata included."""
    return [hit.node.get_content(metadata_mode=MetadataMode.EMBED) for hit in hits.without_vector]


def _overrides(instance: Any, base: type, *methods: str) -> bool:
    """LlamaIndex's default async methods call the sync ones, and so block the event loop.

    A method that it has renamed counts as not overridden, so the work goes to a thread, with the same result.
    """
    return any(
        getattr(type(instance), name, None) is not getattr(base, name)
        for name in methods
        if hasattr(base, name)
    )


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

"""The node postprocessor, in a query engine over LlamaIndex's in-memory indexes."""

import asyncio
import copy
import uuid

import chromadb
import pytest
from llama_index.core import StorageContext, SummaryIndex, VectorStoreIndex
from llama_index.core.embeddings import BaseEmbedding
from llama_index.core.llms import CompletionResponse, MockLLM
from llama_index.core.retrievers import QueryFusionRetriever
from llama_index.core.schema import NodeRelationship, NodeWithScore, QueryBundle, RelatedNodeInfo, TextNode
from llama_index.core.vector_stores.types import BasePydanticVectorStore
from llama_index.vector_stores.chroma import ChromaVectorStore
from llama_index.vector_stores.qdrant import QdrantVectorStore
from pydantic import Field
from qdrant_client import AsyncQdrantClient, QdrantClient

from seqdiv import AtLeast, AtMost, Budget, InputError
from seqdiv.integrations.llamaindex import SeqdivFusionRetriever, SeqdivPostprocessor
from tests.integrations.passages import PASSAGES, QUERY, VARIED, embed, subjects


class WordCounts(BaseEmbedding):
    embedded: list[str] = Field(default_factory=list)

    def _get_text_embedding(self, text):
        self.embedded.append(text)
        return embed(text)

    def _get_query_embedding(self, query):
        return self._get_text_embedding(query)

    async def _aget_query_embedding(self, query):
        return self._get_text_embedding(query)


class OpaqueStore(BasePydanticVectorStore):
    """A store with no look-up by id, which LlamaIndex does not require."""

    stores_text: bool = True

    def unused(self, *args, **kwargs):
        raise NotImplementedError

    client = add = delete = query = unused


class NodeStore(OpaqueStore):
    """A store that returns whole nodes, in an order of its own."""

    nodes: list[TextNode]

    def get_nodes(self, node_ids=None, filters=None):
        return [node for node in reversed(self.nodes) if node.node_id in node_ids]


def nodes():
    return [TextNode(id_=str(position), text=text) for position, text in enumerate(PASSAGES)]


def texts(hits):
    return [hit.text for hit in hits]


@pytest.fixture
def index():
    return VectorStoreIndex(nodes(), embed_model=WordCounts())


def engine(index, **options):
    postprocessors = [SeqdivPostprocessor(k=3, **options)]
    return index.as_query_engine(llm=MockLLM(), similarity_top_k=6, node_postprocessors=postprocessors)


def retrieve(index):
    return index.as_retriever(similarity_top_k=6).retrieve(QUERY)


def test_the_prompt_holds_varied_passages_in_our_order_and_nothing_is_embedded_again(index):
    model, plain = WordCounts(), retrieve(index)
    response = engine(index, vector_store=index.vector_store, embed_model=model).query(QUERY)
    assert subjects(texts(plain[:3])) == {"cat"}
    assert subjects(texts(response.source_nodes)) == VARIED
    assert response.source_nodes[0] == plain[0]
    # MockLLM answers with its prompt.
    assert "\n\n".join(texts(response.source_nodes)) in str(response)
    assert model.embedded == []


def test_async_queries_and_fresh_embeddings_give_the_same(index):
    stored = engine(index, vector_store=index.vector_store).query(QUERY)
    fresh = asyncio.run(engine(index, embed_model=WordCounts()).aquery(QUERY))
    assert fresh.source_nodes == stored.source_nodes


def test_nodes_from_an_index_need_a_source_of_vectors(index):
    with pytest.raises(InputError, match=r"vector_store=index\.vector_store"):
        engine(index).query(QUERY)


def test_nodes_without_scores_are_compared_with_the_query():
    hits = [NodeWithScore(node=node) for node in reversed(nodes())]
    postprocessor = SeqdivPostprocessor(embed_model=WordCounts(), k=1, use_order=False)
    assert subjects(texts(postprocessor.postprocess_nodes(hits, query_str=QUERY))) == {"cat"}
    assert texts(postprocessor.postprocess_nodes(hits, QueryBundle(QUERY, embedding=embed("car")))) == [
        PASSAGES[3]
    ]
    with pytest.raises(InputError, match="embed_model="):
        SeqdivPostprocessor().postprocess_nodes(hits, query_str=QUERY)


def test_a_summary_index_is_diversified():
    response = engine(SummaryIndex(nodes()), embed_model=WordCounts()).query(QUERY)
    assert subjects(texts(response.source_nodes)) == VARIED


def test_the_callers_nodes_and_query_are_unchanged():
    hits, query = [NodeWithScore(node=node) for node in nodes()], QueryBundle(QUERY)
    before = copy.deepcopy((hits, query))
    SeqdivPostprocessor(embed_model=WordCounts(), k=3).postprocess_nodes(hits, query)
    assert (hits, query) == before


def test_a_node_is_embedded_as_its_index_would():
    node = TextNode(
        text="cat", metadata={"title": "jaguar", "path": "x"}, excluded_embed_metadata_keys=["path"]
    )
    ours, theirs = WordCounts(), WordCounts()
    VectorStoreIndex([node], embed_model=theirs)
    SeqdivPostprocessor(embed_model=ours).postprocess_nodes([NodeWithScore(node=node, score=1)])
    assert ours.embedded == theirs.embedded == ["title: jaguar\n\ncat"]


def test_other_stores_are_asked_by_id_and_only_the_gaps_are_embedded(index):
    store = NodeStore(nodes=[node.model_copy(update={"embedding": embed(node.text)}) for node in nodes()[1:]])
    model = WordCounts()
    chosen = SeqdivPostprocessor(vector_store=store, embed_model=model, k=3).postprocess_nodes(
        retrieve(index)
    )
    assert subjects(texts(chosen)) == VARIED
    assert model.embedded == [PASSAGES[0]]
    with pytest.raises(InputError, match="no embedding for node"):
        SeqdivPostprocessor(vector_store=NodeStore(nodes=[])).postprocess_nodes(retrieve(index))


def test_a_store_without_look_up_is_named(index):
    with pytest.raises(InputError, match="OpaqueStore cannot look up"):
        SeqdivPostprocessor(vector_store=OpaqueStore()).postprocess_nodes(retrieve(index))
    fallback = engine(index, vector_store=OpaqueStore(), embed_model=WordCounts())
    assert subjects(texts(fallback.query(QUERY).source_nodes)) == VARIED
    assert subjects(texts(asyncio.run(fallback.aquery(QUERY)).source_nodes)) == VARIED


def stored_nodes():
    """Qdrant takes only UUIDs as ids."""
    return [
        TextNode(id_=str(uuid.UUID(int=position)), text=text, embedding=embed(text))
        for position, text in enumerate(PASSAGES)
    ]


@pytest.mark.filterwarnings("ignore:Payload indexes")
@pytest.mark.parametrize("client", ["async", "sync"])
def test_the_async_path_reads_vectors_from_qdrant_with_either_client(client):
    async def choose():
        if client == "async":
            store = QdrantVectorStore("passages", aclient=AsyncQdrantClient(":memory:"))
            await store.async_add(stored_nodes())
        else:
            store = QdrantVectorStore("passages", client=QdrantClient(":memory:"))
            store.add(stored_nodes())
        bare = [node.model_copy(update={"embedding": None}) for node in stored_nodes()]
        hits = [NodeWithScore(node=node, score=-position) for position, node in enumerate(bare)]
        return await SeqdivPostprocessor(vector_store=store, k=3).apostprocess_nodes(hits)

    assert subjects(texts(asyncio.run(choose()))) == VARIED


def test_chroma_gives_no_vectors_so_the_model_makes_them():
    collection = chromadb.EphemeralClient().create_collection("nodes", embedding_function=None)
    store = ChromaVectorStore(chroma_collection=collection)
    context = StorageContext.from_defaults(vector_store=store)
    index = VectorStoreIndex(stored_nodes(), storage_context=context, embed_model=WordCounts())
    with pytest.raises(InputError, match=r"Pass embed_model=.*Chroma's and FAISS's cannot"):
        engine(index).query(QUERY)
    response = engine(index, vector_store=store, embed_model=WordCounts()).query(QUERY)
    assert subjects(texts(response.source_nodes)) == VARIED


def test_sub_queries_and_seen_for_one_query(index):
    postprocessor, found = SeqdivPostprocessor(embed_model=WordCounts(), k=2), retrieve(index)
    covering = postprocessor.for_query(sub_queries=["jet", "bread"])
    assert set(texts(covering.postprocess_nodes(found))) == set(PASSAGES[4:])
    assert set(texts(asyncio.run(covering.apostprocess_nodes(found)))) == set(PASSAGES[4:])
    next_page = postprocessor.for_query(seen=[found[0].node]).postprocess_nodes(found[1:])
    assert subjects(texts(next_page)) == {"car", "aircraft"}
    assert postprocessor.postprocess_nodes(found)[0] == found[0]


class QueryWriter(MockLLM):
    def complete(self, prompt, formatted=False, **options):
        return CompletionResponse(text="jaguar car\njaguar jet")


def test_the_fusion_retriever_serves_every_query(index):
    retriever = index.as_retriever(similarity_top_k=4)
    fusion = SeqdivFusionRetriever([retriever], llm=QueryWriter(), num_queries=3, similarity_top_k=3)
    chosen = fusion.retrieve(QUERY)
    assert subjects(texts(chosen)) == VARIED
    assert [hit.score for hit in chosen] == [1, 1 / 2, 1 / 3]
    assert asyncio.run(fusion.aretrieve(QUERY)) == chosen
    with pytest.raises(InputError, match="mode"):
        SeqdivFusionRetriever([retriever], llm=QueryWriter(), mode="reciprocal_rerank")


def test_a_renamed_fusion_step_is_an_error(index, monkeypatch):
    def make():
        return SeqdivFusionRetriever([index.as_retriever()], llm=QueryWriter())

    async def own_fusion(self, query_bundle):
        return []

    fusion = make()
    monkeypatch.setattr(QueryFusionRetriever, "_retrieve", lambda self, query_bundle: [])
    monkeypatch.setattr(QueryFusionRetriever, "_aretrieve", own_fusion)
    monkeypatch.delattr(QueryFusionRetriever, "_simple_fusion")
    for call in make, lambda: fusion.retrieve(QUERY), lambda: asyncio.run(fusion.aretrieve(QUERY)):
        with pytest.raises(RuntimeError, match="relies on _simple_fusion"):
            call()


def test_rules_reach_a_nodes_attributes():
    hits = [NodeWithScore(node=node, score=-row) for row, node in enumerate(nodes())]
    for row, hit in enumerate(hits):
        hit.node.relationships[NodeRelationship.SOURCE] = RelatedNodeInfo(node_id=str(row // 4))
    rules = [AtMost(1, per="ref_doc_id", drop=True), Budget(9, costs=lambda hit: len(hit.text.split()))]
    assert SeqdivPostprocessor(use_text=True, rules=rules).postprocess_nodes(hits) == [hits[0], hits[4]]


def test_broken_rules_stay_out_of_the_prompt():
    index = VectorStoreIndex([TextNode(text="cat", metadata={"new": False})], embed_model=WordCounts())
    response = engine(index, use_text=True, rules=[AtLeast(1, of="new")]).query(QUERY)
    assert response.source_nodes[0].metadata["broken_rules"] == [0]
    assert "broken_rules" not in str(response)

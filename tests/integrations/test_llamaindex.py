"""The node postprocessor, in a query engine over LlamaIndex's in-memory indexes."""

import asyncio
import copy

import pytest
from llama_index.core import SummaryIndex, VectorStoreIndex
from llama_index.core.embeddings import BaseEmbedding
from llama_index.core.llms import MockLLM
from llama_index.core.schema import NodeWithScore, QueryBundle, TextNode
from llama_index.core.vector_stores.types import BasePydanticVectorStore
from pydantic import Field

from seqdiv import InputError
from seqdiv.integrations.llamaindex import SeqdivPostprocessor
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
    postprocessor = SeqdivPostprocessor(embed_model=WordCounts(), k=1)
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
    with pytest.raises(InputError, match="no embedding for node '0'"):
        SeqdivPostprocessor(vector_store=store).postprocess_nodes(retrieve(index))


def test_a_store_without_look_up_is_named(index):
    with pytest.raises(InputError, match="OpaqueStore cannot look up"):
        SeqdivPostprocessor(vector_store=OpaqueStore()).postprocess_nodes(retrieve(index))

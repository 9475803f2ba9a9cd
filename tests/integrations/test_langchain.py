"""The document compressor, in a chain over LangChain's in-memory store."""

import asyncio
import copy

import pytest
from langchain_classic.retrievers import ContextualCompressionRetriever, EnsembleRetriever
from langchain_core.documents import Document
from langchain_core.embeddings import Embeddings
from langchain_core.runnables import RunnableLambda, RunnablePassthrough
from langchain_core.vectorstores import InMemoryVectorStore

from seqdiv import InputError, InputWarning, MinScore
from seqdiv.integrations.langchain import SeqdivCompressor
from tests.integrations.passages import PASSAGES, QUERY, VARIED, embed, subjects

pytestmark = pytest.mark.filterwarnings("error::seqdiv.InputWarning")


class WordCounts(Embeddings):
    def __init__(self):
        self.calls = []

    def embed_documents(self, texts):
        self.calls.append(("documents", texts))
        return [embed(text) for text in texts]

    def embed_query(self, text):
        self.calls.append(("query", text))
        return embed(text)


class AsyncWordCounts(WordCounts):
    async def aembed_documents(self, texts):
        return [embed(text) for text in texts]

    async def aembed_query(self, text):
        return embed(text)


@pytest.fixture
def retriever():
    return InMemoryVectorStore.from_texts(PASSAGES, WordCounts()).as_retriever(search_kwargs={"k": 6})


def chain(retriever, compressor):
    step = RunnableLambda(
        lambda found: compressor.compress_documents(**found),
        afunc=lambda found: compressor.acompress_documents(**found),
    )
    return {"documents": retriever, "query": RunnablePassthrough()} | step


def texts(documents):
    return [document.page_content for document in documents]


def test_a_chain_gets_varied_passages_led_by_the_top_hit(retriever):
    plain = retriever.invoke(QUERY)
    chosen = chain(retriever, SeqdivCompressor(embeddings=WordCounts(), k=3)).invoke(QUERY)
    assert subjects(texts(plain[:3])) == {"cat"}
    assert subjects(texts(chosen)) == VARIED
    assert chosen[0] == plain[0]


def test_an_async_chain_gives_the_same_without_a_blocking_call(retriever):
    embeddings = AsyncWordCounts()
    pipeline = chain(retriever, SeqdivCompressor(embeddings=embeddings, k=3))
    chosen = asyncio.run(pipeline.ainvoke(QUERY))
    assert embeddings.calls == []
    assert chosen == pipeline.invoke(QUERY)


def test_a_rerankers_scores_win_and_only_missing_vectors_are_made():
    scores = [0.5, 0.4, 0.3, 0.2, 0.1, 0.9]
    documents = [
        Document(text, metadata={"relevance_score": score, "embedding": embed(text)})
        for text, score in zip(PASSAGES, scores, strict=True)
    ]
    del documents[3].metadata["embedding"]
    before, embeddings = copy.deepcopy(documents), WordCounts()
    chosen = SeqdivCompressor(embeddings=embeddings, k=2, use_order=False).compress_documents(
        documents, QUERY
    )
    assert texts(chosen) == [PASSAGES[5], PASSAGES[0]]
    assert embeddings.calls == [("documents", [PASSAGES[3]])]
    assert documents == before


@pytest.mark.parametrize("score_key", ["bm25", "by.words", lambda document: -len(document.page_content)])
def test_other_keys_paths_and_functions_can_be_named(score_key):
    documents = [
        Document(text, metadata={"bm25": -len(text), "by": {"words": -len(text)}, "v": str(embed(text))})
        for text in PASSAGES[:5]
    ]
    chosen = SeqdivCompressor(score_key=score_key, vector_key="v", k=3).compress_documents(documents, QUERY)
    assert subjects(texts(chosen)) == VARIED


@pytest.mark.parametrize("option", ["score_key", "vector_key"])
def test_a_misspelt_key_is_not_papered_over_by_embedding(option):
    compressor = SeqdivCompressor(embeddings=WordCounts(), **{option: "scroe"})
    with pytest.raises(InputError, match=rf"{option} is 'scroe'.*\['score'\]"):
        compressor.compress_documents([Document("cat", metadata={"score": 1})], QUERY)


@pytest.mark.parametrize(
    ("metadata", "cause"),
    [
        ({"relevance_score": "high"}, "score of hit 0 is 'high'"),
        ({"embedding": [1, 0]}, "vector of the query has .* dimensions"),
        ({"embedding": "one, zero"}, "vector of hit 0"),
    ],
)
def test_bad_metadata_is_named(metadata, cause):
    with pytest.raises(InputError, match=cause):
        SeqdivCompressor(embeddings=WordCounts()).compress_documents(
            [Document("cat", metadata=metadata)], QUERY
        )


def test_an_embedder_that_skips_a_text_is_refused():
    class Skipping(WordCounts):
        def embed_documents(self, texts):
            return super().embed_documents([text for text in texts if text])

    with pytest.raises(InputError, match="1 vectors for 2 texts"):
        SeqdivCompressor(embeddings=Skipping()).compress_documents([Document(""), Document("cat")], QUERY)


def test_the_advice_on_scored_pairs_keeps_the_nearest_first():
    pairs = [(Document(text), distance) for distance, text in enumerate(PASSAGES[2:])]
    with pytest.raises(InputError, match=r"pairs.*documents alone.*use_order=True"):
        SeqdivCompressor(embeddings=WordCounts()).compress_documents(pairs, QUERY)
    compressor = SeqdivCompressor(embeddings=WordCounts(), use_order=True)
    assert compressor.compress_documents([document for document, _ in pairs], QUERY)[0] == pairs[0][0]


def test_a_compressor_can_be_rebuilt_from_its_dict(retriever):
    compressor = SeqdivCompressor(embeddings=WordCounts(), k=3)
    again = SeqdivCompressor(**dict(compressor))
    assert chain(retriever, again).invoke(QUERY) == chain(retriever, compressor).invoke(QUERY)


def test_an_ensembles_order_is_not_dropped_without_a_word(retriever):
    keywords = RunnableLambda(lambda query: [Document(PASSAGES[4])])
    ensemble = EnsembleRetriever(retrievers=[retriever, keywords])

    def top(**options):
        compressor = SeqdivCompressor(embeddings=WordCounts(), **options)
        both = ContextualCompressionRetriever(base_retriever=ensemble, base_compressor=compressor)
        return both.invoke(QUERY)[0].page_content

    with pytest.warns(InputWarning, match="use_order=True"):
        top()
    assert top(use_order=True) == PASSAGES[4]
    assert top(use_order=False) in PASSAGES[:3]


def test_sub_queries_and_seen_for_one_query(retriever):
    compressor, found = SeqdivCompressor(embeddings=AsyncWordCounts(), k=2), retriever.invoke(QUERY)
    chosen = compressor.compress_documents(found, QUERY, sub_queries=["jet", "bread"])
    assert set(texts(chosen)) == set(PASSAGES[4:])
    assert asyncio.run(compressor.acompress_documents(found, QUERY, sub_queries=["jet", "bread"])) == chosen
    assert subjects(texts(compressor.compress_documents(found, QUERY, seen=found[:1]))) == {"car", "aircraft"}
    assert compressor.compress_documents(found, QUERY)[0] == found[0]


def test_documents_without_ids_are_known_by_their_text():
    compressor, documents = SeqdivCompressor(use_text=True), [Document(text) for text in PASSAGES[3:]]
    assert compressor.compress_documents(documents, QUERY, seen=[Document(PASSAGES[3])]) == documents[1:]
    with pytest.raises(InputError, match="the hits have none"):
        compressor.compress_documents(documents, QUERY, seen=["3"])


def test_fusion_in_a_chain_serves_every_query(retriever):
    fuse = SeqdivCompressor(k=3).fuse
    chosen = (retriever.map() | fuse).invoke([f"jaguar {word}" for word in sorted(VARIED)])
    assert subjects(texts(chosen)) == VARIED
    hybrid = {"dense": retriever, "keywords": lambda query: [Document(PASSAGES[5])]} | RunnableLambda(fuse)
    assert PASSAGES[5] in texts(hybrid.invoke(QUERY))


def scored(**scores):
    return [Document(text, metadata={"relevance_score": score}) for text, score in scores.items()]


def test_fusion_reads_each_lists_scores_and_weight():
    lists = [scored(a=0.1, b=0.2, c=0.3, d=0.4, e=0.5), [], scored(f=0.1, b=0.6)]
    with pytest.raises(InputError, match="lower_is_better"):
        SeqdivCompressor().fuse(lists)
    compressor = SeqdivCompressor(lower_is_better=True)
    assert sorted(texts(compressor.fuse(lists))) == list("abcdef")
    assert texts(compressor.fuse(lists, weights=[1, 1, 3]))[:2] == ["f", "a"]
    assert texts(compressor.fuse(lists, weights=[3, 1, 1]))[:2] == ["a", "f"]
    assert compressor.fuse([]) == compressor.fuse([[], []]) == []
    with pytest.raises(InputError, match="hit 0 in list 1 is nan"):
        compressor.fuse([scored(a=1), scored(b=float("nan"))])
    with pytest.raises(InputError, match="2 weights for 3 lists"):
        compressor.fuse(lists, weights=[1, 1])
    with pytest.raises(InputError, match="MinScore"):
        SeqdivCompressor(rules=[MinScore(0.2)]).fuse(lists)

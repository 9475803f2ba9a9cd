"""The ranker, in a pipeline over Haystack's in-memory store."""

import copy
import inspect
from pathlib import Path

import numpy as np
import pytest
import yaml
from haystack import Document, Pipeline, component
from haystack.components.joiners import DocumentJoiner
from haystack.components.retrievers.in_memory import InMemoryBM25Retriever, InMemoryEmbeddingRetriever
from haystack.document_stores.in_memory import InMemoryDocumentStore

from seqdiv import AtMost, ContinuationModel, InputError, Place
from seqdiv.integrations.haystack import SeqdivJoiner, SeqdivRanker
from tests.integrations.passages import PASSAGES, QUERY, VARIED, embed, subjects
from tests.records import ranker_sample

SAVED = Path(__file__).with_name("saved")


@component
class WordCounts:
    """A document embedder that needs warming up and writes into its input, as some do."""

    def __init__(self):
        self.embedded = None

    def warm_up(self):
        self.embedded = self.embedded or []

    def close(self):
        self.embedded = None

    @component.output_types(documents=list[Document])
    def run(self, documents: list[Document]):
        for document in documents:
            self.embedded.append(document.content)
            vars(document)["embedding"] = embed(document.content)
        return {"documents": documents}


@component
class QueryWordCounts:
    @component.output_types(embedding=list[float])
    def run(self, text: str):
        return {"embedding": embed(text)}


@component
class Expander:
    """Has the output of Haystack's QueryExpander, which needs a language model."""

    @component.output_types(queries=list[str])
    def run(self):
        return {"queries": ["jet", "bread"]}


def pipeline(ranker, return_embedding=True):
    store = InMemoryDocumentStore(embedding_similarity_function="cosine", return_embedding=return_embedding)
    store.write_documents([Document(content=text, embedding=embed(text)) for text in PASSAGES])
    steps = Pipeline()
    steps.add_component("retriever", InMemoryEmbeddingRetriever(store, return_embedding=return_embedding))
    steps.add_component("ranker", ranker)
    steps.add_component("joiner", DocumentJoiner(sort_by_score=True))
    steps.connect("retriever.documents", "ranker.documents")
    steps.connect("ranker.documents", "joiner.documents")
    return steps


def run(steps):
    outputs = steps.run({"retriever": {"query_embedding": embed(QUERY)}}, include_outputs_from={"retriever"})
    return outputs["retriever"]["documents"], outputs["joiner"]["documents"]


def loaded(saved):
    # Haystack 3 imports only from the modules that the caller allows.
    if "allowed_modules" in inspect.signature(Pipeline.loads).parameters:
        return Pipeline.loads(saved, allowed_modules=["seqdiv.integrations.haystack", __name__])
    return Pipeline.loads(saved)


def reloaded(steps):
    return loaded(steps.dumps())


def texts(documents):
    return [document.content for document in documents]


def test_our_order_survives_a_later_sort_by_score():
    plain, chosen = run(pipeline(SeqdivRanker()))
    assert subjects(texts(plain[:3])) == {"cat"}
    assert subjects(texts(chosen[:3])) == VARIED
    assert chosen[0].id == plain[0].id
    assert {hit.id: hit.meta["original_score"] for hit in chosen} == {hit.id: hit.score for hit in plain}


def test_a_retriever_that_drops_embeddings_needs_an_embedder():
    with pytest.raises(Exception, match="return_embedding=True"):
        run(pipeline(SeqdivRanker(), return_embedding=False))
    _, chosen = run(pipeline(SeqdivRanker(k=3, embedder=WordCounts()), return_embedding=False))
    assert subjects(texts(chosen)) == VARIED


def test_only_missing_embeddings_are_made_and_the_callers_documents_are_unchanged():
    documents = [Document(content="cat", score=2, embedding=embed("cat")), Document(content="car", score=1)]
    before, embedder = copy.deepcopy(documents), WordCounts()
    ranker = SeqdivRanker(embedder=embedder)
    ranker.warm_up()
    ranker.run(documents)
    assert embedder.embedded == ["car"]
    assert documents == before
    ranker.close()
    assert embedder.embedded is None


def test_documents_without_scores_are_compared_with_the_query():
    documents = [Document(content=text, embedding=embed(text)) for text in PASSAGES]
    chosen = SeqdivRanker(k=1, use_order=False).run(documents, query_embedding=embed("car"))["documents"]
    assert texts(chosen) == [PASSAGES[3]]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"k": np.int64(4), "continuation": (0.2, 0.7), "score_range": (0, 1), "diversity": np.float64(0.3)},
        {"objective": "sum", "method": "mmr", "pin_top": False, "use_order": True, "subtract_mean": False},
        {"continuation": ContinuationModel([0.1, 0.8], [0.2, 0.9])},
        {"use_text": True, "lower_is_better": False, "rules": (Place("none", at=1),)},
    ],
)
def test_a_saved_pipeline_loads_with_the_same_options_and_results(options):
    steps = pipeline(SeqdivRanker(**options))
    again = reloaded(steps)
    for name, value in options.items():
        np.testing.assert_equal(getattr(again.get_component("ranker"), name), value)
    assert run(again) == run(steps)


def test_a_saved_pipeline_keeps_its_model():
    steps, model = Pipeline(), ranker_sample.fitted("embedding", "text")[0]
    steps.add_component("ranker", SeqdivRanker(model=model, window=4))
    again = reloaded(steps).get_component("ranker")
    assert (again.model, again.window) == (model, 4)


def test_a_saved_pipeline_keeps_its_embedder():
    steps = pipeline(SeqdivRanker(k=3, embedder=WordCounts()), return_embedding=False)
    assert subjects(texts(run(reloaded(steps))[1])) == VARIED


def test_a_function_cannot_be_saved():
    with pytest.raises(InputError, match=r"continuation=.*cannot be saved"):
        SeqdivRanker(continuation=lambda scores: scores).to_dict()
    with pytest.raises(InputError, match=r"rules=.*cannot be saved"):
        SeqdivRanker(rules=[AtMost(1, per=len)]).to_dict()


def test_k_for_one_query():
    ranker = SeqdivRanker(k=3)
    documents = [Document(content=text, embedding=embed(text), score=1.0) for text in PASSAGES]
    assert [len(ranker.run(documents, k=k)["documents"]) for k in (2, None)] == [2, 3]
    with pytest.raises(InputError, match="Use k="):
        ranker.run(documents, top_k=2)


def test_the_first_form_of_a_saved_ranker_keeps_its_settings():
    steps = loaded((SAVED / "first_ranker.yaml").read_text("utf-8"))
    ranker, fitted = steps.get_component("ranker"), steps.get_component("fitted")
    assert (ranker.k, ranker.objective, ranker.continuation) == (3, "novelty", "large")
    assert ranker.subtract_mean
    assert (fitted.objective, fitted.pin_top) == ("sum", False)
    assert fitted.continuation == ContinuationModel([0.1, 0.8], [0.2, 0.9])


def test_a_released_pipeline_loads_whole_and_ranks_as_it_did():
    saved = (SAVED / "ranker_and_joiner.yaml").read_text("utf-8")
    steps = loaded(saved)
    for name, then in yaml.safe_load(saved)["components"].items():
        now = steps.get_component(name).to_dict()["init_parameters"]
        for rule, old_rule in zip(now["rules"], then["init_parameters"].pop("rules"), strict=True):
            assert rule.items() >= old_rule.items()
        assert now.items() >= then["init_parameters"].items()

    steps.warm_up()
    documents = [
        Document(id=str(i), content=text, score=0.9 - i / 10, meta={"source": i // 2, "tokens": 100})
        for i, text in enumerate(PASSAGES)
    ]
    documents[3].meta["fresh"] = True
    inputs = {"ranker": documents, "covering": documents, "joiner": [documents[:4], documents[:1:-1]]}
    ids = [[hit.id for hit in steps.get_component(name).run(inputs[name])["documents"]] for name in inputs]
    assert ids == [["3", "4"], ["5", "4"], ["5", "3", "0"]]


def test_sub_queries_come_from_an_expander():
    steps = pipeline(SeqdivRanker(k=2, query_embedder=QueryWordCounts()))
    steps.add_component("expander", Expander())
    steps.connect("expander.queries", "ranker.sub_queries")
    assert set(texts(run(reloaded(steps))[1])) == set(PASSAGES[4:])


def test_the_joiner_serves_every_retriever_and_can_be_saved():
    store, steps = InMemoryDocumentStore(), Pipeline()
    store.write_documents([Document(content=text, meta={"site": text[0]}) for text in PASSAGES])
    steps.add_component("joiner", SeqdivJoiner(k=3, weights=[1, 1, 1], rules=[AtMost(2, per="site")]))
    queries = {word: {"query": f"jaguar {word}"} for word in VARIED}
    for name in queries:
        steps.add_component(name, InMemoryBM25Retriever(store, top_k=4))
        steps.connect(name, "joiner")
    again = reloaded(steps)
    chosen = again.run(queries)["joiner"]["documents"]
    assert subjects(texts(chosen)) == VARIED
    assert [hit.meta["site"] for hit in chosen].count("j") == 2
    assert again.get_component("joiner").weights == [1, 1, 1]
    seen = again.run({**queries, "joiner": {"seen": chosen}})["joiner"]["documents"]
    assert seen
    assert not set(texts(seen)) & set(texts(chosen))

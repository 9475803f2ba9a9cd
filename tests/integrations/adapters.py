"""Each adapter behind one call: scores and vectors in, the positions of the chosen hits out.

A hit's id is its position, as text.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass

import haystack
from langchain_core.documents import Document
from llama_index.core.schema import NodeWithScore, TextNode

from seqdiv.integrations.haystack import SeqdivRanker
from seqdiv.integrations.langchain import SeqdivCompressor
from seqdiv.integrations.llamaindex import SeqdivPostprocessor


@dataclass(frozen=True)
class Adapter:
    kind: type
    document: Callable
    """Makes one from an id, a text, a score, a vector and metadata."""
    run: Callable
    """Gives (id, metadata) for each document that a component chooses."""
    reloaded: Callable
    """Takes a component through its framework's plain form."""

    def documents(self, scores, vectors=None, texts=None, metadata=None):
        count = len(scores)
        columns = texts or [""] * count, scores, vectors or [None] * count
        hits = zip(*columns, metadata or [{}] * count, strict=True)
        return [self.document(str(position), *hit) for position, hit in enumerate(hits)]

    def order(self, component, documents, **query):
        return [int(id) for id, _ in self.run(component, documents, **query)]

    def __call__(self, scores, vectors=None, texts=None, metadata=None, **options):
        return self.order(self.kind(**options), self.documents(scores, vectors, texts, metadata))


ADAPTERS = {
    "langchain": Adapter(
        SeqdivCompressor,
        lambda id, text, score, vector, metadata: Document(
            text, id=id, metadata={"relevance_score": score, "embedding": vector, **metadata}
        ),
        lambda step, documents, **query: [
            (hit.id, hit.metadata) for hit in step.compress_documents(documents, "", **query)
        ],
        lambda step: SeqdivCompressor.model_validate_json(step.model_dump_json()),
    ),
    "llamaindex": Adapter(
        SeqdivPostprocessor,
        lambda id, text, score, vector, metadata: NodeWithScore(
            node=TextNode(id_=id, text=text, embedding=vector, metadata=metadata), score=score
        ),
        lambda step, documents, **query: [
            (hit.node_id, hit.metadata) for hit in step.for_query(**query).postprocess_nodes(documents)
        ],
        lambda step: SeqdivPostprocessor.from_json(step.to_json()),
    ),
    "haystack": Adapter(
        SeqdivRanker,
        lambda id, text, score, vector, metadata: haystack.Document(
            id=id, content=text, score=score, embedding=vector, meta=metadata
        ),
        lambda step, documents, **query: [
            (hit.id, hit.meta) for hit in step.run(documents, **query)["documents"]
        ],
        lambda step: SeqdivRanker.from_dict(json.loads(json.dumps(step.to_dict()))),
    ),
}

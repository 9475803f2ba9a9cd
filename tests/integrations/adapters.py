"""Each adapter behind one call: scores and vectors in, the positions of the chosen hits out."""

import haystack
from langchain_core.documents import Document
from llama_index.core.schema import NodeWithScore, TextNode

from seqdiv.integrations.haystack import SeqdivRanker
from seqdiv.integrations.langchain import SeqdivCompressor
from seqdiv.integrations.llamaindex import SeqdivPostprocessor


def through_langchain(scores, vectors, **options):
    documents = [
        Document(str(position), metadata={"relevance_score": score, "embedding": vector})
        for position, (score, vector) in enumerate(zip(scores, vectors, strict=True))
    ]
    return [int(hit.page_content) for hit in SeqdivCompressor(**options).compress_documents(documents, "")]


def through_llamaindex(scores, vectors, **options):
    nodes = [
        NodeWithScore(node=TextNode(text=str(position), embedding=vector), score=score)
        for position, (score, vector) in enumerate(zip(scores, vectors, strict=True))
    ]
    return [int(hit.text) for hit in SeqdivPostprocessor(**options).postprocess_nodes(nodes)]


def through_haystack(scores, vectors, **options):
    documents = [
        haystack.Document(content=str(position), score=score, embedding=vector)
        for position, (score, vector) in enumerate(zip(scores, vectors, strict=True))
    ]
    return [int(hit.content) for hit in SeqdivRanker(**options).run(documents)["documents"]]


ADAPTERS = {"langchain": through_langchain, "llamaindex": through_llamaindex, "haystack": through_haystack}

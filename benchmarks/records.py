"""`rerank` and the adapters on hits whose vectors are Python lists, against `np.array` plus pyversity."""

import json
import os
from functools import partial

import numpy as np
import pyversity

import seqdiv
from benchmarks import data
from benchmarks.pools import K, load_pool
from benchmarks.timing import duration, figure, heading, interleaved, row

os.environ["HAYSTACK_TELEMETRY_ENABLED"] = "False"

QUERIES = 8
PEER = "`np.array` + pyversity"


def hit_lists(repeats, with_text):
    """100 web results for each query, parsed from JSON. Repeating MiniLM's vectors keeps their cosines."""
    lists = []
    for query in load_pool(data.folder(), "moresque/engine")[:QUERIES]:
        columns = zip(
            query.scores.tolist(), np.tile(query.vectors(), repeats).tolist(), query.texts, strict=True
        )
        hits = [
            {"id": str(i), "score": score, "embedding": vector} | ({"text": text} if with_text else {})
            for i, (score, vector, text) in enumerate(columns)
        ]
        lists.append(json.loads(json.dumps(hits)))
    return lists


def peer(hits):
    vectors, scores = np.array([hit["embedding"] for hit in hits]), np.array([hit["score"] for hit in hits])
    return [hits[i] for i in pyversity.diversify(vectors, scores, K).indices]


def adapters():
    """For each framework, how a hit becomes its document, and the call."""
    import haystack
    from langchain_core.documents import Document
    from llama_index.core.schema import NodeWithScore, TextNode

    from seqdiv.integrations.haystack import SeqdivRanker
    from seqdiv.integrations.langchain import SeqdivCompressor
    from seqdiv.integrations.llamaindex import SeqdivPostprocessor

    def for_langchain(id, score, embedding, text=""):
        return Document(text, id=id, metadata={"relevance_score": score, "embedding": embedding})

    def for_llamaindex(id, score, embedding, text=""):
        return NodeWithScore(node=TextNode(id_=id, text=text, embedding=embedding), score=score)

    def for_haystack(id, score, embedding, text=""):
        return haystack.Document(id=id, content=text, score=score, embedding=embedding)

    return {
        "LangChain": (for_langchain, partial(SeqdivCompressor(k=K).compress_documents, query="")),
        "LlamaIndex": (for_llamaindex, SeqdivPostprocessor(k=K).postprocess_nodes),
        "Haystack": (for_haystack, SeqdivRanker(k=K).run),
    }


def mean_times(callers, lists):
    """Each caller's time for a list, with the hits in the cache as they are just after parsing."""
    times = []
    for hits in lists:
        calls = {name: partial(call, [make(**hit) for hit in hits]) for name, (make, call) in callers.items()}
        times.append(interleaved(calls, seconds=0.3, turn=3))
    return {name: np.mean([each[name] for each in times]) for name in callers}


def search():
    callers = {PEER: (dict, peer), "`rerank`": (dict, partial(seqdiv.rerank, k=K)), **adapters()}
    heading("10 of 100 hits: times as fast as the peer", "dimensions", "text", *callers)
    for repeats in 1, 4:
        for with_text in False, True:
            times = mean_times(callers, hit_lists(repeats, with_text))
            ratios = [figure(times[PEER] / time) for name, time in times.items() if name != PEER]
            row(384 * repeats, "yes" if with_text else "no", duration(times[PEER]), *ratios)


def feed():
    posts = [hit | {"author": i % 20} for hits in hit_lists(1, False)[:5] for i, hit in enumerate(hits)]
    posts = [post | {"id": i} for i, post in enumerate(posts)]
    history = [posts[i % len(posts)] | {"id": -1 - i} for i in range(10_000)]
    page = partial(seqdiv.rerank, posts, K, window=6, rules=[seqdiv.AtMost(1, per="author", window=3)])
    times = interleaved(
        {
            "10 seen records": partial(page, seen=history[-10:]),
            "10,000 seen records": partial(page, seen=history),
            "a set of their ids alone": lambda: {post["id"] for post in history},
        }
    )
    heading("A page of 10 from 500 posts, with a window and a spacing rule", *times)
    row(*map(duration, times.values()))


if __name__ == "__main__":
    search()
    feed()

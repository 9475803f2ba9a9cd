"""The re-rank routes: scores and vectors from upstream, our order, and scores that keep that order."""

import heapq
import uuid
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Floats
from seqdiv.errors import InputError
from seqdiv.records.rerank import rerank
from seqdiv.service.messages import Record, RerankAnswer, RerankRequest, RerankResult
from seqdiv.service.upstream import UpstreamClient, all_or_first_error

_LEAST_SCORE = 1e-9
_STEP = 1 - 1e-6  # a client that keeps scores in single precision still sees them fall


@dataclass
class Documents:
    """A request's texts, and what the upstream models say of them. A blank text has a vector of zeros."""

    texts: list[str]
    scores: Floats
    vectors: NDArray[np.float32] | None = None
    are_cosines: bool = False
    usage: Counter[str] = field(default_factory=Counter)


async def scored_documents(
    request: RerankRequest, reranker: UpstreamClient | None, embedder: UpstreamClient | None
) -> Documents:
    """Scores come from the re-ranker, or else from the embedder's cosines, or else from the order."""
    texts = [_text_of(document, row, request.rank_fields) for row, document in enumerate(request.documents)]
    documents = Documents(texts, np.linspace(1, 0, len(texts), endpoint=False))
    distinct = [text for text in dict.fromkeys(texts) if text.strip()]  # servers refuse blank texts
    if not distinct or not (reranker or embedder):
        return documents
    if not request.query.strip():
        raise InputError("query is blank. Give the text that the documents were retrieved for.")
    numbers = {text: number for number, text in enumerate(distinct)}
    rows = [numbers.get(text, -1) for text in texts]

    async def score() -> None:
        if reranker:
            scores = await reranker.scores(request.query, distinct, request.model, documents.usage)
            documents.scores = np.append(scores, scores.min())[rows]

    async def embed() -> None:
        if embedder and reranker:  # the request's model is the re-ranker's
            vectors = await embedder.vectors(distinct, None, documents.usage)
            documents.vectors = np.pad(vectors, [(0, 1), (0, 0)])[rows]
        elif embedder:
            vectors = await embedder.vectors([*distinct, request.query], request.model, documents.usage)
            cosines = _cosines(vectors[:-1], vectors[-1])
            vectors[-1] = 0
            documents.scores, documents.vectors = np.append(cosines, cosines.min())[rows], vectors[rows]
            documents.are_cosines = True

    await all_or_first_error([score(), embed()])
    return documents


def _text_of(document: str | Record, row: int, rank_fields: list[str] | None) -> str:
    if isinstance(document, str):
        return document
    names = rank_fields or (["text"] if "text" in document else document)
    parts = [document[name] for name in names if isinstance(document.get(name), str)]
    if not parts:
        raise InputError(f'documents[{row}] has no text. Give a string, or an object with a "text".')
    return "\n".join(parts)


def _cosines(vectors: NDArray[Any], query: NDArray[Any]) -> Floats:
    vectors, query = vectors.astype(np.float64), query.astype(np.float64)
    lengths = np.linalg.norm(vectors, axis=1) * np.linalg.norm(query)
    return vectors @ query / np.where(lengths > 0, lengths, 1)


def rerank_answer(request: RerankRequest, documents: Documents, defaults: dict[str, Any]) -> RerankAnswer:
    order = _order(request, documents, defaults)
    scores = falling_scores(_from_0_to_1(documents)[order])
    results = [RerankResult(row, score) for row, score in zip(order, scores, strict=True)]
    for result in results if request.return_documents is not False else ():
        given = request.documents[result.index]
        result.document = {"text": documents.texts[result.index]} | (given if isinstance(given, dict) else {})
    tokens = documents.usage["total_tokens"]
    meta = {
        "api_version": {"version": "1"},
        "billed_units": {"search_units": documents.usage["search_units"]},
    }
    usage = {"prompt_tokens": tokens, "total_tokens": tokens}
    return RerankAnswer(str(uuid.uuid4()), request.model or "seqdiv", results, usage, meta)


def _order(request: RerankRequest, documents: Documents, defaults: dict[str, Any]) -> list[int]:
    """Without `top_n` every document comes back, since some clients misalign if one is missing."""
    count = len(documents.texts)
    if not any(map(str.strip, documents.texts)):
        return list(range(count))[: request.top_n or None]
    records = [
        {"text": text, "score": score, "metadata": given if isinstance(given, dict) else {}}
        for text, score, given in zip(
            documents.texts, documents.scores.tolist(), request.documents, strict=True
        )
    ]
    for record, vector in zip(records, () if documents.vectors is None else documents.vectors, strict=False):
        record["embedding"] = vector
    embedding: Any = False if documents.vectors is None else "embedding"
    fixed: dict[str, Any] = {"k": request.top_n or None, "use_order": False, "lower_is_better": False}
    own: dict[str, Any] = {} if request.diversity is None else {"diversity": request.diversity}
    order = rerank(records, text="text", embedding=embedding, **defaults | fixed | own).indices.tolist()
    if not request.top_n:  # those that a rule left out
        order += sorted(set(range(count)).difference(order), key=lambda row: (-documents.scores[row], row))
    return order


def _from_0_to_1(documents: Documents) -> Floats:
    """A re-ranker's scores that leave that range are logits."""
    scores = documents.scores
    if documents.are_cosines or ((scores >= 0) & (scores <= 1)).all():
        return scores.clip(0, 1)
    return 1 / (1 + np.exp(-scores.clip(-40, 40)))


def falling_scores(scores: Floats) -> list[float]:
    """Scores above 0 that fall strictly, and differ from the given ones as little as possible in sum.

    Clients sort by score, and some apply a threshold. With absolute differences, a document that was moved
    takes on its neighbours' score, and the others keep theirs. Squared differences would move them all.
    """
    nearest = (_lowest_rising_fit(scores[::-1])[::-1] - _lowest_rising_fit(-scores)) / 2
    falling: list[float] = []
    for score in np.maximum(nearest, _LEAST_SCORE).tolist():
        falling.append(min(score, falling[-1] * _STEP) if falling else score)
    return falling


def _lowest_rising_fit(values: Floats) -> Floats:
    """Isotonic regression under absolute error. The top of the heap is the best end for the values so far."""
    negated: list[float] = []
    ends = []
    for value in values.tolist():
        heapq.heappush(negated, -value)
        if -negated[0] > value:
            heapq.heapreplace(negated, -value)
        ends.append(-negated[0])
    return np.minimum.accumulate(ends[::-1])[::-1]

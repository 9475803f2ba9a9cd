"""A Haystack ranker component."""

from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from seqdiv.core.options import Continuation
from seqdiv.errors import InputError, needs_extra
from seqdiv.fitting.model import ContinuationModel
from seqdiv.integrations._hits import Hits, Settings, check

with needs_extra("haystack"):
    from haystack import Document, component, default_from_dict, default_to_dict
    from haystack.core.serialization import component_to_dict
    from haystack.utils.deserialization import deserialize_component_inplace

if TYPE_CHECKING:  # older releases of Haystack lack it
    from haystack.components.embedders.types import DocumentEmbedder

__all__ = ["SeqdivRanker"]


@component
class SeqdivRanker(Settings):
    """Keep `k` documents that are relevant and do not repeat each other.

    Later components may sort by score, so the documents returned are copies scored 1, 1/2, 1/3
    and so on. The score that each came with is in `meta["original_score"]`.
    `embedder` is a document embedder, for the documents that come without an embedding.
    """

    def __init__(
        self,
        *,
        k: int | None = Settings.k,
        objective: str = Settings.objective,
        method: str = Settings.method,
        continuation: Continuation = Settings.continuation,
        score_range: tuple[float, float] | None = Settings.score_range,
        diversity: float | None = Settings.diversity,
        pin_top: bool = Settings.pin_top,
        use_order: bool = Settings.use_order,
        subtract_mean: bool = Settings.subtract_mean,
        embedder: "DocumentEmbedder | None" = None,
    ) -> None:
        self.k = k
        self.objective = objective
        self.method = method
        self.continuation = continuation
        self.score_range = score_range
        self.diversity = diversity
        self.pin_top = pin_top
        self.use_order = use_order
        self.subtract_mean = subtract_mean
        self.embedder = embedder
        check(self)

    @component.output_types(documents=list[Document])
    def run(
        self, documents: list[Document], query_embedding: list[float] | None = None, k: int | None = None
    ) -> dict[str, list[Document]]:
        """Rank the documents. If none has a score, the cosine to `query_embedding` is the score.

        `k` replaces the component's own for this query.
        """
        settings = copy(self)
        settings.k = self.k if k is None else k
        hits = Hits(settings, [hit.score for hit in documents], [hit.embedding for hit in documents])
        if hits.need_query and query_embedding is None:
            raise InputError(
                "No document has a score. Connect a text embedder to query_embedding, or set use_order=True."
            )
        if hits.without_vector:
            hits.add_vectors(self._embed([documents[position] for position in hits.without_vector]))
        chosen = [documents[position] for position in hits.order(query_embedding)]
        return {
            "documents": [
                replace(hit, score=1 / place, meta={**hit.meta, "original_score": hit.score})
                for place, hit in enumerate(chosen, start=1)
            ]
        }

    def _embed(self, documents: list[Document]) -> list[list[float] | None]:
        if self.embedder is None:
            raise InputError(
                f"Document {documents[0].id!r} has no embedding. Set return_embedding=True on the "
                "retriever, or pass a document embedder as embedder=."
            )
        # Some embedders write into the documents that they are given.
        embedded = self.embedder.run(documents=[replace(document) for document in documents])
        return [document.embedding for document in embedded["documents"]]

    def warm_up(self) -> None:
        """Let the embedder load its model. The pipeline calls this."""
        if self.embedder is not None and hasattr(self.embedder, "warm_up"):
            self.embedder.warm_up()

    def close(self) -> None:
        """Let the embedder release what it holds. The pipeline calls this."""
        if self.embedder is not None and hasattr(self.embedder, "close"):
            self.embedder.close()

    def to_dict(self) -> dict[str, Any]:
        """Describe the component, with its embedder and any fitted model, in plain values."""
        options = {name: _plain(name, getattr(self, name)) for name in Settings.__annotations__}
        embedder = None if self.embedder is None else component_to_dict(self.embedder, "embedder")
        return default_to_dict(self, **options, embedder=embedder)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "SeqdivRanker":
        """Rebuild the component from what `to_dict` gave."""
        options = dict(data.get("init_parameters", {}))
        if isinstance(curve := options.get("continuation"), dict):
            options["continuation"] = ContinuationModel(
                curve.get("scores", ()), curve.get("probabilities", ())
            )
        if options.get("embedder") is not None:
            deserialize_component_inplace(options, key="embedder")
        return default_from_dict(cls, {**data, "init_parameters": options})


def _plain(name: str, value: Any) -> Any:
    """The value of an option in the types that YAML holds."""
    if isinstance(value, ContinuationModel):
        return {"scores": list(value.scores), "probabilities": list(value.probabilities)}
    plain = np.asarray(value)
    if value is not None and plain.dtype == object:
        raise InputError(
            f"{name}={value!r:.60} cannot be saved in a pipeline. Give a name or, for the continuation, "
            "a pair of numbers or a ContinuationModel."
        )
    return plain.tolist()

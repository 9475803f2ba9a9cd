"""Haystack components: a ranker, and a joiner for the hits of several queries or retrievers."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from inspect import signature
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from seqdiv.core.options import Continuation, Options
from seqdiv.core.ranker_model import RankerModel
from seqdiv.core.rules.checking import checked_rules
from seqdiv.errors import InputError, needs_extra
from seqdiv.integrations._fusion import as_lists, check_fusion, fuse
from seqdiv.integrations._query import Query, checked_documents
from seqdiv.records.hits import FieldNames
from seqdiv.records.rank_hits import _Page

with needs_extra("haystack"):
    from haystack import Document, component, default_from_dict, default_to_dict
    from haystack.core.component.types import Variadic
    from haystack.core.serialization import component_to_dict
    from haystack.utils.deserialization import deserialize_component_inplace

    from seqdiv.integrations._settings import (
        BROKEN_KEY,
        NAMES,
        Settings,
        arguments_of,
        check,
        plain,
        refuse_foreign_names,
        restored,
        with_changes,
    )

if TYPE_CHECKING:  # older releases of Haystack lack them
    from haystack.components.embedders.types import DocumentEmbedder, TextEmbedder

__all__ = ["SeqdivJoiner", "SeqdivRanker"]

_EMBEDDERS = ("embedder", "query_embedder")
_FIELDS = FieldNames(*map(attrgetter, ("id", "score", "content", "embedding")))


@component
class SeqdivRanker(Settings):
    """Keep `k` documents that are relevant and do not repeat each other.

    Later components may sort by score, so the documents returned are copies scored 1, 1/2, 1/3
    and so on. The score that each came with is in `meta["original_score"]`.
    `embedder` is a document embedder, for the documents that come without an embedding.
    `query_embedder` is a text embedder, for `sub_queries`.
    """

    def __init__(
        self,
        *,
        k: int | None = Settings.k,
        objective: str | None = Settings.objective,
        method: str = Settings.method,
        continuation: Continuation | None = Settings.continuation,
        score_range: tuple[float, float] | None = Settings.score_range,
        diversity: float | None = Settings.diversity,
        window: int | None = Settings.window,
        model: RankerModel | None = Settings.model,
        seed: int = Settings.seed,
        lower_is_better: bool | None = Settings.lower_is_better,
        rules: Sequence[Any] = Settings.rules,
        pin_top: bool = Settings.pin_top,
        use_order: bool | None = Settings.use_order,
        use_text: bool = Settings.use_text,
        metric: str = Settings.metric,
        subtract_mean: bool = Settings.subtract_mean,
        seen: Sequence[Document | str] | None = (),
        sub_queries: Sequence[Any] | None = Settings.sub_queries,
        embedder: "DocumentEmbedder | None" = None,
        query_embedder: "TextEmbedder | None" = None,
        **unknown: Any,
    ) -> None:
        _refuse(unknown)
        _hold(self, locals())
        self.embedder = embedder
        self.query_embedder = query_embedder

    @component.output_types(documents=list[Document])
    def run(
        self,
        documents: list[Document],
        query_embedding: list[float] | None = None,
        k: int | None = None,
        seen: list[str] | list[Document] | None = None,
        sub_queries: list[str] | list[list[float]] | None = None,
        diversity: float | None = None,
        **unknown: Any,
    ) -> dict[str, list[Document]]:
        """Rank the documents. If none has a score, the cosine to `query_embedding` is the score.

        `k`, `seen`, `sub_queries` and `diversity` replace the component's own for this query.
        """
        _refuse(unknown)
        settings = with_changes(self, k=k, seen=seen, sub_queries=sub_queries, diversity=diversity)
        hits = Query(settings, checked_documents(documents, Document, "a Document", settings.seen), _FIELDS)
        if hits.need_query and query_embedding is None:
            raise InputError(
                "No document has a score. Connect a text embedder to query_embedding, "
                "or set use_order=True if they come best first."
            )
        if hits.without_vector and (self.embedder is not None or not hits.can_go_on):
            hits.add_vectors(self._embed(hits.without_vector))
        aspects = [self._embed_query(text) for text in hits.sub_query_texts]
        return _output(hits.choose(query_embedding, aspects))

    def _embed(self, documents: list[Document]) -> list[list[float] | None]:
        if self.embedder is None:
            raise InputError(
                f"Document {documents[0].id!r} has no embedding. Set return_embedding=True on the "
                "retriever, pass a document embedder as embedder=, or set use_text=True to do without."
            )
        # Some embedders write into the documents that they are given.
        embedded = self.embedder.run(documents=[replace(document) for document in documents])
        return [document.embedding for document in embedded["documents"]]

    def _embed_query(self, text: str) -> list[float]:
        if self.query_embedder is None:
            raise InputError(
                "sub_queries holds text. Pass a text embedder as query_embedder=, or give vectors."
            )
        return self.query_embedder.run(text=text)["embedding"]

    def warm_up(self) -> None:
        """Let the embedders load their models. The pipeline calls this."""
        self._tell_embedders("warm_up")

    def close(self) -> None:
        """Let the embedders release what they hold. The pipeline calls this."""
        self._tell_embedders("close")

    def _tell_embedders(self, method: str) -> None:
        for name in _EMBEDDERS:
            if hasattr(embedder := getattr(self, name), method):
                getattr(embedder, method)()

    def to_dict(self) -> dict[str, Any]:
        """Describe the component, with its rules, embedders and fitted models, in plain values."""
        options = _saved(self, NAMES)
        for name in _EMBEDDERS:
            embedder = getattr(self, name)
            options[name] = None if embedder is None else component_to_dict(embedder, name)
        return default_to_dict(self, **options)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "SeqdivRanker":
        """Rebuild the component from what `to_dict` gave."""
        options = restored(data.get("init_parameters", {}))
        for name in _EMBEDDERS:
            if options.get(name) is not None:
                deserialize_component_inplace(options, key=name)
        return default_from_dict(cls, {**data, "init_parameters": options})


@component
class SeqdivJoiner(Settings):
    """Keep `k` documents that together serve every list connected to it, in place of a `DocumentJoiner`.

    It needs no embeddings. `weights` has one for each list, in the order in which Haystack delivers them.
    The documents returned are scored as those of `SeqdivRanker` are.
    """

    def __init__(
        self,
        *,
        k: int | None = Settings.k,
        weights: Sequence[float] | None = None,
        diversity: float | None = Settings.diversity,
        window: int | None = Settings.window,
        lower_is_better: bool | None = Settings.lower_is_better,
        use_order: bool | None = Settings.use_order,
        rules: Sequence[Any] = Settings.rules,
        **unknown: Any,
    ) -> None:
        _refuse(unknown)
        _hold(self, locals())
        self.weights = weights
        check_fusion(Options.among(arguments_of(self)))

    @component.output_types(documents=list[Document])
    def run(
        self,
        documents: Variadic[list[Document]],
        k: int | None = None,
        seen: list[str] | list[Document] | None = None,
        diversity: float | None = None,
        **unknown: Any,
    ) -> dict[str, list[Document]]:
        """Join the lists. Documents with the same id are one hit."""
        _refuse(unknown)
        settings = with_changes(self, k=k, seen=seen, diversity=diversity)
        lists = [
            checked_documents(each, Document, "a Document", settings.seen) for each in as_lists(documents)
        ]
        return _output(fuse(lists, _FIELDS, attrgetter("id"), arguments_of(settings), self.weights))

    def to_dict(self) -> dict[str, Any]:
        """Describe the component in plain values."""
        names = [name for name in signature(self.__init__).parameters if name != "unknown"]  # type: ignore[misc]
        return default_to_dict(self, **_saved(self, names))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "SeqdivJoiner":
        """Rebuild the component from what `to_dict` gave."""
        return default_from_dict(cls, {**data, "init_parameters": restored(data.get("init_parameters", {}))})


def _hold(settings: Settings, arguments: dict[str, Any]) -> None:
    """Keep and check those of a constructor's arguments that are options."""
    for name in arguments.keys() & NAMES:
        is_unset = arguments[name] is None and name in ("seen", "sub_queries")
        setattr(settings, name, () if is_unset else arguments[name])
    settings.rules = checked_rules(settings.rules, settings.k)
    check(settings)


def _output(page: _Page) -> dict[str, list[Document]]:
    broken = {BROKEN_KEY: list(page.broken)} if page.broken else {}
    return {
        "documents": [
            replace(hit, score=1 / place, meta={**hit.meta, "original_score": hit.score, **broken})
            for place, hit in enumerate(page, start=1)
        ]
    }


def _refuse(unknown: dict[str, Any]) -> None:
    refuse_foreign_names(unknown)
    if unknown:
        raise TypeError(f"There is no option {next(iter(unknown))}.")


def _saved(settings: Settings, names: Iterable[str]) -> dict[str, Any]:
    options = {name: plain(getattr(settings, name)) for name in names}
    for name, value in options.items():
        if not _is_plain(value):
            raise InputError(
                f"{name}={value!r:.60} cannot be saved in a pipeline. Give names, ids and numbers or, "
                "for the continuation, a ContinuationModel. A function cannot be saved."
            )
    return options


def _is_plain(value: Any) -> bool:
    if isinstance(value, list | dict):
        return all(map(_is_plain, value.values() if isinstance(value, dict) else value))
    return value is None or isinstance(value, str | int | float)

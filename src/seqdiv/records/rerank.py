"""`rerank`, and which of the records' fields it compares."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from seqdiv.checks import choice, flag, is_sequence
from seqdiv.core.methods import RELEVANCE, TOPIC_OBJECTIVES
from seqdiv.core.options import Continuation, MethodChoice, Objective, Options
from seqdiv.core.ranker_model import RankerModel
from seqdiv.core.rules import Rule
from seqdiv.errors import InputError, warn
from seqdiv.items.embeddings import METRICS
from seqdiv.records.fields import RESULT_PATHS, Field, value_at
from seqdiv.records.hit_items import Described, by_categories, by_texts, by_vectors, for_search, mixed
from seqdiv.records.hit_scores import order_as_scores, own_scores
from seqdiv.records.hits import FieldNames, Hits, listed
from seqdiv.records.rank_hits import _Page, rank_hits
from seqdiv.records.stored_vectors import read_vectors

FieldChoice: TypeAlias = Field | Literal[False] | None

# The fields to compare by, and what a model calls each.
_FEATURES = {"embedding": "vectors", "categories": "categories", "text": "text"}
_CHROMA_COLUMNS = "ids", "documents", "metadatas", "embeddings", "distances"


def rerank(
    records: Iterable[Any],
    k: int | None = None,
    *,
    id: FieldChoice = None,
    score: FieldChoice = None,
    text: FieldChoice = None,
    embedding: FieldChoice = None,
    categories: FieldChoice = None,
    metric: Literal["cosine", "euclidean", "hamming"] = "cosine",
    use_order: bool | None = None,
    continuation: Continuation | None = None,
    score_range: tuple[float, float] | None = None,
    method: MethodChoice = "auto",
    objective: Objective | None = None,
    diversity: float | None = None,
    window: int | None = None,
    model: RankerModel | None = None,
    pinned: Iterable[Any] = (),
    seen: Iterable[Any] = (),
    seed: int = 0,
    lower_is_better: bool | None = None,
    rules: Sequence[Rule] = (),
) -> _Page:
    """Choose `k` records that are relevant and varied, and return the same objects in their new order.

    The result is a list that also has the `indices`, `reach`, `gains`, `value` and `broken` of a `Ranking`.
    A record that lacks the vector, text or label by which the others are compared keeps its place by score.

    Args:
        records: Dicts, objects, database rows, (document, score) pairs or texts, or a store's whole response.
        id, score, text, embedding, categories: Where a record holds each: a key, an attribute, an index, a
            dotted path, or a function of the record. Unset looks for the usual names, also inside
            `metadata`, `payload` or `_source`. False leaves the field out.
        metric: How vectors are compared, as in `Embeddings`. Bits given as bytes need no "hamming".
        use_order: True ignores the scores: relevance falls evenly from the first record to the last, as it
            does where none has a score. False allows records that are out of score order without a warning.
        objective: Unset means "distinct" for vectors and text. With categories or `window` it means
            what it does in `rank`.
        pinned: Records, or their ids, that open the page.
        seen: Records that were shown before, or their ids, oldest first. They need no score, and are not
            returned. An id whose record is not among the candidates is like no other record.
        lower_is_better: Unset means True for a field called `distance`.
        rules: As in `rank`, with a field in place of the values. `Place` takes an id or a record.

    The other arguments are those of `rank`. A `model` gets the fields that it was fitted on.

    >>> hits = [{"id": "a", "score": 0.9, "vector": [1, 0]}, {"id": "b", "score": 0.8, "vector": [1, 0]},
    ...         {"id": "c", "score": 0.7, "vector": [0, 1]}]
    >>> [hit["id"] for hit in rerank(hits, k=2)]
    ['a', 'c']
    """
    arguments = dict(locals())
    options, names = Options.among(arguments), FieldNames(id, score, text, embedding, categories)
    _check(names, metric, use_order)
    if use_order is None and callable(score):  # the caller works the scores out, so no order follows them
        arguments["use_order"] = False
    hits = Hits(_candidates(records), names, seen, options)
    if not hits.count:
        return _Page()
    _require_named(hits)

    scores, options = own_scores(hits, options, arguments)
    if scores is None:
        scores = order_as_scores(hits.count, options)
    roles = _compared(hits, options)
    if not roles:  # no objective has anything to count
        options = options if options.model else options._replace(objective=None, method=RELEVANCE)
    elif "categories" not in roles:
        options = for_search(options)
    described = mixed([_described(hits, role, metric, options) for role in roles])
    return rank_hits(hits, scores, described, options, _pinned_rows(hits, pinned))


def _check(names: FieldNames, metric: Any, use_order: Any) -> None:
    for role, name in zip(names._fields, names, strict=True):
        if not (name is None or (isinstance(name, str | int) and name is not True) or callable(name)):
            raise InputError(
                f"{role} must name a field, by key, attribute, path or function; got {name!r:.40}. "
                "For arrays of values, use seqdiv.rank."
            )
    choice(metric, "metric", METRICS)
    if use_order is not None:
        flag(use_order, "use_order")


def _candidates(records: Any) -> list[Any]:
    """The hits of a list, of any other iterable, or of a store's whole response."""
    if type(records) is list:
        return records
    if hasattr(records, "columns") and hasattr(records, "shape"):
        raise InputError("records is a table. Use seqdiv.rank_table, or pass its rows as dicts.")
    if isinstance(records, Mapping) and is_sequence(records.get("ids")):
        return _chroma_rows(records)
    response = getattr(records, "body", records)  # where Elasticsearch's client keeps the JSON
    for path in RESULT_PATHS:
        if isinstance(found := value_at(response, path), list):
            return found
    if isinstance(records, str | bytes | Mapping) or not isinstance(records, Iterable):
        raise InputError(f"records must be a list of dicts or objects; got {records!r:.60}.")
    return list(records)


def _chroma_rows(response: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Chroma answers with a list for each field, and within it a list for each query."""
    columns = {name[:-1]: response[name] for name in _CHROMA_COLUMNS if response.get(name) is not None}
    if any(map(is_sequence, response["ids"])):
        if len(response["ids"]) > 1:
            raise InputError(f"records holds the hits of {len(response['ids'])} queries. Pass those of one.")
        columns = {name: column[0] for name, column in columns.items()}
    if len(set(map(len, columns.values()))) > 1:
        raise InputError("The lists in records differ in length. Give each an entry for each of the ids.")
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _require_named(hits: Hits) -> None:
    """A field that was named must be there, if only empty: doing without would hide a slip of the pen."""
    for role, name in zip(hits.names._fields, hits.names, strict=True):
        if name is None or name is False or hits.column(role) is not None:
            continue
        if hits.fields.named(name) is None:
            raise InputError(
                f"{role} is {name!r}, but no record has that field. The first has {hits.fields.listed()}."
            )


def _compared(hits: Hits, options: Options) -> list[str]:
    """The fields that were named, or else the best one with a usual name. Text goes along with vectors."""
    given = {role: getattr(hits.names, role) for role in _FEATURES}
    named = [role for role, name in given.items() if name is not None and name is not False]
    if "categories" in named:
        roles = [role for role in named if role != "text" or "embedding" not in named]
    elif options.model is not None and not named:
        fitted_on = options.model._kind.distances or "text"
        roles = [role for role, word in _FEATURES.items() if word in fitted_on]
        roles = [role for role in roles if role != "text" or "embedding" not in roles]
    elif options.method.needs_categories or options.objective in TOPIC_OBJECTIVES:
        if hits.column("categories") is None and not any(hits.fields.usual("categories")):
            raise InputError(
                "This objective or method needs categories. Name their field with categories=. "
                f"The first record has {hits.fields.listed()}."
            )
        roles = ["categories"]
    elif "embedding" in named or hits.column("embedding"):
        roles = ["embedding"] if hits.column("embedding") else ["text"]
    else:
        labels, texts = hits.column("categories"), hits.column("text")
        # A document's own text says more than a category that a loader left in its metadata.
        by_text = texts and (named or not labels or texts.depth < labels.depth)
        roles = ["text" if by_text else "categories"]
    roles = [role for role in roles if hits.column(role)]
    if not roles and not options.rules and options.model is None and hits.count > 1:
        _nothing_to_compare(hits, named)
    return roles


def _nothing_to_compare(hits: Hits, named: list[str]) -> None:
    advice = (
        f"The first has {hits.fields.listed()}. Ask the store to return the vectors, or name a field with "
        "embedding=, text= or categories=. Name the scores likewise with score=."
    )
    if not named and not any(any(hits.fields.usual(role)) for role in _FEATURES):
        raise InputError(f"The records have no vectors, text or categories to compare. {advice}")
    warn(f"No record has a vector, text or category to compare, so the order is by score. {advice}")


def _described(hits: Hits, role: str, metric: str, options: Options) -> Described:
    if role != "embedding":
        return (by_texts if role == "text" else by_categories)(hits, options)
    vectors = read_vectors(hits.values(role), metric, hits.name_of)
    return by_vectors(vectors, hits, options)


def _pinned_rows(hits: Hits, pinned: Any) -> list[int]:
    rows: list[int] = []
    for position, entry in enumerate(listed(pinned, "pinned")):
        found = hits.rows_of(entry, "pinned")
        if not found or found[0] in rows:
            fault = "is listed twice" if found else "is not among the records"
            raise InputError(f"pinned[{position}], {entry!r:.40}, {fault}. Pin each candidate once at most.")
        rows.append(found[0])
    return rows

"""The bodies of requests and answers. They are checked against these, and the OpenAPI description shows them.

A request holds plain values and the names of built-in things, so it cannot name a file, function or address.
"""

from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias

from msgspec import Meta, Struct

from seqdiv.core.methods import METHODS, OBJECTIVES
from seqdiv.core.options import RANGES
from seqdiv.items.embeddings import METRICS

LONGEST_NAME = 200
_MOST_RULES = 100

if TYPE_CHECKING:
    MethodName: TypeAlias = str
    ObjectiveName: TypeAlias = str
    ContinuationName: TypeAlias = str
    MetricName: TypeAlias = str
else:
    MethodName, ObjectiveName = Literal[tuple(METHODS)], Literal[tuple(OBJECTIVES)]
    ContinuationName, MetricName = Literal[(*RANGES, "given")], Literal[tuple(METRICS)]

Count = Annotated[int, Meta(ge=0)]
Share = Annotated[float, Meta(ge=0, le=1)]
Name = Annotated[str, Meta(max_length=LONGEST_NAME)]
Field = Annotated[Name | bool | None, Meta(description="A key or dotted path, or false to leave it out.")]
Record = dict[str, Any]
Rule = Annotated[
    Record,
    Meta(
        description="`rule` names the rule, and the other keys are its arguments.",
        examples=[{"rule": "AtMost", "count": 2, "per": "author"}],
    ),
]


class BestTau(Struct, tag=True, tag_field="method", forbid_unknown_fields=True):
    tau: int
    shortlist: int | None = None


class Explore(Struct, tag=True, tag_field="method", forbid_unknown_fields=True):
    list_size: int | None = None
    steps: int | None = None
    alpha: float | None = None
    adaptation: Literal["accepted", "lists"] | None = None


class RankRequest(Struct, forbid_unknown_fields=True):
    """The arguments of seqdiv.rerank. One that is null or left out gets the server's default."""

    items: Annotated[list[Record], Meta(examples=[[{"id": "a", "score": 0.9, "categories": ["jazz"]}]])]
    k: Count | None = None
    id: Field = None
    score: Field = None
    text: Field = None
    embedding: Field = None
    categories: Field = None
    metric: MetricName | None = None
    use_order: bool | None = None
    continuation: ContinuationName | tuple[Share, Share] | None = None
    score_range: tuple[float, float] | None = None
    method: MethodName | BestTau | Explore | None = None
    objective: ObjectiveName | None = None
    diversity: Share | None = None
    window: Count | None = None
    model: Annotated[bool | None, Meta(description="False ranks without the server's --model.")] = None
    pinned: list[Record | str | int] | None = None
    seen: Annotated[list[Record | str | int] | None, Meta(description="Items or ids, oldest first.")] = None
    seed: Count | None = None
    lower_is_better: bool | None = None
    rules: Annotated[list[Rule], Meta(max_length=_MOST_RULES)] | None = None


class RankedItem(Struct):
    index: int
    id: Any
    reach: float
    gain: float


class RankAnswer(Struct, omit_defaults=True):
    """`broken` holds the positions in `rules` of those that the page breaks."""

    items: list[RankedItem]
    broken: list[int]
    warnings: list[str] = []


class RerankRequest(Struct):
    """As Cohere, Jina and vLLM take it. Their other fields are ignored, and `diversity` is seqdiv's own."""

    query: str
    documents: list[str | Record]
    top_n: Annotated[Count | None, Meta(description="Null or 0 returns all the documents.")] = None
    model: Annotated[Name | None, Meta(description="Passed upstream, unless the server names one.")] = None
    return_documents: bool | None = None
    rank_fields: Annotated[list[Name], Meta(max_length=_MOST_RULES)] | None = None
    diversity: Share | None = None


class RerankResult(Struct, omit_defaults=True):
    index: int
    relevance_score: float
    document: Record | None = None


class RerankAnswer(Struct, omit_defaults=True):
    """`usage` and `meta.billed_units` add up what the upstream servers reported."""

    id: str
    model: str
    results: list[RerankResult]
    usage: dict[str, int]
    meta: Record
    warnings: list[str] = []


class Failure(Struct):
    message: str

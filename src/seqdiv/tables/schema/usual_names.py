"""The names by which a column is known for what it is."""

import re
from typing import NamedTuple

from seqdiv.files.names import plain, without_type


class Role(NamedTuple):
    """How a column in some role may be named.

    Attributes:
        sure: Names that leave no doubt.
        usual: Names that are taken with a note, and that rival a sure one.
        possible: A pattern for names in snake case that are taken with a note, and yield to a sure one.
        but_not: A pattern for exceptions to `possible`.
    """

    sure: tuple[str, ...]
    usual: tuple[str, ...] = ()
    possible: str = "(?!)"
    but_not: str = "(?!)"

    def is_sure(self, column: str) -> bool:
        return plain(column) in map(plain, self.sure)

    def is_usual(self, column: str) -> bool:
        return plain(column) in map(plain, (*self.sure, *self.usual))

    def is_possible(self, column: str) -> bool:
        name = snake_case(column)
        return bool(re.fullmatch(self.possible, name)) and not re.fullmatch(self.but_not, name)


def snake_case(name: str) -> str:
    """Such as "visitor_id" for "visitorID" and "Visitor Id"."""
    return (
        re.sub(r"[\s_.-]+", "_", re.sub(r"(?<=[a-z\d])(?=[A-Z])", "_", without_type(name)))
        .strip("_")
        .casefold()
    )


_KEY = "(_?(id|idx|index|key|no|nr|num|number|code|uuid|guid|hash))?"
_READERS = (
    "user|usr|visitor|customer|cust|client|member|account|profile|person|reader|viewer|listener|shopper|buyer"
    "|player|student|learner|subscriber|reviewer|guest|household|session|request|impression|query|question|search"
)
_GROUP = (
    rf"({_READERS})({_KEY}|_?name|_?email|_text)|login|email"
    "|(anonymous|device|cookie|distinct|user_pseudo)_?id"
)
ITEM_NAMES = (
    "(item|doc|document|passage|chunk|movie|film|video|product|book|song|track|article|news|post|ad|game|app"
    rf"|job|recipe|listing|content|candidate){_KEY}s?|ids|skus?|asin|isbn(10|13)?|url|uuid|guid|pid"
)
LIST_NAMES = (
    rf"((recommended|predicted|ranked|similar|related|retrieved|top(_?[kn]|_?\d+)?)_?)?({ITEM_NAMES})(_list)?"
    r"|(.+_)?(recs?|recos?|recommend(ed|ations?)|predictions?|preds?|neighbou?rs)(_ids|_list)?"
    r"|top(_?[kn]|_?\d+)?|ranking|hits|results?|matches|points|objects|labels|personalized_ranking"
)
"""For a column that holds a whole list in each cell."""
# What many items share, so that its id is not theirs.
_ATTRIBUTES = (
    "author|artist|creator|owner|brand|category|genre|tag|topic|group|seller|vendor|shop|store|source"
    "|publisher|channel|cluster|parent|model|run|experiment|campaign|row"
)

ROLES = {
    "group": Role(
        ("user", "user_id", "query", "query_id", "qid", "customer", "customer_id"),
        ("uid",),
        rf"{_GROUP}|(topic|group)(_?id)?",
    ),
    "id": Role(
        ("id", "item", "item_id", "docno", "doc_id", "document_id", "movie_id", "product_id", "video_id"),
        possible=rf"{ITEM_NAMES}|.+_ids?",
        but_not=rf"{_GROUP}|passage|content|chunk|document|(.+_)?({_ATTRIBUTES}|{_READERS})_ids?",
    ),
    "score": Role(
        ("score",),
        ("rating", "relevance", "prediction", "predicted_score", "predicted_rating"),
        r"(.+_)?(scores?|ratings?|predictions?|preds?|similarity|similarities|prob|proba|probability|logit|ctr)"
        r"|(score|pred|predicted|estimated)_.+|predicted|est|estimate|y_?hat|y_?pred|affinity|confidence",
        r".+_(count|id|date|time|at|rank|genres?|category|label|class)",
    ),
    "categories": Role(("categories", "category", "genres", "genre", "tags")),
    "embedding": Role(("embedding", "embeddings", "vector", "vectors"), possible="features|factors"),
    "text": Role(("text",), possible="passage|content|page_content|body|chunk|chunk_text|snippet"),
    "aspects": Role(("aspects",)),
    "rank": Role(
        ("rank",), possible=r"(.+_)?(position|pos|rank|ranking|slot)|place|order", but_not="old_rank"
    ),
    "title": Role(
        ("title", "name"),
        possible=r"(.+_)?(title|name)|headline|subject|track|song|movie|film|book|product",
        but_not=rf"({_ATTRIBUTES}|{_READERS}|album|file|first|last)_?(title|name)",
    ),
}

# Features that are taken, with a note, only from a table that has no others.
LAST_RESORTS = {
    "categories": Role(
        (), possible=r"(.+_)?(genres?|categor(y|ies)|tags)(_(ss?|txt|names?|list))?|class(es)?|cat|keywords"
    ),
    "embedding": Role((), possible=r"(.+_)?(embeddings?|emb|vectors?|vec)|values"),
}

USUAL_NAMES = {name: (*role.sure, *role.usual) for name, role in ROLES.items()}

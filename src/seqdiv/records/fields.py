"""Read a field of every record, by key, attribute, index, dotted path or function, or by its usual name.

Dicts are read by key alone, lists by index alone, and text and numbers have no fields. So in records that
came from JSON no path reaches a Python attribute, and a path may come from anyone.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from numbers import Number
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple, TypeAlias

Field: TypeAlias = str | int | Callable[[Any], Any]


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


DISTANCE_NAMES = _names("distance dist vector_distance cosine_distance l2_distance")

# The likeliest first. Letter case and underscores do not count: "id" is also "_id", "id_" and "ID".
USUAL_NAMES = {
    "id": _names("id node_id uuid chunk_id item_id post_id product_id movie_id video_id doc_id document_id"),
    "score": (
        *_names("score relevance_score rerank_score @search.reranker_score @search.score ranking_score"),
        *_names("similarity relevance prediction"),
        *DISTANCE_NAMES,
    ),
    "text": _names("text page_content content document passage chunk chunk_text body snippet"),
    "embedding": _names(
        "embedding embeddings vector vectors values dense_vector sparse_values sparse_embedding"
    ),
    "categories": _names("categories category genres genre tags topics topic"),
}

# Where stores and frameworks keep a hit's own fields.
CONTAINERS = _names("metadata meta payload _source fields entity properties node document")

# Where a store's whole response keeps its hits.
RESULT_PATHS = _names("hits.hits hits points matches objects result.points result.hits response.docs")

ABSENT: Any = object()
"""What `value_at` gives for a field that is not there. A field that is there may hold None."""

_NO_FIELDS = str, bytes, Number, type(None)
_DEEPEST_CONTAINER = 2


class Column(NamedTuple):
    name: Field
    """The field's name within its container, or the function."""
    values: list[Any]
    """One for each record; None where it has none."""
    depth: int = 0
    """For a usual name, how many containers were searched before the one that has it."""


def value_at(record: Any, path: str) -> Any:
    """What a path such as "author.tags.0" leads to, or `ABSENT`. A key may itself hold dots."""
    return _follow([record], path)[0]


class Fields:
    """The fields of some records. A name is looked for in the records, and then in their `CONTAINERS`."""

    def __init__(self, records: list[Any]) -> None:
        self.records = records
        self._levels: list[_Level] = []
        self.are_pairs = (
            isinstance(records[0], tuple | list) and all(map(_is_pair, records)) if records else False
        )
        """Whether the records are (document, score) pairs."""

    def named(self, field: Field, keys_first: bool = False) -> Column | None:
        """The field's values, or None if no record has the field.

        With `keys_first`, a key of an object's metadata wins over an attribute such as a document's `type`.
        """
        if not self.records:
            return None
        if callable(field):
            return Column(field, list(map(field, self.records)))
        for holders in self._holders(keys_first):
            if (values := _values(holders, str(field))) is not None:
                return Column(field, values)
        return None

    def usual(self, role: str) -> Iterator[Column]:
        """The fields that have one of the role's `USUAL_NAMES`, the outermost and likeliest first."""
        for depth, level in enumerate(self._all_levels()):
            for name in _usual_among(level.names)[role]:
                if (values := _values(level.holders, name)) is not None:
                    yield Column(name, values, depth)

    def listed(self) -> str:
        """The names of the first record's fields, for a message."""
        if type(first := self.records[0]) in (tuple, list) and not self.are_pairs:
            return f"only the indices 0 to {len(first) - 1}"
        levels = Fields(self.records[:1])._all_levels()
        names = [name for level in levels for holder in level.holders for name in _own_names(holder)]
        return f"{list(dict.fromkeys(names))!r:.300}"

    def _holders(self, keys_first: bool) -> Iterator[list[Any]]:
        if not keys_first or type(self.records[0]) is dict:
            yield self.records  # most names end here, before any container is looked for
        levels = self._all_levels()
        yield from (level.holders for level in sorted(levels, key=lambda each: keys_first and not each.keyed))

    def _all_levels(self) -> list["_Level"]:
        if not self._levels:
            self._levels = [_level(self.records)]
            if self.are_pairs:
                self._levels.append(_level(_step(self.records, "0")))
            outer = self._levels
            for _ in range(_DEEPEST_CONTAINER):
                outer = [
                    _level(_values(level.holders, name) or [])
                    for level in outer
                    for name in CONTAINERS
                    if name in level.names
                ]
                self._levels = self._levels + outer
        return self._levels


def _is_pair(record: Any) -> bool:
    return isinstance(record, Sequence) and len(record) == 2 and isinstance(record[1], Number | None)


class _Level(NamedTuple):
    """The records, or the same container of each."""

    holders: list[Any]
    names: frozenset[Any]
    """The keys that any of them has. Of attributes, only those that are usual names or containers."""
    keyed: bool


def _level(holders: list[Any]) -> _Level:
    kinds: set[Any] = set(map(type, holders))
    if kinds == {dict}:
        return _Level(holders, frozenset().union(*holders), keyed=True)
    names: set[Any] = set()
    keyed = False
    for kind in kinds:
        alike = holders if len(kinds) == 1 else [each for each in holders if type(each) is kind]
        if issubclass(kind, Mapping):
            names.update(*alike)
            keyed = True
        elif not issubclass(kind, _NO_FIELDS):
            names.update(_own_names(alike[0]), _known_attributes(kind))
            if hasattr(kind, "__getattr__") and not hasattr(kind, "model_fields"):  # it makes them on demand
                names.update(name for name in _KNOWN if _get(alike[0], name) is not ABSENT)
    return _Level(holders, frozenset(names), keyed)


def _own_names(holder: Any) -> list[Any]:
    if hasattr(type(holder), "keys"):
        return list(holder.keys())
    for listing in "_fields", "__dict__", "__slots__":
        if hasattr(type(holder), listing) and (names := getattr(holder, listing, None)):
            return list(names)
    return []


_KNOWN = frozenset(CONTAINERS).union(*USUAL_NAMES.values())


@lru_cache(maxsize=256)
def _known_attributes(kind: type) -> frozenset[str]:
    return frozenset(name for name in _KNOWN if not callable(getattr(kind, name, callable)))


@lru_cache(maxsize=256)
def _usual_among(names: frozenset[Any]) -> dict[str, list[str]]:
    """For each role, those of the names that are usual for it."""
    spellings: dict[str, list[str]] = {}
    for name in sorted(name for name in names if isinstance(name, str)):
        spellings.setdefault(bare(name), []).append(name)
    return {
        role: [name for each in usual for name in sorted(spellings.get(bare(each), ()), key=each.__ne__)]
        for role, usual in USUAL_NAMES.items()
    }


def bare(name: str) -> str:
    """A name without its letter case and underscores."""
    return name.replace("_", "").casefold()


def _values(holders: list[Any], path: str) -> list[Any] | None:
    """What the path leads to in each holder, or None if it leads nowhere in any."""
    with suppress(KeyError, AttributeError):
        return _in_all(holders, path)
    values = _follow(holders, path)
    if all(value is ABSENT for value in values):
        return None
    return [None if value is ABSENT else value for value in values]


def _in_all(holders: list[Any], path: str) -> list[Any]:
    """The usual case, at a third of the cost: holders of one plain type, which all have the path."""
    for name in path.split("."):
        kinds: set[Any] = set(map(type, holders))
        kind = kinds.pop()
        if kinds or name.startswith("__") or not (kind is dict or _has_only_attributes(kind)):
            raise KeyError(name)
        holders = list(map(itemgetter(name) if kind is dict else attrgetter(name), holders))
        if kind is not dict and callable(holders[0]):
            raise KeyError(name)
    return holders


def _follow(holders: list[Any], path: str) -> list[Any]:
    values = _step(holders, path)
    head, dot, rest = path.partition(".")
    while dot and any(value is ABSENT for value in values):
        inner = _step(holders, head)
        if any(each is not ABSENT for each in inner):
            deeper = _follow(inner, rest)
            values = [new if old is ABSENT else old for old, new in zip(values, deeper, strict=True)]
        more, dot, rest = rest.partition(".")
        head += "." + more
    return values


def _step(holders: list[Any], name: str) -> list[Any]:
    """One key, index or attribute of each holder."""
    if set(map(type, holders)) == {dict} and not name.removeprefix("-").isdecimal():
        return [holder.get(name, ABSENT) for holder in holders]
    return [_get(holder, name) for holder in holders]


@lru_cache(maxsize=256)
def _has_only_attributes(kind: type) -> bool:
    return not (hasattr(kind, "__getitem__") or issubclass(kind, _NO_FIELDS))


def _get(holder: Any, name: str) -> Any:
    if holder is ABSENT or isinstance(holder, _NO_FIELDS):
        return ABSENT
    index = int(name) if len(name) < 19 and name.removeprefix("-").isdecimal() else None
    if isinstance(holder, Mapping):
        return holder.get(name, ABSENT if index is None else holder.get(index, ABSENT))
    if index is not None and isinstance(holder, Sequence):
        return holder[index] if -len(holder) <= index < len(holder) else ABSENT
    if hasattr(type(holder), "keys") and name in list(holder.keys()):  # a database's row
        return holder[name]
    value = ABSENT if name.startswith("__") else getattr(holder, name, ABSENT)
    return ABSENT if callable(value) else value  # a method is no field

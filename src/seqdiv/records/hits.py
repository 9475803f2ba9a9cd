"""One call's records as rows: the candidates, and after them the seen records that still count."""

import re
from collections.abc import Hashable, Iterable, Mapping, Set
from functools import cached_property
from numbers import Integral, Number
from operator import itemgetter
from typing import Any, NamedTuple
from uuid import UUID

from seqdiv.checks import is_missing, is_sequence
from seqdiv.core.batches import is_in_order
from seqdiv.core.options import Options
from seqdiv.errors import InputError, warn
from seqdiv.records.fields import Column, Field, Fields

_IDS = str, Integral, UUID
_WHOLE_NUMBER = re.compile("0|-?[1-9][0-9]{0,99}")


class FieldNames(NamedTuple):
    """Where the records hold each thing. None looks for a usual name, and False leaves the thing out."""

    id: Field | None = None
    score: Field | None = None
    text: Field | None = None
    embedding: Field | None = None
    categories: Field | None = None


class Hits:
    """The rows to rank, and their fields.

    Attributes:
        records: One for each row. None stands for a seen id whose record is unknown.
        count: How many of the rows are candidates.
        seen: The rows that were shown, oldest first.
        seen_in_order: Whether a window runs back into them. It cannot where they came as a set.
    """

    def __init__(self, candidates: list[Any], names: FieldNames, seen: Any, options: Options) -> None:
        self.records, self.count, self.names = list(candidates), len(candidates), names
        self.fields = Fields(candidates)
        self.seen: list[int] = []
        self.seen_in_order = is_in_order(seen if isinstance(seen, Set) else (), options)
        self._columns: dict[str, Column | None] = {}
        history = listed(seen, "seen")
        if history and candidates:
            windows = [options.window, *(rule.window for rule in options.rules)]
            recent = max(window or 1 for window in windows) - 1 if self.seen_in_order else 0
            self._add_seen(history, recent, older_count=options.window is None)

    def column(self, role: str) -> Column | None:
        """The candidates' ids, scores, texts, embeddings or categories, or None if none has any."""
        if role not in self._columns:
            name = getattr(self.names, role)
            found = None if name is False or not self.count else _find(self.fields, role, name)
            self._columns[role] = found
        return self._columns[role]

    def values(self, role: str) -> list[Any]:
        """The same for every row, with None where it has none."""
        column = self.column(role)
        earlier = self._read(self.records[self.count :], role)
        return (column.values if column else [None] * self.count) + earlier

    def texts(self) -> list[str]:
        """A text for each row, empty where it has none. A list of texts, such as highlights, is joined."""
        if self.column("text") is None:
            return [""] * len(self.records)
        values = self.values("text")
        if set(map(type, values)) == {str}:
            return values
        return [value if type(value) is str else self._text(value, row) for row, value in enumerate(values)]

    def name_of(self, row: int) -> str:
        return f"hit {row}" if row < self.count else "a seen record"

    def rows_of(self, entry: Any, what: str) -> list[int]:
        """The candidates that are this record, or that have this id."""
        [wanted] = self._keys_of([entry], what)
        return [row for row, key in enumerate(self._candidate_keys) if key == wanted]

    def _text(self, value: Any, row: int) -> str:
        parts = [] if is_empty(value) else value if isinstance(value, list | tuple) else [value]
        if not all(isinstance(part, str) for part in parts):
            raise InputError(
                f"The text of {self.name_of(row)} is {value!r:.40}. Name the field that holds it with text=."
            )
        return "\n".join(parts)

    def _add_seen(self, history: list[Any], recent: int, older_count: bool) -> None:
        """Each of the `recent` last entries gets a row of its own, since it takes up a place in a window."""
        keys, candidate_keys = self._keys_of(history, "seen"), self._candidate_keys
        row_of = {key: row for row, key in enumerate(candidate_keys)}
        shown, done = row_of.keys() & keys, set()
        for age, (entry, key) in enumerate(zip(reversed(history), reversed(keys), strict=True)):
            if age >= recent and not older_count:
                break
            record = (
                self.records[row_of[key]] if key in row_of else None if isinstance(entry, _IDS) else entry
            )
            if key in row_of and key not in done:
                self.seen.append(row_of[key])
            elif age < recent or (record is not None and key not in done):
                self.seen.append(len(self.records))
                self.records.append(record)
            done.add(key)
        listed_rows = set(self.seen)
        self.seen += [
            row for row, key in enumerate(candidate_keys) if key in shown and row not in listed_rows
        ]
        self.seen.reverse()
        if any(record is None for record in self.records[self.count :]):
            warn(
                "The last entries of seen are ids that are not among the candidates, so a window cannot look "
                "back on them. Pass the seen records themselves."
            )

    @cached_property
    def _key_type(self) -> type:
        """Ids compare as text, so 7 is "7". Ints stay ints, to spare a long history `str`."""
        ids = self.column("id")
        return int if ids and set(map(type, ids.values)) == {int} else str

    def _key(self, given: Any) -> Hashable:
        text = str(given)
        return int(text) if self._key_type is int and _WHOLE_NUMBER.fullmatch(text) else text

    @cached_property
    def _candidate_keys(self) -> list[Hashable]:
        ids = self.column("id")
        return self._keys(self.records[: self.count], ids.values if ids else [None] * self.count)

    def _keys_of(self, entries: list[Any], what: str) -> list[Hashable]:
        """What tells each record or id from another."""
        kinds = set(map(type, entries))
        id_kinds = {kind for kind in kinds if issubclass(kind, _IDS)}
        if id_kinds and self.column("id") is None:
            raise InputError(f"{what} holds ids, but the hits have none. Pass the records themselves.")
        if kinds == id_kinds:
            return self._keys(entries, entries)
        if any(issubclass(kind, list) for kind in kinds) and not isinstance(self.records[0], list):
            raise InputError(f"{what} holds a list. Give one flat list of records or ids.")
        records = [each for each in entries if type(each) not in id_kinds] if id_kinds else entries
        keys = self._keys(records, self._read(records, "id"))
        if not id_kinds:
            return keys
        next_key = iter(keys).__next__
        return [self._key(each) if type(each) in id_kinds else next_key() for each in entries]

    def _keys(self, records: list[Any], ids: list[Any]) -> list[Hashable]:
        """A record without an id is known by its text, or else as the same object."""
        kinds = set(map(type, ids))
        if type(None) not in kinds:
            return ids if kinds == {self._key_type} else list(map(self._key, ids))
        return [
            self._key(given) if given is not None else (str(text) if text else id(record),)
            for record, given, text in zip(records, ids, self._read(records, "text"), strict=True)
        ]

    def _read(self, records: list[Any], role: str) -> list[Any]:
        """A field of records that need not have the candidates' shape: a document may stand for its pair."""
        given, column = getattr(self.names, role), self.column(role)
        name = column.name if column else given
        if name is None or name is False:
            return [None] * len(records)
        if len(kinds := set(map(type, records))) > 1:
            read = {kind: iter(self._read([r for r in records if type(r) is kind], role)) for kind in kinds}
            return [next(read[type(record)]) for record in records]
        if not records or records[0] is None:
            return [None] * len(records)
        fields = Fields(records)
        found = fields.named(name) or (_find(fields, role, None) if given is None else None)
        return found.values if found else [None] * len(records)


def listed(values: Any, name: str) -> list[Any]:
    """What a caller passed as `seen` or `pinned`."""
    if values is None or type(values) is list:
        return values or []
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list of records or ids; got {values!r:.40}.")
    return list(values)


def is_empty(value: Any) -> bool:
    """Whether a field holds nothing. Stores say so with None, NaN, an empty text or an empty list."""
    if value is None or isinstance(value, (str, list, bytes)):
        return not value
    return len(value) == 0 if is_sequence(value) and not hasattr(value, "tocsr") else is_missing(value)


def _find(fields: Fields, role: str, name: Field | None) -> Column | None:
    for column in _usual(fields, role) if name is None else filter(None, [fields.named(name)]):
        # A score of NaN is a fault to report, where a NaN in place of a text is an empty cell.
        filled = (
            value for value in column.values if value is not None and (role == "score" or not is_empty(value))
        )
        first = next(filled, None)
        if first is not None and (name is not None or _suits(role, column, first)):
            return column
    return None


def _usual(fields: Fields, role: str) -> Iterable[Column]:
    """The fields with usual names. A plain text is its own id, and a pair's second member is its score."""
    first, paired = fields.records[0], fields.are_pairs
    if role == "score" and paired and not getattr(first, "_fields", None):
        yield Column(1, list(map(itemgetter(1), fields.records)))
    yield from fields.usual(role)
    if role == "score" and paired:
        yield Column(1, list(map(itemgetter(1), fields.records)))
    if role in ("id", "text") and isinstance(first, str):
        yield Column(str, fields.records)
    if role in ("id", "text") and paired and isinstance(first[0], _IDS):
        yield Column(0, list(map(itemgetter(0), fields.records)))


def _suits(role: str, column: Column, first: Any) -> bool:
    """Whether a field that was found by its name alone holds what the name suggests."""
    member = first[0] if type(first) is list and first else first
    if role == "id" and str(column.name).strip("_").lower() != "id":  # chunks share their "doc_id"
        ids = [str(value) for value in column.values if value is not None]
        return not isinstance(column.name, str) or len(set(ids)) == len(ids)
    if role == "text":
        return isinstance(member, str)
    if role == "categories":
        return not isinstance(member, Mapping)
    return column.name != "values" or (is_sequence(first) and (member is first or isinstance(member, Number)))

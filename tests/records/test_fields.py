"""Fields by key, attribute, index, path and function, and by their usual names."""

import sqlite3
from dataclasses import dataclass
from types import SimpleNamespace
from typing import NamedTuple

import pytest

from seqdiv.records.fields import ABSENT, Fields, value_at


@dataclass(slots=True)
class Slotted:
    score: float
    author: dict


class Row(NamedTuple):
    score: float
    author: dict


class OnDemand:
    def __init__(self, **data):
        self._data = data

    def __getattr__(self, name):
        if name not in self._data:
            raise AttributeError(name)
        return self._data[name]


@pytest.mark.parametrize("kind", [dict, SimpleNamespace, Slotted, Row, OnDemand])
def test_every_kind_of_record_is_read_alike(kind):
    fields = Fields([kind(score=0.5, author={"tags": ["a", "b"]}), kind(score=0.25, author={})])
    assert next(fields.usual("score")).values == [0.5, 0.25]
    assert fields.named("author.tags.-1").values == ["b", None]
    assert fields.named("author.name") is None
    assert fields.named("count") is None


def test_database_rows_are_read_by_name_and_by_index():
    connection = sqlite3.connect(":memory:")
    connection.row_factory = sqlite3.Row
    fields = Fields(connection.execute("select 7 as id, 0.5 as Distance").fetchall())
    connection.close()
    assert fields.named("id").values == fields.named(0).values == [7]
    assert next(fields.usual("score"))[:2] == ("Distance", [0.5])


def test_a_key_may_hold_dots_or_digits():
    record = {"@search.score": 1, "a": {"b.c": {"d": 2}}, "7": 3, 8: 4}
    assert [value_at(record, path) for path in ("@search.score", "a.b.c.d", "7", "8")] == [1, 2, 3, 4]


@pytest.mark.parametrize(
    "path",
    ["keys", "__class__", "n.real", "s.upper", "s.0", "l.count", "l.9", "l.__doc__", "z.__doc__", "l.²"],
)
def test_no_path_into_json_reaches_an_attribute(path):
    record = {"n": 1.5, "s": "text", "l": [1], "z": None}
    assert value_at(record, path) is ABSENT
    assert Fields([record]).named(path) is None


def test_the_outer_field_wins_but_a_key_can_be_put_before_an_attribute():
    nested = Fields([{"type": "outer", "_source": {"type": "inner", "metadata": {"page": 3}}}])
    assert nested.named("type").values == nested.named("type", keys_first=True).values == ["outer"]
    assert nested.named("page").values == [3]
    document = Fields([SimpleNamespace(type="Document", metadata={"type": "faq"})])
    assert document.named("type").values == ["Document"]
    assert document.named("type", keys_first=True).values == ["faq"]


def test_a_field_that_holds_none_is_there():
    assert Fields([{"a": None}]).named("a").values == [None]

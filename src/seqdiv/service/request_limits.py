"""Decode a request's body, and check it against the limits on size, nesting and work."""

import json
from codecs import BOM_UTF8
from collections.abc import Sized
from typing import Any, TypeVar

import msgspec
from starlette.exceptions import HTTPException

from seqdiv.records.fields import Fields

MOST_NESTING = 32
MOST_VALUES = 8_000_000
MOST_DIMENSIONS = 16_384
MOST_VECTOR_CELLS = 2**26
MOST_PAIRS = 25_000_000

_MOST_STRINGS_AND_CONTAINERS = 2_000_000
_ONE_KIND_OF_BRACKET = bytes.maketrans(b"{}", b"[]")
_UNSTRUCTURED = bytes(set(range(256)) - set(b'[]{}"'))

Message = TypeVar("Message")


def require_within(count: int, limit: int, what: str, remedy: str) -> None:
    if count > limit:
        raise HTTPException(413, f"The request has {count:,} {what}; the limit is {limit:,}. {remedy}")


def decode(body: bytes, decoder: msgspec.json.Decoder[Message]) -> Message:
    _check_structure(body)
    try:
        try:
            return decoder.decode(body)
        except msgspec.ValidationError:
            raise
        except msgspec.DecodeError:
            return decoder.decode(_mended(body))
    except msgspec.ValidationError as error:
        raise HTTPException(422, f"{error!s:.300}. The fields are described in /openapi.json.") from None
    except ValueError as error:
        raise HTTPException(400, f"The body is not JSON in UTF-8: {error!s:.200}.") from None


def _mended(body: bytes) -> bytes:
    """PowerShell writes a byte order mark. JavaScript writes half an emoji where a text was cut."""
    parsed = json.loads(body.removeprefix(BOM_UTF8).decode())
    return json.dumps(parsed, ensure_ascii=False, allow_nan=False).encode(errors="replace")


def _check_structure(body: bytes) -> None:
    """Count and nest the brackets outside of strings. Parsed, a body can take 30 times its size."""
    if len(body) > MOST_VALUES:
        require_within(body.count(b","), MOST_VALUES, "values", "Send fewer items.")
    if b"\\" in body:
        body = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = body.translate(_ONE_KIND_OF_BRACKET, _UNSTRUCTURED)
    what = "strings, arrays and objects"
    require_within(len(marks) // 2, _MOST_STRINGS_AND_CONTAINERS, what, "Send fewer items.")
    brackets = b"".join(marks.replace(b'""', b"").split(b'"')[::2])
    for _ in range(MOST_NESTING):
        outer = brackets.replace(b"[]", b"")  # each pass takes the innermost level away
        if len(outer) == len(brackets) and outer.count(b"[") <= MOST_NESTING:
            return  # if any are left, the parser will say which is not closed
        brackets = outer
    if brackets:
        raise HTTPException(413, f"The body's nesting is deeper than the limit of {MOST_NESTING} levels.")


def check_work(items: int, k: int | None, seen: int = 0, pinned: int = 0, name_of_k: str = "k") -> None:
    """Each item is compared with each one that was chosen or seen."""
    chosen = min(items, items if k is None else max(k, pinned))
    pairs = (items + seen) * chosen + items * seen
    require_within(
        pairs, MOST_PAIRS, "pairs of items to work through", f"Send fewer, or a lower {name_of_k}."
    )


def check_vectors(fields: Fields, name: str | bool | None) -> None:
    """Check the field that a request names as its embedding, or else each that has a usual name."""
    if fields.records and name is not False:
        for column in filter(
            None, [fields.named(name)] if isinstance(name, str) else fields.usual("embedding")
        ):
            _check_sizes(column.values)


def _check_sizes(vectors: list[Any]) -> None:
    """All the items get a row of one matrix, however few of them have a vector."""
    dense = max((_length(vector) for vector in vectors if not _is_sparse(vector)), default=0)
    require_within(dense, MOST_DIMENSIONS, "dimensions in a vector", "Send shorter vectors.")
    entries = sum(_length(vector) for vector in vectors if _is_sparse(vector))
    width = max(dense, len(vectors) + entries // 2 if entries else 0)  # a column for each shared index
    require_within(len(vectors) * width, MOST_VECTOR_CELLS, "cells in its vectors", "Send fewer items.")


def _inner(vector: Any) -> Any:
    """The numbers of a named vector, or of one that is given as indices and values."""
    while type(vector) is dict and ("values" in vector or len(vector) == 1):
        inner = vector.get("values", next(iter(vector.values())))
        if "indices" in vector or not isinstance(inner, Sized):
            break
        vector = inner
    return vector


def _is_sparse(vector: Any) -> bool:
    vector = _inner(vector)
    return type(vector) is dict or (type(vector) is str and ":" in vector)


def _length(vector: Any) -> int:
    vector = _inner(vector)
    if type(vector) is dict and isinstance(vector.get("values"), Sized):
        return len(vector["values"])
    if type(vector) is str:  # as PostgreSQL prints numbers, or bits
        return vector.count(",") + 1 if "," in vector else len(vector) // 8
    if type(vector) is list and vector and type(vector[0]) is list:  # one for each token
        return len(vector[0])
    return len(vector) if isinstance(vector, Sized) else 0

"""Judged documents with feature vectors, in the SVMlight format of LETOR 4.0 and Yahoo's LTRC."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seqdiv.errors import InputError
from seqdiv.paper.datasets.raw_files import lines_of

_FEWEST_DOCUMENTS = 10
_LINE = re.compile(r"(\d+)\s+qid:(\S+)((?:\s+\d+:[^\s:#]+)*+)\s*(?:#\s*(?:docid = (\S+))?.*)?")
_LARGEST_VALUE = float(np.finfo(np.float32).max)


class Document(NamedTuple):
    name: str | None
    label: int
    vector: np.ndarray


@dataclass(frozen=True)
class Queries:
    """The documents of each query, in file order. Labels run from 0 to `top_label`."""

    documents: dict[str, list[Document]]
    top_label: int


def read_letor(*parts: Path) -> Queries:
    return _read(parts, features=46, top_label=2, drop_duplicates=False)


def read_ltrc(path: Path) -> Queries:
    return _read((path,), features=700, top_label=4, drop_duplicates=True)


def _read(paths: tuple[Path, ...], features: int, top_label: int, drop_duplicates: bool) -> Queries:
    expected = (
        f"'label qid:N index:value ...' with a label from 0 to {top_label} and indices from 1 to {features}"
    )
    documents = defaultdict(list)
    for path in paths:
        with lines_of(path, expected) as lines:
            for line in lines:
                query, document = _parse(line, features, top_label)
                if document.vector.any():
                    documents[query].append(document)
    kept = {}
    for query, found in documents.items():
        wanted = _without_duplicates(found) if drop_duplicates else found
        if len(wanted) >= _FEWEST_DOCUMENTS:
            kept[query] = wanted
    if not kept:
        raise InputError(
            f"No query in {paths[0].parent} has {_FEWEST_DOCUMENTS} documents or more, "
            "which the paper's protocol needs. Use the whole data set."
        )
    return Queries(kept, top_label)


def _parse(line: str, features: int, top_label: int) -> tuple[str, Document]:
    match = _LINE.fullmatch(line)
    if not match:
        raise ValueError("not an SVMlight line")
    label, query, pairs, name = match.groups()
    indices, values = np.array(pairs.replace(":", " ").split(), np.float64).reshape(-1, 2).T
    if int(label) > top_label or not ((indices >= 1) & (indices <= features)).all():
        raise ValueError("a label or an index is out of range")
    if not (np.abs(values) <= _LARGEST_VALUE).all():
        raise ValueError("a value is not finite")
    vector = np.zeros(features, np.float32)
    vector[indices.astype(np.intp) - 1] = values
    return query, Document(name, int(label), vector)


def _without_duplicates(documents: list[Document]) -> list[Document]:
    first: dict[bytes, Document] = {}
    for document in documents:
        first.setdefault(document.vector.tobytes(), document)
    return list(first.values())

"""Turn labelled lists into examples: whether a hit is relevant, and whether two share a subtopic."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqdiv import _engine
from seqdiv.checks import Floats, Ints
from seqdiv.core.lists import Lists
from seqdiv.core.ranker_model import ItemKind
from seqdiv.items.texts import Texts
from seqdiv.labels.judgements import Judgements
from seqdiv.tables.candidates import Candidates

# A hit counts this much less for each better-scored hit on its subtopic, or else the largest subtopic
# would decide what a relevant hit looks like.
_REPEAT_WEIGHT = 0.8
_MOST_PAIRS = 200


class ListExamples(NamedTuple):
    """The examples of one list. A hit counts `positive` times as relevant, and `negative` times as not."""

    hits: NDArray[np.float32]
    vectors: NDArray[np.float32]
    """Each hit's unit vector, less their mean. It has no columns unless the items are cosine vectors."""
    positive: Floats
    negative: Floats
    pairs: Floats
    share_a_subtopic: NDArray[np.bool_]


def one_list(candidates: Candidates, number: int) -> Lists:
    """A list of the table, with the items that ranking gives it."""
    rows = slice(*candidates.scored.offsets[number : number + 2])
    items, members = candidates.features.items_at(candidates.rows[rows], candidates.item_rows[rows])
    scores = candidates.scored.scores[rows]
    offsets = np.array([0, len(scores)], np.int64)
    return candidates.scored._replace(scores=scores, offsets=offsets, items=items, members=members, lone=None)


def seen_flags(candidates: Candidates) -> NDArray[np.bool_]:
    """For each flat row, whether it was shown before."""
    flags = np.zeros(len(candidates.rows), np.bool_)
    flags[candidates.seen] = True
    return flags


def list_examples(
    candidates: Candidates, number: int, kind: ItemKind, labels: Judgements, is_seen: NDArray[np.bool_]
) -> ListExamples | None:
    """None if no hit is relevant. A seen hit is a neighbour of the others, but counts for nothing itself."""
    own = slice(*candidates.scored.offsets[number : number + 2])
    hit_of_row = np.where(is_seen[own], -1, labels.hit_of_row[own])
    if (hit_of_row < 0).all():
        return None
    lists = one_list(candidates, number)
    batch = _engine.Batch(lists.items._compiled, lists.scores, lists.offsets, lists.members, None, None)
    features = _engine.list_features(batch, **kind.sources)
    rows = np.array(features.rows, np.int64)
    hits = np.empty((len(rows), len(kind.hit_features())), np.float32)
    features.write_hits(hits)

    labelled = hit_of_row[rows]
    relevant = np.flatnonzero(labelled >= 0)
    if not len(relevant):
        return None
    positive = np.zeros(len(rows))
    if labels.subtopics is None:
        positive[relevant] = labels.grades[labelled[relevant]]
        positive /= positive.max()
        serves = np.empty((0, 0), np.bool_)
    else:
        serves = _subtopics_served(labels, labelled[relevant])
        positive[relevant] = (serves * _REPEAT_WEIGHT ** (serves.cumsum(axis=0) - 1.0)).sum(axis=1)
    negative = 1 - positive if labels.subtopics is None else (labelled < 0).astype(np.float64)
    negative[is_seen[own][rows]] = 0

    first, second = _some_pairs(len(serves))
    pairs = np.empty((len(first), len(kind.pair_features())))
    features.write_pairs(relevant[first].astype(np.int64), relevant[second].astype(np.int64), pairs)
    shared = (serves[first] & serves[second]).sum(axis=1) > 0
    return ListExamples(hits, _centred_vectors(lists, kind, rows), positive, negative, pairs, shared)


def _subtopics_served(labels: Judgements, hits: Ints) -> NDArray[np.bool_]:
    """A row for each of some hits of one list, and a column for each of the list's subtopics."""
    assert labels.subtopics is not None
    # Subtopics are numbered list by list, and their entries are in the order of those numbers.
    of_entry, served, owners = labels.subtopics
    number = labels.owners[hits[0]]
    first, last = np.searchsorted(owners, [number, number + 1])
    entries = slice(*np.searchsorted(served, [first, last]))
    rows, found = np.nonzero(hits[:, None] == of_entry[entries])
    serves = np.zeros((len(hits), last - first), np.bool_)
    serves[rows, served[entries][found] - first] = True
    return serves


def _some_pairs(count: int) -> tuple[Ints, Ints]:
    first, second = np.triu_indices(count, 1)
    step = len(first) // _MOST_PAIRS + 1
    return first[::step], second[::step]


def _centred_vectors(lists: Lists, kind: ItemKind, rows: Ints) -> NDArray[np.float32]:
    if not kind.direction_size:
        return np.empty((len(rows), kind.direction_size), np.float32)
    embeddings = lists.items._vectors if isinstance(lists.items, Texts) else lists.items
    assert embeddings is not None
    vectors = embeddings._parts[1][rows if lists.members is None else lists.members[rows]]
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    vectors /= np.where(lengths > 0, lengths, 1)[:, None]
    vectors -= vectors.mean(axis=0)
    return vectors

"""Turn the arguments of a Python call, such as `rank_table`, into `Candidates`."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from numpy.typing import ArrayLike

from seqdiv.checks import real_array
from seqdiv.core.options import Options
from seqdiv.errors import InputError
from seqdiv.tables.candidates import Candidates, find_candidates
from seqdiv.tables.columns import Columns
from seqdiv.tables.dataframes import as_table, is_frame
from seqdiv.tables.id_lookup import Ids, checked_ids, with_marks


def candidates_of(
    frame: Any,
    options: Options,
    *,
    items: Any = None,
    embeddings: ArrayLike | None = None,
    pinned: Iterable[Any] = (),
    seen: Iterable[Any] = (),
    **columns: Any,
) -> Candidates:
    """Read a data frame. The arguments are those of `rank_table`; `columns` make `Columns`."""
    known = [field.name for field in fields(Columns)]
    for name in columns.keys() - set(known):
        raise InputError(f"{name}= is not an option. Those for reading a table are {', '.join(known)}.")
    names = Columns(**columns)
    candidates = find_candidates(
        as_table(frame, "frame", names.given()),
        names,
        items=None if items is None else as_table(items, "items", names.given()),
        vectors=None if embeddings is None else real_array(embeddings, "embeddings", 2),
    )
    return with_marks(candidates, pinned=_ids(pinned, "pinned", names), seen=_ids(seen, "seen", names))


def _ids(value: object, name: str, names: Columns) -> Ids:
    return as_table(value, name, names.given()) if is_frame(value) else checked_ids(value, name)

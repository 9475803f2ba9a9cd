"""Turn the arguments of a Python call, such as `rank_table`, into `Candidates`."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

from numpy.typing import ArrayLike

from seqdiv.checks import real_array
from seqdiv.core.options import Options
from seqdiv.errors import InputError
from seqdiv.tables.build_lists import find_candidates
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.cells.python_values import as_keys
from seqdiv.tables.dataframes import as_table, is_frame
from seqdiv.tables.ids.pinned_seen import Ids, with_marks
from seqdiv.tables.schema.columns import Columns


def settings_in(arguments: Mapping[str, Any]) -> tuple[Options, dict[str, Any]]:
    """The `Options` and the fields of `Columns` among a function's arguments, which must hold them all."""
    options = Options.checked(**{name: arguments[name] for name in Options._fields})
    return options, {field.name: arguments[field.name] for field in fields(Columns)}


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
    if unknown := sorted(columns.keys() - set(known)):
        raise InputError(f"{unknown[0]}= is not an option. Those for reading a table are {', '.join(known)}.")
    names = Columns(**columns)
    candidates = find_candidates(
        as_table(frame, "frame", names.given()),
        names,
        options,
        items=None if items is None else as_table(items, "items", names.given()),
        vectors=None if embeddings is None else real_array(embeddings, "embeddings", 2),
    )
    return with_marks(candidates, pinned=[checked_ids(pinned, "pinned")], seen=[checked_ids(seen, "seen")])


def checked_ids(ids: Any, name: str) -> Ids:
    """The argument `pinned` or `seen`: a table of groups and ids, or ids of any type."""
    if not is_frame(ids):
        if isinstance(ids, str | bytes | Mapping) or not isinstance(ids, Iterable):
            raise InputError(f"{name} must be a list of ids, or a table of groups and ids; got {ids!r:.40}.")
        ids = sorted(ids, key=str) if isinstance(ids, set | frozenset) else list(ids)
    return as_table(ids, name) if is_frame(ids) else as_keys(ids, name)

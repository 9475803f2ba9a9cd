"""Find, in a log, the items that readers examined and whether they went on."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from seqdiv.errors import InputError, warn
from seqdiv.files.table import Table, quoted
from seqdiv.fitting.continuation import MAX_SCORE
from seqdiv.spelling import option
from seqdiv.tables.cells.numbers import read_numbers
from seqdiv.tables.ids.keys import read_keys
from seqdiv.tables.schema.columns import find_column, matching, need_column, plausible
from seqdiv.tables.schema.usual_names import ROLES

# "clicked" is left out on purpose: a reader who does not click has not always left.
_ACCEPTED = ("accepted", "continued")
_SESSION = ("session", "session_id")
_POSITION = ("position", "rank", "pos")
LOG_NAMES = (*_ACCEPTED, *_SESSION, *_POSITION)

# Spreadsheets write TRUE and FALSE in their user's language.
_YES = ("1", "true", "t", "yes", "y", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar")
_NO = ("0", "false", "f", "no", "n", "falsch", "faux", "falso", "onwaar")
_OUTCOMES = dict.fromkeys(_YES, 1.0) | dict.fromkeys(_NO, 0.0)


@dataclass(frozen=True, eq=False)
class Examined:
    """The rows of a log that a reader reached.

    Attributes:
        scores: Each one's score.
        continued: Whether the reader then went on.
        sessions: How many the log has, or None if it lists examined items only.
        resumed: The number of sessions with an accepted item below one that was not accepted.
    """

    scores: np.ndarray
    continued: np.ndarray
    sessions: int | None = None
    resumed: int = 0


def find_examined(
    table: Table,
    *,
    score: str | None = None,
    accepted: str | None = None,
    session: str | None = None,
    position: str | None = None,
) -> Examined:
    """Read a log of examined items, or a session log down to where each reader left.

    The arguments name columns; None looks for a usual name, and a session of "" means that every
    row was examined. Scores and outcomes are needed only in the rows that were reached.
    """
    if table.frame.is_empty():
        raise InputError(f"{table.source} has no rows. A log needs one for each item shown to a reader.")
    taken = (score, accepted, session, position)
    is_guess = score is None and plausible(table.frame.columns, ROLES["score"], taken) != matching(
        table, ["score"]
    )
    score = need_column(table, "score", score, taken=taken)
    if is_guess:
        warn(f"{table.source}: using score {quoted(score)}. If that is wrong, give {option('score')}.")
    accepted = need_column(table, "accepted", accepted, usual=_ACCEPTED, taken=taken)
    outcomes = _read_outcomes(table, accepted)
    columns = _session_columns(table, session, position, taken)
    if columns is None:
        return _examined(table, score, accepted, outcomes, np.arange(len(outcomes)))

    order, sessions = _reading_order(table, *columns)
    went_on = outcomes[order] == 1
    stops_above = np.cumsum(~went_on) - ~went_on
    first_rows = np.flatnonzero(np.diff(sessions, prepend=-1))
    reached = stops_above == stops_above[first_rows][sessions]
    return replace(
        _examined(table, score, accepted, outcomes, np.sort(order[reached])),
        sessions=len(first_rows),
        resumed=len(np.unique(sessions[went_on & ~reached])),
    )


def _session_columns(
    table: Table, session: str | None, position: str | None, taken: tuple[str | None, ...]
) -> tuple[str, str] | None:
    """The session and position columns, or None if every row was examined."""
    if session == "":
        if position is not None:
            raise InputError("A position has no use without a session. Leave out one of the two options.")
        return None
    session = find_column(table, "session", session, usual=_SESSION, taken=taken)
    position = find_column(table, "position", position, usual=_POSITION, taken=taken)
    if session is not None and position is not None:
        return session, position
    if session is None and position is None:
        return None
    # Counting the rows that nobody reached as exits would drag the whole curve down.
    found, missing = (position, "session") if session is None else (session, "position")
    raise InputError(
        f"{table.source} has the column {quoted(found)} but no {missing} column, so it does not show where "
        f"readers left. Name one with {option(missing)}, or give {option('session', '')} if "
        "every row was examined."
    )


def _reading_order(table: Table, session: str, position: str) -> tuple[np.ndarray, np.ndarray]:
    """The rows by session and then position, and the session number of each."""
    sessions, keys = read_keys(table, session)
    positions = read_numbers(table, position)
    order = np.lexsort((positions, sessions))
    sessions, positions = sessions[order], positions[order]
    repeats = (sessions[1:] == sessions[:-1]) & (positions[1:] == positions[:-1])
    if repeats.any():
        at = int(repeats.argmax())
        raise table.error(
            int(order[at + 1]),
            f"position {positions[at]:g} of session {quoted(keys.texts[int(sessions[at])])} is in "
            f"{table.place(int(order[at]))} already. Give each list that was shown its own session.",
        )
    return order, sessions


def _read_outcomes(table: Table, column: str) -> np.ndarray:
    """1 or 0 for each row, and NaN where the cell says neither."""
    cells = table.column(column)
    if cells.dtype.is_numeric():
        cells = cells.cast(pl.Float64)
    elif not isinstance(cells.dtype, pl.Boolean | pl.String | pl.Categorical | pl.Enum):
        return np.full(len(cells), np.nan)
    words = cells.cast(pl.String).str.normalize("NFKC").str.strip_chars().str.to_lowercase()
    words = words.str.replace(r"^([01])[.,]0+$", "$1")
    return words.replace_strict(_OUTCOMES, default=np.nan, return_dtype=pl.Float64).to_numpy()


def _examined(table: Table, score: str, accepted: str, outcomes: np.ndarray, rows: np.ndarray) -> Examined:
    """Check the rows that were reached."""
    if len(unclear := rows[np.isnan(outcomes[rows])]):
        row = int(unclear[0])
        [cell] = table.column(accepted).slice(row, 1).to_list()
        found = "is empty" if cell is None else f"holds {quoted(cell)}"
        raise table.error(
            row, f"column {quoted(accepted)} {found}. Put 1 if the reader went on, and 0 if they left."
        )
    cells = table.column(score).gather(rows).to_frame(score)
    reached = Table(
        cells,
        table.source,
        name_row=lambda row: table.place(int(rows[row])),
        decimal_comma=table.decimal_comma,
    )
    scores = read_numbers(reached, score)
    if len(huge := np.flatnonzero(np.abs(scores) > MAX_SCORE)):
        raise reached.error(int(huge[0]), f"the score is beyond ±{MAX_SCORE:g}. Put the real score there.")
    return Examined(scores, outcomes[rows] == 1)

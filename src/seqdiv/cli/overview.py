"""What `seqdiv rank` shows on a terminal: the first lists, and the figures before and after."""

import numpy as np
import polars as pl

from seqdiv.cli.terminal import print_table
from seqdiv.core.dispatch import Ranked
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.cells.numbers import may_hold_numbers
from seqdiv.tables.schema.feature_columns import Source

_LISTS_SHOWN = 3
_ROWS_SHOWN = 50
_CELL_WIDTH = 60


def print_overview(candidates: Candidates, before: Ranked, after: Ranked, objective: str) -> None:
    """`before` is the order by score, with the same pinned and seen items, without rules."""
    count = len(candidates.groups)
    if count == 0:
        print("There are no rows to rank.")
        return
    shown = sum(_print_list(candidates, after, number) for number in range(min(count, _LISTS_SHOWN)))
    name = {"sum": "diversity", "shares": "fit to the shares", "distinct": "distinctness"}.get(
        objective, objective
    )
    figures = {"Expected list length": (before.reach.sum() / count, after.reach.sum() / count)}
    if candidates.features.parts:
        figures = {f"Expected {name}": (before.values.mean(), after.values.mean())} | figures
    baseline = "by score, without rules" if after.broken.shape[1] else "by score"
    print_table(
        [f"Mean of {count:,} lists" if count > 1 else "", baseline, "re-ranked", "change"],
        [
            [label, f"{old:.3f}", f"{new:.3f}", f"{new / old - 1:+.1%}" if old else ""]
            for label, (old, new) in figures.items()
        ],
    )
    print("was: place by score. reach: chance that a reader accepts the list this far.")
    if candidates.features.parts:
        print(f"gain: the {name} that the item adds to those before it.")
    if shown < len(after.rows):
        print(f"These are {shown:,} of {len(after.rows):,} ranked rows. Add -o FILE to write them all.")


def _print_list(candidates: Candidates, ranked: Ranked, number: int) -> int:
    """Print the top of one list, and say how many rows that was."""
    first = ranked.offsets[number]
    top = slice(first, min(ranked.offsets[number + 1], first + _ROWS_SHOWN))
    rows = ranked.rows[top]

    start, end = candidates.scored.offsets[number : number + 2]
    old_places = np.argsort(np.argsort(-candidates.scored.scores[start:end], kind="stable")) + 1
    labels = [source.columns[0] for source in candidates.layout.sources if _is_readable(source)]
    ruled = [source.columns[0] for source in candidates.layout.rules.values()]
    names = [candidates.id_column, candidates.title_column()]
    if not any(names):
        names = [_first_text_column(candidates)]
    texts = [column for column in dict.fromkeys([*names, *labels, *ruled]) if column]
    scores = [(candidates.score_column, [f"{score:.5g}" for score in candidates.scores[rows]])]
    columns = [
        ("rank", range(1, len(rows) + 1)),
        ("was", old_places[rows - start]),
        *((column, map(_shortened, candidates.cells(column, rows).to_list())) for column in texts),
        *(scores if candidates.layout.score else []),
        ("reach", [f"{reach:.1%}" for reach in ranked.reach[top]]),
    ]
    if candidates.features.parts:
        columns.append(("gain", [f"{gain:.2f}" for gain in ranked.gains[top]]))
    print_table(
        [name for name, _ in columns],
        zip(*(cells for _, cells in columns), strict=True),
        title=f"{candidates.group_column} {candidates.groups[number]}" if candidates.group_column else None,
        text_columns=range(2, 2 + len(texts)),
    )
    return len(rows)


def _first_text_column(candidates: Candidates) -> str | None:
    """What names the items best where no column is called like an id or a title."""
    table, layout = candidates.table, candidates.layout
    used = {*layout.groups, *layout.read_in(items=False)}
    texts = [name for name, dtype in table.frame.schema.items() if dtype == pl.String and name not in used]
    return min(texts, key=lambda name: may_hold_numbers(table.column(name)), default=None)


def _is_readable(source: Source) -> bool:
    return source.role in ("categories", "text") and len(source.columns) == 1


def _shortened(cell: object) -> str:
    text = ", ".join(map(str, cell)) if isinstance(cell, list) else "" if cell is None else str(cell)
    return text if len(text) <= _CELL_WIDTH else text[: _CELL_WIDTH - 3] + "..."

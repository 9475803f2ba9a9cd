"""The paper's comparison on the lists of a user's own table."""

from pathlib import Path

import numpy as np

from seqdiv.comparison.effort import Effort
from seqdiv.comparison.protocol.contenders import contenders
from seqdiv.comparison.protocol.run import run_protocol
from seqdiv.comparison.study import Study
from seqdiv.comparison.workload import Block, Item, Workload, select, take
from seqdiv.core.options import Options
from seqdiv.errors import InputError
from seqdiv.items.categories import Categories
from seqdiv.tables.candidates import Candidates


class TableLists(Workload):
    def __init__(self, candidates: Candidates, lower_is_better: bool) -> None:
        self._candidates = candidates
        self._lists = candidates.lists
        self.sizes = np.diff(self._lists.offsets)
        self.score_sign = -1 if lower_is_better else 1

    def block(self, numbers: np.ndarray) -> Block:
        rows, offsets = select(self._lists.offsets, numbers)
        return Block(take(self._lists, rows, offsets))

    def name(self, number: int) -> str:
        column = self._candidates.group_column
        return f"{column} {self._candidates.groups[number]}" if column else "the only list"

    def item(self, number: int, place: int) -> Item:
        found, row = self._candidates, np.array([self._lists.offsets[number] + place])
        [title] = found.cells(found.title_column() or found.id_column, row).to_list()
        labels = None
        if found.feature_column and isinstance(self._lists.items, Categories):
            [labels] = found.cells(found.feature_column, row).to_list()
        if not isinstance(labels, list):
            labels = [] if labels is None else str(labels).split("|")
        shown = tuple(str(label) for label in labels if label is not None)
        return Item(str(title or found.ids[int(found.id_numbers[row[0]])]), shown)


def compare_table(
    candidates: Candidates, lower_is_better: bool, name: str, shared: Options, effort: Effort
) -> Study:
    """`name` is what to call the continuation of the `shared` options."""
    source = candidates.table.source
    if not len(candidates.rows):
        raise InputError(
            f"{source} has no rows, so there is nothing to compare. Give it a row for each item."
        )
    if shared.k == 0:
        raise InputError("-k 0 leaves nothing to compare. Give 1 or more, or leave it out.")
    candidates.lists.probabilities(shared)  # a score that is no probability is refused here, by its row
    workload = TableLists(candidates, lower_is_better)
    comparisons, omissions = run_protocol(workload, {name: shared}, contenders(shortlist=True), effort)
    statistics = {
        "lists": len(workload.sizes),
        "items": len(candidates.ids),
        "items_per_list": float(workload.sizes.mean()),
    }
    length = "Every item is ranked." if shared.k is None else f"Each list ends after {shared.k:,} items."
    return Study(Path(source).name, [length, *omissions], statistics, comparisons)

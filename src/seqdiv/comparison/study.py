"""All that a comparison found, and the steps that find it for a user's own table."""

from dataclasses import dataclass, field
from pathlib import Path

from seqdiv.comparison.advice.recommendation import Recommendation, recommend
from seqdiv.comparison.protocol.contenders import contenders
from seqdiv.comparison.protocol.run import Comparison, run_protocol
from seqdiv.comparison.report.wording import Table
from seqdiv.comparison.request import Effort, Request
from seqdiv.comparison.table_lists import TableLists, counted_columns
from seqdiv.core.options import RANGES, Options
from seqdiv.errors import InputError
from seqdiv.labels.judgements import read_judgements
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.cells.features import needs_wording
from seqdiv.tables.rank_rows import filled_in

Figures = dict[tuple[str, str, str], float]
"""Means by (metric, range, method). A part that does not apply is the empty string."""


@dataclass(frozen=True)
class Study:
    """Everything that a command reports.

    Attributes:
        printed: The paper's figures, where it has any.
        warnings: Every warning about the input.
        further_tables, further_figures: More for the end of the research tables, and for the output file.
    """

    title: str
    notes: list[str]
    statistics: dict[str, float]
    comparisons: list[Comparison]
    printed: Figures = field(default_factory=dict)
    recommendation: Recommendation | None = None
    warnings: list[str] = field(default_factory=list)
    further_tables: list[Table] = field(default_factory=list)
    further_figures: Figures = field(default_factory=dict)

    @property
    def other_warnings(self) -> list[str]:
        """Those that the advice does not already open with."""
        problem = self.recommendation and self.recommendation.problem
        return [warning for warning in self.warnings if warning != problem]


def study_table(candidates: Candidates, request: Request, effort: Effort, warnings: list[str]) -> Study:
    """`warnings` is the list of `recorded_warnings`, whose block must also hold the reading of the input."""
    source = candidates.table.source
    if not len(candidates.rows):
        raise InputError(
            f"{source} has no rows, so there is nothing to compare. Give it a row for each item."
        )
    shared = filled_in(candidates, request.options)
    candidates.scored.probabilities(shared)  # a score that is no probability is refused here, by its row
    candidates.scored.warn_of_a_lone_score(shared)
    wording = request.labels is not None or needs_wording(shared._replace(model=request.settings[0].model))
    lists = TableLists(candidates, shared, counted_columns(candidates, shared, request.count), wording)
    labels = read_judgements(request.labels, request.label_columns, candidates) if request.labels else None
    recommendation = recommend(lists, shared, labels, request, effort)

    comparisons: list[Comparison] = []
    notes = ["Every item is ranked." if shared.k is None else f"Each list ends after {shared.k:,} items."]
    if effort.research and lists.has_items:
        scenario = {request.continuation or _continuation_name(shared): shared}
        comparisons, omissions = run_protocol(lists, scenario, contenders(True, request.settings), effort)
        notes += omissions
    statistics = {
        "lists": len(lists.sizes),
        "items": len(candidates.ids),
        "items_per_list": float(lists.sizes.mean()),
    }
    return Study(Path(source).name, notes, statistics, comparisons, {}, recommendation, warnings)


def _continuation_name(shared: Options) -> str:
    if callable(shared.continuation):
        return "a model"
    named = (name for name, bounds in RANGES.items() if bounds == shared.continuation)
    return next(named, str(shared.continuation))

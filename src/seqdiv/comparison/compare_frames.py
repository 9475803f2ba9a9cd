"""`seqdiv.compare`: whether diversifying helps on the lists in a data frame, and with which setting."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from seqdiv.checks import whole_number
from seqdiv.comparison.advice.recommendation import Verdict
from seqdiv.comparison.report.plain_text import advice_text
from seqdiv.comparison.report.python_call import Recipe, advised_arguments, fit_call, python_call
from seqdiv.comparison.report.wording import setting_name
from seqdiv.comparison.request import MAX_LOSS, Effort, Request
from seqdiv.comparison.setting import Setting
from seqdiv.comparison.study import study_table
from seqdiv.core.options import Options
from seqdiv.errors import recorded_warnings
from seqdiv.labels.label_columns import LabelColumns
from seqdiv.labels.qrels import label_table
from seqdiv.tables.rank_table import candidates_of

_WIDTH = 100


@dataclass(frozen=True)
class Advice:
    """What `compare` found. Printing it gives the summary.

    Attributes:
        verdict: "change" to another setting, "keep" the default or your own, or keep "score order".
            Without labels, or with labels that cannot judge the lists, it is "untested".
        is_proven: Whether the labels show a gain over score order beyond luck: in the subtopic measures,
            or with plain labels in variety.
        options: The arguments that make `rank_table(frame, **options)` rank as advised. Where a fitted
            ranker wins, its `model` is among them.
        gains: For each measure, the search's gain over score order on lists that had no part in it, and
            half the width of its 95% interval. Empty without ten labelled lists.
        before, after: The figures of score order, and of the advised setting.
        settings: The figures of each setting tried, as records for a data frame.
        warnings: Every warning about the input.
        matched: With labels, the shares of the "lists" that have some, of their "ids" that are candidates,
            and of the labelled lists' candidates that are "relevant".
    """

    verdict: Verdict
    is_proven: bool
    options: dict[str, Any] = field(repr=False)
    gains: dict[str, tuple[float, float]]
    before: dict[str, float]
    after: dict[str, float]
    settings: list[dict[str, Any]] = field(repr=False)
    _summary: str = field(repr=False)
    warnings: tuple[str, ...] = ()
    matched: dict[str, float] | None = None

    def __str__(self) -> str:
        return self._summary


def compare(
    frame: Any,
    k: int | None = None,
    *,
    labels: Any = None,
    label: str | None = None,
    subtopic: str | None = None,
    min_label: float | None = None,
    max_loss: float = MAX_LOSS,
    count: str | Sequence[str] = (),
    every: int = 1,
    report: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Advice:
    """Try a few settings and a fitted ranker on a pandas, Polars or Arrow table, and recommend one.

    Args:
        frame: The candidates, as for `rank_table`.
        k: The length of a page; by default 10.
        labels: Held-out clicks, purchases, ratings or judgements: a table with a row for each (group, item),
            or the path of such a file or of TREC qrels.
        label: Their column of grades; "" to count every row as relevant.
        subtopic: Their column of subtopics; "" to ignore it.
        min_label: The least grade that counts as relevant, such as 4 for ratings.
        max_loss: Without subtopics, the share of score order's nDCG that more variety may cost.
        count: Further columns whose different values to count on a page, such as "publisher".
        every: Use only every Nth list.
        report: Also write the advice as an HTML page.
        options: Those of `rank_table`. `method`, `diversity` and `model` name the setting to keep unless
            another proves better; a list of methods adds the others. `objective` confines the search to
            that one.

    Raises:
        InputError: As `rank_table` does, or the labels do not fit the lists.
    """
    if report is not None:
        from seqdiv.comparison.report import html_report  # needs the extra "report"

        report = html_report.check_report(report)
    columns = LabelColumns(label, subtopic, min_label)
    count = [count] if isinstance(count, str) else list(count)
    # An iterator must also last for the advised call.
    given: dict[str, Any] = {
        name: list(value) if isinstance(value, Iterator) else value for name, value in options.items()
    }
    method, diversity = given.pop("method", "auto"), given.pop("diversity", None)
    model = given.pop("model", None)
    first, *others = (method or ["auto"]) if isinstance(method, list | tuple) else [method]

    shared = Options.checked(k, **{name: given[name] for name in Options._fields if name in given})
    reading = {name: value for name, value in given.items() if name not in (*Options._fields, "threads")}
    is_wanted = report is not None
    effort = Effort(whole_number(every, "every", 1), is_wanted, given.get("threads"), research=is_wanted)
    with recorded_warnings() as warnings:
        candidates = candidates_of(frame, shared, **reading)
        request = Request(
            shared,
            [
                Setting(first).as_the_users(diversity, model, shared.objective),
                *map(Setting, others),
            ],
            labels=None if labels is None else label_table(labels, columns, candidates),
            label_columns=columns,
            max_loss=max_loss,
            count=count,
        )
        study = study_table(candidates, request, effort, warnings)

    found = study.recommendation
    assert found is not None
    given.pop("objective", None)
    arguments = advised_arguments(found) | given
    recipe = Recipe("\n".join([*fit_call(found, given, columns, labels), python_call(arguments)]))
    if report is not None:
        html_report.write_page(study, report, recipe)
    return Advice(
        found.verdict,
        found.choice.is_proven,
        arguments,
        {name: (mean, margin or 0.0) for name, (mean, margin) in found.choice.gains.items()},
        found.plain.means,
        found.advised.means,
        [{"setting": setting_name(one.setting, found.shared), **one.means} for one in found.trials],
        "\n\n".join(advice_text(study, recipe, _WIDTH)),
        tuple(warnings),
        found.match.shares() if found.match else None,
    )

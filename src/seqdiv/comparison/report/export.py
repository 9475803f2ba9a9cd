"""A study as one flat table with a figure a row, for CSV and JSON."""

import csv
import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path

from seqdiv.atomic import atomic_path
from seqdiv.comparison.advice.recommendation import Recommendation
from seqdiv.comparison.protocol.run import Comparison
from seqdiv.comparison.report.wording import rule_name, setting_name
from seqdiv.comparison.study import Study
from seqdiv.errors import InputError
from seqdiv.labels.intervals import paired_difference, spread
from seqdiv.spelling import option


@dataclass(frozen=True)
class Record:
    """`difference` is `value - paper`. `auto_lead` is auto's mean minus `value`, give or take its margin."""

    continuation: str | None
    method: str | None
    setting: str | None
    metric: str
    value: float
    std: float | None = None
    paper: float | None = None
    difference: float | None = None
    auto_lead: float | None = None
    auto_lead_margin: float | None = None


def records(study: Study) -> list[Record]:
    found = [Record(None, None, None, name, value) for name, value in study.statistics.items()]
    for comparison in study.comparisons:
        found += _results(comparison)
    found += [
        Record(continuation or None, method or None, None, metric, value)
        for (metric, continuation, method), value in study.further_figures.items()
    ]
    if study.recommendation:
        found += _advice(study.recommendation)
    return [_beside_paper(record, study) for record in found]


def _results(comparison: Comparison) -> Iterator[Record]:
    auto = comparison.outcomes["auto"]
    for method, outcome in comparison.outcomes.items():
        key = (comparison.name, method, str(outcome.setting) or None)
        for metric, values in outcome.values.items():
            lead, margin = paired_difference(auto.per_list(metric), outcome.per_list(metric))
            std = spread(values)
            yield Record(*key, metric, outcome.mean(metric), std, auto_lead=lead, auto_lead_margin=margin)
        yield Record(*key, "seconds", comparison.seconds[method])


def _advice(found: Recommendation) -> Iterator[Record]:
    """These figures rest on no model of the reader, so they have no continuation."""
    named = [("before", found.plain), ("advised", found.advised), *(("tried", one) for one in found.trials)]
    if found.problem:
        del named[1]
    for name, share in found.match.shares().items() if found.match else ():
        yield Record(None, "labels", None, f"{name}_share", share)
    for role, trial in named:
        key = (None, role, setting_name(trial.setting, found.shared))
        for metric, mean in trial.means.items():
            yield Record(*key, metric, mean)
        for rule, count in zip(found.shared.rules, trial.broken, strict=False):
            yield Record(*key, f"lists that break: {rule_name(rule)}", count)
    for metric, gain in found.choice.gains.items():
        yield Record(None, "held out", None, f"{metric}_gain", gain.mean)
        yield Record(None, "held out", None, f"{metric}_gain_margin", gain.margin or 0.0)


def _beside_paper(record: Record, study: Study) -> Record:
    continuation = None if record.metric == "seconds" else record.continuation
    paper = study.printed.get((record.metric, continuation or "", record.method or ""))
    return record if paper is None else replace(record, paper=paper, difference=record.value - paper)


def write_records(study: Study, path: Path) -> None:
    """As JSON if the name ends in .json, and otherwise as CSV."""
    rows = [asdict(record) for record in records(study)]
    with atomic_path(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        if path.suffix.lower() == ".json":
            file.write(json.dumps(rows, indent=1) + "\n")
        else:
            writer = csv.DictWriter(file, [field.name for field in fields(Record)], lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)


def check_target(path: Path, role: str, suffixes: tuple[str, ...]) -> None:
    """Refuse before the long run, not after it, what could not be written."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{option(role, str(path))}: give a name that ends in {' or '.join(suffixes)}.")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{option(role, str(path))}: give the name of a file in a folder that exists.")

"""From a data set's original files to the paper's tables for it."""

from collections.abc import Sequence
from pathlib import Path

from seqdiv.checks import choice
from seqdiv.comparison.protocol.contenders import contenders
from seqdiv.comparison.protocol.run import run_protocol
from seqdiv.comparison.request import Effort
from seqdiv.comparison.setting import Setting
from seqdiv.comparison.study import Study
from seqdiv.core.options import Options
from seqdiv.errors import InputError
from seqdiv.paper.datasets.queries import Queries
from seqdiv.paper.datasets.ratings import SCALE, Ratings
from seqdiv.paper.datasets.readers import load
from seqdiv.paper.datasets.sources import Dataset
from seqdiv.paper.factorisation import HELD_OUT_SHARE, factorise
from seqdiv.paper.published import RANGES, printed_figures
from seqdiv.paper.workloads import QueryLists, UserLists, read_predictions
from seqdiv.spelling import option


def reproduce(
    dataset: Dataset,
    folder: Path,
    effort: Effort,
    predictions: Path | None = None,
    ranges: Sequence[str] = RANGES,
    seed: int = 0,
    own: Sequence[Setting] = (),
) -> Study:
    for name in ranges:
        choice(name, option("continuation").rstrip("="), RANGES)
    if predictions and not dataset.factors:
        raise InputError(
            f"{dataset.title} is scored by its labels, not by predictions. Leave out {option('predictions')}."
        )
    with effort.progress(f"Reading {dataset.title}", None):
        data = load(dataset, folder, seed)
    printed = printed_figures(dataset.name)
    notes = [f"Read from {', '.join(path.name for path in dataset.locate(folder))}."]
    workload: QueryLists | UserLists
    errors = {}
    if isinstance(data, Queries):
        workload, scale = QueryLists(data), (0.0, float(data.top_label))
    elif predictions:
        workload, scale = UserLists(data, read_predictions(predictions, data.shape)), SCALE
        notes.append(f"The scores are the predictions in {predictions.name}.")
    else:
        with effort.progress("Fitting the ratings", None):
            fitted = factorise(data, dataset.factors, seed)
        workload, scale = UserLists(data, fitted.model.predict), SCALE
        errors = {"held_out_rmse": fitted.rmse, "item_mean_rmse": fitted.item_mean_rmse}
        notes.append(
            f"The scores come from a {dataset.factors}-factor model, "
            f"fitted without {HELD_OUT_SHARE:.0%} of each user's ratings."
        )
        if printed:
            notes.append("The paper's come from another fit, so its figures differ from these.")
    scenarios = {
        name: Options.checked(continuation=name, score_range=scale, objective="sum", seed=seed)
        for name in ranges
    }
    comparisons, omissions = run_protocol(
        workload, scenarios, contenders(shortlist=isinstance(data, Ratings), own=own), effort
    )
    return Study(dataset.title, notes + omissions, workload.statistics() | errors, comparisons, printed)

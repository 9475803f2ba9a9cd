"""From a data set's original files to the paper's tables for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from seqdiv.checks import choice
from seqdiv.comparison.protocol.contenders import Contender, contenders
from seqdiv.comparison.protocol.run import run_protocol
from seqdiv.comparison.request import Effort
from seqdiv.comparison.setting import Setting
from seqdiv.comparison.study import Study
from seqdiv.core.options import Options
from seqdiv.errors import InputError
from seqdiv.paper import sensitivity
from seqdiv.paper.datasets.queries import Queries
from seqdiv.paper.datasets.ratings import SCALE, Ratings
from seqdiv.paper.datasets.readers import load
from seqdiv.paper.datasets.sources import FACTORISATIONS, Dataset
from seqdiv.paper.factorisation import HELD_OUT_SHARE, MOST_EPOCHS, Factorisation, fit_als, fit_as_in_paper
from seqdiv.paper.published import RANGES, printed_figures
from seqdiv.paper.workloads import QueryLists, UserLists, read_predictions
from seqdiv.spelling import option

_MOST_USERS_COMPARED = 300  # under the other factorisation

# Clipped predictions tie, and DUM's value depends on which of the tied items comes first. The authors' sort
# is not stable, so its ties fall differently for each user. One order for all users would be a sample of one.
_DUM = Contender("dum", (Setting("dum", shuffles=True),))


def reproduce(
    dataset: Dataset,
    folder: Path,
    effort: Effort,
    predictions: Path | None = None,
    ranges: Sequence[str] = RANGES,
    seed: int = 0,
    own: Sequence[Setting] = (),
    factorisation: str | None = None,
    seeds: int = 1,
) -> Study:
    """`seeds` is the number of fits. For a report, the other factorisation is fitted too."""
    _check_choices(dataset, predictions, ranges, factorisation, seeds)
    with effort.progress(f"Reading {dataset.title}", None):
        data = load(dataset, folder, seed)
    protocol = _Protocol(dataset, ranges, own, effort, seed)
    if isinstance(data, Queries):
        study = protocol.study(QueryLists(data), (0.0, float(data.top_label)))
    elif predictions:
        study = protocol.study(UserLists(data, read_predictions(predictions, data.shape)), SCALE)
        study.notes.append(f"The scores are the predictions in {predictions.name}.")
    else:
        study = _fitted_study(protocol, data, factorisation or dataset.factorisation, seeds)
    study.notes.insert(0, f"Read from {', '.join(path.name for path in dataset.locate(folder))}.")
    return study


def _check_choices(
    dataset: Dataset, predictions: Path | None, ranges: Sequence[str], factorisation: str | None, seeds: int
) -> None:
    for name in ranges:
        choice(name, option("continuation").rstrip("="), RANGES)
    if factorisation is not None:
        choice(factorisation, option("factorisation").rstrip("="), FACTORISATIONS)
    chosen = {"predictions": predictions, "factorisation": factorisation, "seeds": seeds > 1}
    given = [option(name) for name, value in chosen.items() if value]
    if given and not dataset.factors:
        raise InputError(
            f"{dataset.title} is scored by its labels, not by predictions. Leave out {given[0]}."
        )
    if predictions and len(given) > 1:
        raise InputError(f"With {given[0]} nothing is fitted. Leave out {given[1]}.")


@dataclass(frozen=True)
class _Protocol:
    """What stays the same from one set of scores to the next."""

    dataset: Dataset
    ranges: Sequence[str]
    own: Sequence[Setting]
    effort: Effort
    seed: int

    def study(self, lists: QueryLists | UserLists, scale: tuple[float, float]) -> Study:
        scenarios = {
            name: Options.checked(continuation=name, score_range=scale, objective="sum", seed=self.seed)
            for name in self.ranges
        }
        usual = contenders(shortlist=isinstance(lists, UserLists), own=self.own)
        entrants = [_DUM if one.name == _DUM.name else one for one in usual]
        comparisons, notes = run_protocol(lists, scenarios, entrants, self.effort)
        return Study(
            self.dataset.title, notes, lists.statistics(), comparisons, printed_figures(self.dataset.name)
        )

    def fit(self, ratings: Ratings, factorisation: str) -> Factorisation:
        stage = f"Fitting the ratings ({factorisation}, seed {self.seed})"
        if factorisation == "als":
            with self.effort.progress(stage, None):
                return fit_als(ratings, self.dataset.factors, self.seed)
        with self.effort.progress(stage, MOST_EPOCHS) as advance:
            return fit_as_in_paper(ratings, self.dataset.factors, self.dataset.batch_size, self.seed, advance)

    def refit(self, ratings: Ratings, factorisation: str, seed: int, every: int) -> sensitivity.Fit:
        again = replace(self, seed=seed, effort=replace(self.effort, curves=False, every=every))
        fitted = again.fit(ratings, factorisation)
        study = again.study(UserLists(ratings, fitted.model.predict), SCALE)
        return sensitivity.Fit.of(factorisation, seed, fitted.rmse, study.comparisons)


def _fitted_study(protocol: _Protocol, ratings: Ratings, factorisation: str, seeds: int) -> Study:
    seed, every = protocol.seed, protocol.effort.every
    fitted = protocol.fit(ratings, factorisation)
    study = protocol.study(UserLists(ratings, fitted.model.predict), SCALE)
    study.statistics.update(held_out_rmse=fitted.rmse, item_mean_rmse=fitted.item_mean_rmse)
    study.further_figures["held_out_rmse", "", factorisation] = fitted.rmse
    study.notes[:0] = _notes_on_fit(protocol.dataset, factorisation, fitted)
    if seeds > 1:
        fits = [sensitivity.Fit.of(factorisation, seed, fitted.rmse, study.comparisons)]
        fits += [
            protocol.refit(ratings, factorisation, later, every) for later in range(seed + 1, seed + seeds)
        ]
        study.further_tables.extend(
            sensitivity.spread_table(fits, name, study.printed) for name in fits[0].means
        )
        study.further_figures.update(sensitivity.spread_figures(fits))
    if protocol.effort.curves:
        [other] = FACTORISATIONS.keys() - {factorisation}
        step = math.ceil(ratings.shape[0] / every / _MOST_USERS_COMPARED)
        first = sensitivity.Fit.of(factorisation, seed, fitted.rmse, study.comparisons, step)
        second = protocol.refit(ratings, other, seed, every * step)
        study.further_tables.extend(sensitivity.order_table(first, second, name) for name in first.means)
        study.further_figures["held_out_rmse", "", other] = second.rmse
    return study


def _notes_on_fit(dataset: Dataset, factorisation: str, fitted: Factorisation) -> list[str]:
    notes = [
        f"The scores come from {FACTORISATIONS[factorisation]}: a {dataset.factors}-factor model, with an "
        f"RMSE of {fitted.rmse:.3f} on the {HELD_OUT_SHARE:.0%} of each user's ratings that were held out."
    ]
    if fitted.restarts:
        notes.append(
            f"It is the fit from start number {fitted.restarts + 1}; the earlier starts left two groups of "
            "users with opposite signs."
        )
    if factorisation != dataset.factorisation == "paper":
        notes.append("The paper's figures rest on its own factorisation, so they differ from these.")
    return notes

"""How far the results depend on the fit: on its seed, and on the choice of factorisation."""

from collections.abc import Sequence
from itertools import combinations
from statistics import mean, stdev
from typing import NamedTuple

import numpy as np

from seqdiv.comparison.protocol.run import Comparison
from seqdiv.comparison.report.wording import Cell, Table, change, number
from seqdiv.comparison.study import Figures

_METRIC = "sum_diversity"
_LEAST_LEAD = 1.005  # methods closer than this count as level


class Fit(NamedTuple):
    """One fit of the ratings. `means[range][method]` is the mean sum diversity over its `users`."""

    factorisation: str
    seed: int
    rmse: float
    users: int
    means: dict[str, dict[str, float]]

    @classmethod
    def of(
        cls, factorisation: str, seed: int, rmse: float, comparisons: Sequence[Comparison], step: int = 1
    ) -> "Fit":
        """From every `step`th of the lists that were compared."""
        means = {
            one.name: {
                method: float(outcome.per_list(_METRIC)[::step].mean())
                for method, outcome in one.outcomes.items()
            }
            for one in comparisons
        }
        return cls(
            factorisation, seed, rmse, len(comparisons[0].outcomes["auto"].per_list(_METRIC)[::step]), means
        )


def spread_table(fits: Sequence[Fit], continuation: str, printed: Figures) -> Table:
    autos = np.array([fit.means[continuation]["auto"] for fit in fits])
    rows = []
    for method in fits[0].means[continuation]:
        means = [fit.means[continuation][method] for fit in fits]
        leads = (np.divide(autos - means, mean(means) or 1.0)).tolist()
        row = [
            method,
            f"{number(mean(means))} ± {number(stdev(means))}",
            number(min(means)),
            number(max(means)),
        ]
        row.append("" if method == "auto" else f"{mean(leads):+z.2%} ± {stdev(leads):.2%}")
        if printed:
            theirs = printed.get((_METRIC, continuation, method))
            row.append(f"{number(theirs)} ({change(mean(means), theirs)})" if theirs else "")
        rows.append([Cell(text) for text in row])
    errors = [fit.rmse for fit in fits]
    caption = (
        f"Mean ± standard deviation over the fits with seeds {fits[0].seed} to {fits[-1].seed}, whose "
        f"held-out RMSE is {mean(errors):.3f} ± {stdev(errors):.3f}. A difference from the paper within "
        "about two standard deviations can be the draw. auto's lead is taken within each fit."
    )
    header = ["Method", "Mean", "Lowest", "Highest", "auto's lead"] + ["Paper"] * bool(printed)
    return Table(f"Sum diversity over {len(fits)} fits: {continuation}", caption, header, rows)


def spread_figures(fits: Sequence[Fit]) -> Figures:
    figures: Figures = {}
    for continuation, methods in fits[0].means.items():
        for method in methods:
            means = [fit.means[continuation][method] for fit in fits]
            named = {"seeds_mean": mean(means), "seeds_std": stdev(means)}
            named |= {f"seed_{fit.seed}": value for fit, value in zip(fits, means, strict=True)}
            figures |= {(f"{_METRIC}_{name}", continuation, method): value for name, value in named.items()}
    return figures


def order_table(first: Fit, second: Fit, continuation: str) -> Table:
    """Each method's mean and place under two factorisations, and which methods change places."""
    one, other = first.means[continuation], second.means[continuation]
    methods = sorted(one, key=lambda method: -one[method])
    rows = []
    for method in methods:
        row = [Cell(method)]
        for means in one, other:
            place = 1 + sum(value > means[method] for value in means.values())
            row += [Cell(number(means[method])), Cell(str(place))]
        rows.append(row)
    swaps = [
        f"{ahead} and {behind}"
        for ahead, behind in combinations(methods, 2)
        if one[ahead] > one[behind] * _LEAST_LEAD and other[behind] > other[ahead] * _LEAST_LEAD
    ]
    margin = f"by more than {_LEAST_LEAD - 1:.1%} each way"
    verdict = (
        f"The order depends on the factorisation. These change places, {margin}: {'; '.join(swaps)}."
        if swaps
        else f"The order hardly depends on the factorisation: no two methods change places {margin}."
    )
    caption = (
        f"{verdict} The figures are mean sum diversity on the same {first.users:,} users. The held-out "
        f"RMSE is {first.rmse:.3f} for {first.factorisation} and {second.rmse:.3f} for "
        f"{second.factorisation}."
    )
    header = ["Method", first.factorisation, "Place", second.factorisation, "Place"]
    return Table(f"The order under each factorisation: {continuation}", caption, header, rows)

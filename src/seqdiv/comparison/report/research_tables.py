"""The research tables: every method's figures under the model of the reader."""

from seqdiv.comparison.protocol.measuring import Outcome
from seqdiv.comparison.protocol.run import Comparison
from seqdiv.comparison.report.wording import LABELS, Cell, Table, change, is_visible, number, share
from seqdiv.comparison.study import Figures, Study
from seqdiv.core.options import RANGES
from seqdiv.labels.intervals import CONFIDENCE, NOISE, paired_difference, spread


def heading(comparison: Comparison) -> str:
    bounds = RANGES.get(comparison.name)
    return f"Continuation: {comparison.name}" + (f" ({bounds[0]} to {bounds[1]})" if bounds else "")


def verdict(comparison: Comparison) -> str:
    """What `auto` gains and what that costs, and how the user's own methods fare against it."""
    metric, outcomes = comparison.metric, comparison.outcomes
    auto, plain = outcomes["auto"], outcomes["relevance"]
    gain, relevance, length = (
        change(auto.mean(name), plain.mean(name)) for name in (metric, "expected_dcg", "expected_length")
    )
    label, rival = LABELS[metric].lower(), comparison.best_baseline()
    lead = change(auto.mean(metric), outcomes[rival].mean(metric))
    own = "".join(
        f" Against auto, {name} changes {label} by {change(outcomes[name].mean(metric), auto.mean(metric))}"
        + _doubt(outcomes[name], auto, metric)
        for name in comparison.own
    )
    return (
        f"Against score order, auto changes {label} by {gain}, relevance (ExpDCG) by {relevance} and "
        f"expected length by {length}. Against the best baseline, {rival}, it changes {label} by {lead}"
        f"{_doubt(auto, outcomes[rival], metric)}{own}"
    )


def _doubt(one: Outcome, other: Outcome, metric: str) -> str:
    """The end of a sentence about their difference."""
    is_clear = paired_difference(one.per_list(metric), other.per_list(metric)).is_clear
    return "." if is_clear else ", which these lists cannot tell from no change."


def statistics_table(study: Study) -> Table:
    rows = []
    for name, value in study.statistics.items():
        row = [Cell(LABELS[name]), Cell(number(value))]
        if study.printed:
            printed = study.printed.get((name, "", ""))
            row += [Cell(f"{printed:,}"), Cell(change(value, printed))] if printed else [Cell(""), Cell("")]
        rows.append(row)
    return Table("The data", "", ["", "Here", "Paper", "Difference"] if study.printed else ["", "Here"], rows)


def results_table(comparison: Comparison, printed: Figures) -> Table:
    """Under each figure stands the paper's or, on other data, the change from score order."""
    plain = comparison.outcomes["relevance"]
    best = max(outcome.mean(comparison.metric) for outcome in comparison.outcomes.values())
    any_broken = any(outcome.broken for outcome in comparison.outcomes.values())
    rows = []
    for method, outcome in comparison.outcomes.items():
        row = [Cell(method, str(outcome.setting))]
        for metric, values in outcome.values.items():
            mean = outcome.mean(metric)
            if printed:
                theirs = printed.get((metric, comparison.name, method))
                note = f"{number(theirs)} ({change(mean, theirs)})" if theirs else ""
            else:
                note = "" if outcome is plain else change(mean, plain.mean(metric))
            is_best = metric == comparison.metric and mean >= best * (1 - NOISE)
            row.append(Cell(f"{number(mean)} ± {number(spread(values))}", note, is_best))
        rows.append(row + [Cell(number(outcome.broken))] * any_broken)
    below = (
        "the paper's mean and our difference from it"
        if printed
        else "the change from score order (relevance)"
    )
    caption = (
        f"Mean ± standard deviation over the lists; below it, {below}. Below a method, the setting that its "
        "search chose: the diversity option, or explore's list size, steps and adaptation."
    )
    header = ["Method", *(LABELS[metric] for metric in plain.values)]
    header += ["Lists that break a rule"] * any_broken
    return Table("Results", caption, header, rows)


def differences_table(comparison: Comparison) -> Table:
    auto, metrics = comparison.outcomes["auto"], (comparison.metric, "expected_dcg")
    rows = []
    for method, outcome in comparison.outcomes.items():
        if outcome is auto:
            continue
        row = [Cell(method)]
        for metric in metrics:
            lead = paired_difference(auto.per_list(metric), outcome.per_list(metric))
            base, interval = outcome.mean(metric), ""
            if lead.margin:
                interval = " to ".join(share(lead.mean + side * lead.margin, base) for side in (-1, 1))
            text = share(lead.mean, base)
            row.append(Cell(text, interval, lead.is_clear and is_visible(text)))
        rows.append(row)
    caption = (
        f"auto's figure minus the other method's on the same list: the mean and its {CONFIDENCE:.0%} paired "
        "t interval, as shares of that method's mean. Bold where the interval leaves out 0. A single list "
        "gives no interval."
    )
    return Table("How far auto is ahead", caption, ["Against", *(LABELS[metric] for metric in metrics)], rows)


def times_table(study: Study) -> Table:
    rows = []
    for method in study.comparisons[0].outcomes:
        seconds = [comparison.seconds[method] for comparison in study.comparisons]
        row = [Cell(method), *(Cell(number(each)) for each in seconds)]
        if study.printed:
            theirs = study.printed.get(("seconds", "", method))
            row.append(Cell(f"{theirs:,.2f}" if theirs else ""))
        rows.append(row)
    header = ["Method", *(comparison.name for comparison in study.comparisons)]
    caption = "Seconds to rank all the lists once, at the chosen setting."
    if study.printed:
        header.append("Paper")
        caption += " The paper's are from a 128-core server, and name no range."
    return Table("Run times", caption, header, rows)

"""The advice in words: what changes, how sure that is, and what it rests on."""

from collections.abc import Iterator

from seqdiv.comparison.advice.choice import DEFAULT, FEWEST_LISTS
from seqdiv.comparison.advice.page_metrics import DIFFERENT, Trial
from seqdiv.comparison.advice.recommendation import Recommendation
from seqdiv.comparison.report.wording import counted, figure, figure_name, percent, rule_name, setting_name
from seqdiv.comparison.setting import DEFAULT_FOR_SEARCH, Setting
from seqdiv.spelling import option

_SLIGHTLY_BEYOND = 0.03
"""An interval that passes the limit on the loss by more than this share leaves the advice in doubt."""


def headline(found: Recommendation) -> str:
    """What to do and what that changes, no more firmly than the labels allow."""
    empty = found.advised.means["empty_pages"]
    return f"{empty:,.0f} of the {found.lists:,} pages would be empty. " * (empty > 0) + _advice(found)


def reasons(found: Recommendation) -> Iterator[str]:
    """A few short paragraphs."""
    if found.problem:
        yield found.problem
    else:
        if found.can_diversify or found.shared.rules:
            yield _effect(found)
        yield _evidence(found)
        yield from _of_the_rankers(found)
    if found.shared.rules:
        yield _of_the_rules(found)
    if found.match:
        yield str(found.match)


def default_name(found: Recommendation) -> str:
    setting = found.trials[DEFAULT].setting
    if setting == DEFAULT_FOR_SEARCH:
        return "the default for search"
    return "the default setting" if setting == Setting() else "your setting"


def _advice(found: Recommendation) -> str:
    score_order = "score order, under your rules" if found.shared.rules else "score order"
    if found.problem:
        return "No advice: these labels cannot judge these lists."
    if not found.can_diversify:
        return f"Keep {score_order}."
    if not found.labelled:
        return (
            f"Untested: {default_name(found)} gives {_benefit(found)}. Only labels can tell what that costs."
        )
    if not found.choice.gains:
        guess = score_order if found.verdict == "score order" else default_name(found)
        return f"Too few labels to tell. As a guess, keep {guess}."
    if found.verdict == "score order":
        reason = "clearly shows more subtopics" if found.max_loss is None else "adds variety cheaply enough"
        return f"Do not diversify: no setting {reason}. Keep {score_order}."
    if not found.choice.is_proven:
        return f"No clear gain from any setting. Keep {default_name(found)}."
    action = "Diversify with a fitted ranker" if found.advised.setting.is_fitted else "Diversify"
    if found.max_loss is None:
        return f"{action}: {_gain_on_subtopics(found)}."

    benefit, (low, middle, high) = _benefit(found), found.change("ndcg")
    if low > 0:
        return f"{action}: {benefit}, and {_more(middle, 'relevance')}."
    if low >= -found.max_loss:
        cost = f"for {_more(middle, 'relevance')}" if high < 0 else "and no clear loss of relevance"
        return f"{action}: {benefit}, {cost}."
    opening = (
        f"{action}, with care" if low >= -found.max_loss - _SLIGHTLY_BEYOND else "Worth a test, but not sure"
    )
    either_way = f" or rise by up to {percent(high, signed=False)}" * (high > found.max_loss)
    return f"{opening}: {benefit}, but relevance may fall by up to {percent(-low, signed=False)}{either_way}."


def _more(change: float, noun: str, less: str = "less") -> str:
    return f"{percent(abs(change), signed=False)} {'more' if change > 0 else less} {noun}"


def _benefit(found: Recommendation) -> str:
    """The gain that is easiest to picture: the first count that rises, or else variety."""
    before, after = found.trials[0].means, found.shown.means
    than = " than the rules alone" * bool(found.shared.rules)
    for name in after:
        if name.startswith(DIFFERENT) and after[name] > before[name] > 0:
            return _more(after[name] / before[name] - 1, figure_name(name).removeprefix("Different ")) + than
    if after["variety"] == before["variety"]:
        return "no more variety" + than
    if not before["variety"]:
        return "more variety" + than
    return _more(after["variety"] / before["variety"] - 1, "variety") + than


def _gain_on_subtopics(found: Recommendation) -> str:
    """The test is on the mean of the two measures, so each is named only as far as its own interval goes."""
    (low, shown, high), sooner = found.change("subtopic_recall"), found.change("alpha_ndcg")
    if low > 0:
        timing = ", and sooner" if sooner[0] > 0 else ", though later" if sooner[2] < 0 else ""
        return _more(shown, "subtopics on a page") + timing
    if sooner[0] > 0:
        count = _more(shown, "of them", "fewer") if high < 0 else "about as many of them"
        return f"subtopics come sooner, with {count} on a page"
    return f"probably {_more(shown, 'subtopics on a page', 'fewer')}, though the gain is only just clear"


def _effect(found: Recommendation) -> str:
    """The setting, and what a reader would notice of it."""
    before, after, k = found.plain.means, found.shown.means, found.shared.k
    is_advised, name = found.shown is found.advised, setting_name(found.shown.setting, found.shared)
    if not found.can_diversify:
        subject = "Score order"
    elif found.verdict == "change":
        subject = f"The advised setting ({name})"
    else:
        subject = f"{default_name(found).capitalize()} ({name})"
    subject += ", with the rules," * bool(found.shared.rules)
    if not after["replaced"]:
        return f"{subject} brings no new item into the top {k}."
    text = (
        f"{subject} {'replaces' if is_advised else 'would replace'} {figure('replaced', after['replaced'])} "
        f"of the top {k} items, on average."
    )
    for count in [name for name in after if name.startswith(DIFFERENT)][:1] or ["near_copies"]:
        new, old = figure(count, after.get(count)), figure(count, before.get(count))
        if new != old:
            text += f" {figure_name(count)}: {new} a page, against {old} in score order."
    return text


def _evidence(found: Recommendation) -> str:
    if not found.can_diversify:
        return "Nothing tells these items apart, so there is no diversity to set."
    if not found.labelled:
        return (
            "Without labels, this shows what changes, but not whether readers like it. To find out, give "
            f"clicks, ratings or judgements that the scores have not seen, with {option('labels')}."
        )
    if not found.choice.gains:
        return (
            f"Only {counted(found.labelled, 'list')} had labels. A search among settings needs "
            f"{FEWEST_LISTS}, and a few hundred are better."
        )
    text = f"{len(found.trials)} settings were tried on {counted(found.labelled, 'labelled list')}. "
    text += _on_subtopics(found) if found.max_loss is None else _within_loss(found, found.max_loss)
    is_kept = found.choice.is_proven and found.verdict == "keep"
    return text + f" No setting is clearly ahead of {default_name(found)}." * is_kept


def _on_subtopics(found: Recommendation) -> str:
    text = (
        f"{_measured(found)} changes the share of subtopics shown (subtopic recall) by "
        f"{_range(found, 'subtopic_recall')}, and how early they come (alpha-nDCG) by "
        f"{_range(found, 'alpha_ndcg')}, against {_baseline(found)}. In the mean of the two, "
    )
    if found.choice.is_proven:
        return text + "diversifying gains more than luck would."
    return text + "no setting reliably does better than luck would."


def _within_loss(found: Recommendation, max_loss: float) -> str:
    limit = f"{100 * max_loss:g}%"
    if not found.choice.is_proven and len({round(trial.means["variety"], 9) for trial in found.trials}) == 1:
        return f"None adds variety to the top {found.shared.k}, against {_baseline(found)}."
    if not found.choice.is_proven:
        return (
            f"None reliably adds variety within a loss of {limit} of relevance (nDCG). If variety is worth "
            f"more to you, raise {option('max_loss')}."
        )
    text = (
        f"The aim is the most variety that costs at most {limit} of relevance (nDCG). {_measured(found)} "
        f"changes relevance by {_range(found, 'ndcg')}, against {_baseline(found)}."
    )
    if found.change("ndcg")[0] < -max_loss:
        text += f" These labels cannot rule out a loss above {limit}; more labels would narrow the range."
    return text


def _of_the_rankers(found: Recommendation) -> Iterator[str]:
    if found.labelled and found.trials[DEFAULT].setting.model:
        yield "If your model was fitted to these same labels, its figures here are too good."
    if found.advised.setting.is_fitted:
        yield (
            "The ranker is fitted to your labels, and learns their quirks too. Each list was measured under "
            "a fit that had not seen its labels."
        )
    elif found.fitted and found.max_loss is not None and found.change("ndcg", found.fitted)[0] > 0:
        variety = percent(found.change("variety", found.fitted)[1])
        yield (
            "If relevance matters more than variety, try seqdiv fit-ranker. A ranker fitted to these labels "
            f"changes relevance by {_range(found, 'ndcg', found.fitted)} and variety by {variety}."
        )


def _of_the_rules(found: Recommendation) -> str:
    """Whether the rules hold, what they do to the pages' length, and what they cost before diversifying."""
    sentences = [
        f'The rule "{rule_name(rule)}" is broken in {count:,} of {counted(found.lists, "list")}.'
        for rule, count in zip(found.shared.rules, found.advised.broken, strict=True)
        if count
    ]
    means = found.advised.means
    if means["length"] < found.plain.means["length"]:
        sentences.append(
            f"The rules shorten the lists to {figure('length', means['length'])} items, on average: of "
            f"{counted(found.lists, 'page')}, they leave {means['empty_pages']:,.0f} empty and "
            f"{means['short_pages']:,.0f} short."
        )
    sentences = sentences or ["The rules hold in every list."]
    if found.labelled and not found.problem and (plain := found.plain.means["ndcg"]):
        cost = percent(found.trials[0].means["ndcg"] / plain - 1)
        sentences.append(f"The rules alone change relevance (nDCG) by {cost}, against score order.")
    return " ".join(sentences)


def _baseline(found: Recommendation) -> str:
    return "the rules alone" if found.shared.rules else "score order"


def _measured(found: Recommendation) -> str:
    """The subject of a sentence on `Recommendation.change`."""
    if found.verdict == "keep":
        return default_name(found).capitalize()
    return "On lists that had no part in choosing it, the best"


def _range(found: Recommendation, name: str, of: Trial | None = None) -> str:
    low, middle, high = map(percent, found.change(name, of))
    return middle if low == high else f"{middle} (95% interval: {low} to {high})"

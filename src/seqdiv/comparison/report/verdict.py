"""The advice in words: one line to act on, and the reasons for it."""

from seqdiv.comparison.advice.choice import DEFAULT, FEWEST_LISTS
from seqdiv.comparison.advice.page_metrics import DIFFERENT
from seqdiv.comparison.advice.recommendation import Recommendation
from seqdiv.comparison.report.wording import change, counted, figure_name, rule_name, setting_name, share
from seqdiv.comparison.setting import DEFAULT_FOR_SEARCH, Setting
from seqdiv.spelling import option


def headline(found: Recommendation) -> str:
    if not found.can_diversify:
        return "Keep score order" + (", under your rules." if found.shared.rules else ".")
    if found.verdict == "untested":
        return f"Try {default_name(found)}, and check it against labels before you rely on it."
    if found.verdict == "score order":
        return "Do not diversify: keep score order" + (", under your rules." if found.shared.rules else ".")
    if found.verdict == "change":
        return f"Diversify, with {setting_name(found.advised.setting, found.shared)}."
    if found.choice.is_proven:
        return f"Diversify, with {default_name(found)}."
    return f"Keep {default_name(found)}: these labels show no clear gain from any setting."


def default_name(found: Recommendation) -> str:
    setting = found.trials[DEFAULT].setting
    if setting == DEFAULT_FOR_SEARCH:
        return "the default for search"
    return "the default setting" if setting == Setting() else "your setting"


def reasons(found: Recommendation) -> list[str]:
    """A few short paragraphs."""
    return [_effect(found), *([_of_the_rules(found)] if found.shared.rules else []), _evidence(found)]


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
            f"{FEWEST_LISTS}, and a few hundred are better, so take this as a guess."
        )
    return _on_subtopics(found) if found.max_loss is None else _within_loss(found, found.max_loss)


def _effect(found: Recommendation) -> str:
    """What a reader would notice."""
    before, after = found.plain.means, found.shown.means
    subject = "It" if found.shown is found.advised else default_name(found).capitalize()
    if found.shared.rules:
        subject = f"With the rules, {subject.lower()}"
    if not after["replaced"] and after["length"] == before["length"]:
        return f"{subject} shows the same top {found.shared.k} as score order, at most in another order."
    verb = "replaces" if found.shown is found.advised else "would replace"
    text = f"{subject} {verb} {after['replaced']:.2g} of the top {found.shared.k} items, on average."
    if name := next((name for name in after if name.startswith(DIFFERENT)), None):
        text += f" {figure_name(name)}: {after[name]:.1f} a list, against {before[name]:.1f} in score order."
    elif before.get("near_copies", 0) >= 0.05:
        new, old = after["near_copies"], before["near_copies"]
        text += f" Near copies: {new:.1f} a list, against {old:.1f} in score order."
    return text


def _on_subtopics(found: Recommendation) -> str:
    text = (
        f"{_search(found)} changes the share of subtopics shown (subtopic recall) by "
        f"{_gain(found, 'subtopic_recall')}, and how early they come (alpha-nDCG) by "
        f"{_gain(found, 'alpha_ndcg')}, against {_baseline(found)}. "
    )
    if not found.choice.is_proven:
        return text + "In the mean of the two, no setting reliably does better than luck would."
    text += "In the mean of the two, diversifying gains more than luck would."
    return text + (
        f" No setting is clearly ahead of {default_name(found)}." if found.verdict == "keep" else ""
    )


def _within_loss(found: Recommendation, max_loss: float) -> str:
    limit = f"{100 * max_loss:g}%"
    if not found.choice.is_proven and len({round(trial.means["variety"], 9) for trial in found.trials}) == 1:
        return f"No setting adds variety to the top {found.shared.k}, against {_baseline(found)}."
    if not found.choice.is_proven:
        return (
            f"On {counted(found.labelled, 'labelled list')}, none of the {len(found.trials)} settings tried "
            f"reliably adds variety within a loss of {limit} of relevance (nDCG). If variety is worth more "
            f"to you, raise {option('max_loss')}."
        )
    text = (
        f"The aim is the most variety that costs at most {limit} of relevance, as your labels measure it "
        f"(nDCG). {_search(found)} changes variety by {_gain(found, 'variety')} and nDCG by "
        f"{_gain(found, 'ndcg')}, against {_baseline(found)}."
    )
    gain, base = found.choice.gains["ndcg"], found.trials[0].means["ndcg"]
    if (gain.margin or 0) - gain.mean > max_loss * base:
        text += f" These labels cannot rule out a loss above {limit}; more of them would narrow the range."
    return text + (
        f" No setting is clearly ahead of {default_name(found)}." if found.verdict == "keep" else ""
    )


def _baseline(found: Recommendation) -> str:
    return "the rules alone" if found.shared.rules else "score order"


def _of_the_rules(found: Recommendation) -> str:
    """What the rules cost before any diversifying, and whether they hold."""
    breaches = [
        f'The rule "{rule_name(rule)}" is broken in {count:,} of {counted(found.lists, "list")}.'
        for rule, count in zip(found.shared.rules, found.advised.broken, strict=True)
        if count
    ]
    text = " ".join(breaches) or "The rules hold in every list."
    if (length := found.advised.means["length"]) < found.plain.means["length"]:
        text += f" They shorten the lists to {length:.1f} items, on average."
    if found.labelled:
        cost = change(found.trials[0].means["ndcg"], found.plain.means["ndcg"])
        text += f" The rules alone change relevance (nDCG) by {cost}, against score order."
    return text


def _search(found: Recommendation) -> str:
    return (
        f"{len(found.trials)} settings were tried on {counted(found.labelled, 'labelled list')}. "
        "On lists that had no part in choosing it, the winner"
    )


def _gain(found: Recommendation, name: str) -> str:
    """A held-out gain and its range, as shares of score order's figure."""
    (mean, margin), base = found.choice.gains[name], found.trials[0].means[name]
    low, middle, high = (share(mean + side * (margin or 0), base) for side in (-1, 0, 1))
    return middle if low == high else f"{middle} ({low} to {high})"

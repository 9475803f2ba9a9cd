"""`fit_ranker`: fit a ranker to a table's labels, and test the fit on lists that had no part in it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seqdiv import _engine
from seqdiv.checks import Ints, whole_number
from seqdiv.core.dispatch import rank_lists
from seqdiv.core.options import Options
from seqdiv.core.ranker_model import RankerModel
from seqdiv.errors import InputError, warn
from seqdiv.fitting.ranker import Examples
from seqdiv.fitting.ranker_examples import one_list, seen_flags
from seqdiv.fitting.ranker_report import DEFAULT, FEWEST_TO_TEST, RANKER, SCORE_ORDER, HeldOut
from seqdiv.labels.judgements import Judgements, read_judgements
from seqdiv.labels.label_columns import LabelColumns
from seqdiv.labels.matching import label_match
from seqdiv.labels.measures import Judge
from seqdiv.labels.qrels import label_table
from seqdiv.offsets import offsets_of
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.rank_table import candidates_of

# With many lists, a fit on two thirds of them is about as good as one on all.
_FOLDS, _FOLDS_OF_MANY, _MANY_LISTS = 5, 3, 200


def fit_ranker(
    frame: Any,
    k: int | None = None,
    *,
    labels: Any,
    label: str | None = None,
    subtopic: str | None = None,
    min_label: float | None = None,
    items: Any = None,
    embeddings: ArrayLike | None = None,
    seen: Iterable[Any] = (),
    lower_is_better: bool | None = None,
    **columns: Any,
) -> RankerModel:
    """Learn from labelled lists which hits are relevant and which repeat each other.

    Print the model to see what it gains on held-out lists. If it shows no gain, there is a warning too.

    Args:
        frame: The candidates, as for `rank_table`. The fit uses their vectors and text, or other features.
        k: The length of the page on which the fit is tested; by default 10. The model serves any `k`.
        labels: Clicks, grades or subtopics: a table with a row for each (group, item), or the path of such
            a file or of TREC qrels. A candidate without a label counts as not relevant.
        label: Their column of grades; "" to count every row as relevant.
        subtopic: Their column of subtopics; "" to ignore it.
        min_label: The least grade that counts as relevant, such as 4 for ratings.
        items, embeddings, seen, lower_is_better, columns: As for `rank_table`, such as `text="body"`.

    Raises:
        InputError: As `rank_table` does, or the labels do not fit the lists.
    """
    if labels is None:
        raise InputError("A ranker is fitted to labels. Pass a table of them, or its path, as labels=.")
    options, names = fit_options(k, lower_is_better), LabelColumns(label, subtopic, min_label)
    candidates = candidates_of(frame, options, items=items, embeddings=embeddings, seen=seen, **columns)
    judgements = read_judgements(label_table(labels, names, candidates), names, candidates)
    model, held_out = fit_and_test(candidates, judgements, options)
    if not model.is_proven:
        warn(held_out.verdict)
    return model


def fit_options(k: int | None, lower_is_better: bool | None) -> Options:
    """The default options, for the page on which a fit is tested."""
    return Options.checked(10 if k is None else whole_number(k, "k", 1), lower_is_better=lower_is_better)


def fit_and_test(candidates: Candidates, labels: Judgements, options: Options) -> tuple[RankerModel, HeldOut]:
    """The model of all labelled lists, and what such a fit gains under cross-validation."""
    assert options.k is not None
    match = label_match(labels, candidates, options.k)
    if match.problem:
        raise InputError(f"{match.problem} {match}")
    examples = Examples.of(candidates, labels, options)
    numbers = examples.numbers

    facts = [str(match), f"The ranker was fitted to {len(numbers):,} lists of {examples.kind}."]
    if len(numbers) < labels.judged.sum():
        facts.append("Those lists were drawn at random, since more would hardly change the fit.")
    if np.diff(candidates.scored.offsets).max() > _engine.most_hits:
        facts.append(
            f"It judges the {_engine.most_hits} best-scored hits of a list, and the rest follow them."
        )
    figures = {}
    if len(numbers) >= FEWEST_TO_TEST:
        judge = Judge(labels, options.k)
        for name, pages in _held_out_pages(candidates, examples, options).items():
            measured = judge.measure(np.concatenate(pages), offsets_of(np.array([*map(len, pages)])))
            figures[name] = {measure: values[numbers] for measure, values in measured.items()}
    held_out = HeldOut(" ".join(facts), options.k, figures)
    return examples.fit(numbers, held_out.saved()), held_out


def _held_out_pages(candidates: Candidates, examples: Examples, options: Options) -> dict[str, list[Ints]]:
    """Each list's page of flat rows under each rival, and under a model that was fitted without that list."""
    offsets, is_seen, worded = candidates.scored.offsets, seen_flags(candidates), candidates.with_wording()
    pages = {name: [np.empty(0, np.int64)] * (len(offsets) - 1) for name in (SCORE_ORDER, DEFAULT, RANKER)}
    folds = _FOLDS if len(examples.numbers) < _MANY_LISTS else _FOLDS_OF_MANY
    for fold in np.array_split(examples.numbers, folds):
        by_model = options._replace(model=examples.fit(np.setdiff1d(examples.numbers, fold)))
        for number in fold.tolist():
            first, plain = offsets[number], one_list(candidates, number)
            was_seen = is_seen[first : offsets[number + 1]]
            by_score, seen = np.argsort(-plain.scores, kind="stable"), np.flatnonzero(was_seen)
            lists = plain if worded is candidates else one_list(worded, number)
            pages[SCORE_ORDER][number] = first + by_score[~was_seen[by_score]][: options.k]
            pages[DEFAULT][number] = first + rank_lists(plain, options, seen=seen, details=False).rows
            pages[RANKER][number] = first + rank_lists(lists, by_model, seen=seen, details=False).rows
    return pages

"""How well the labels meet the lists, and whether anything can be learned from them."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from seqdiv.errors import warn
from seqdiv.files.table import quoted
from seqdiv.labels.judgements import Judgements
from seqdiv.offsets import places
from seqdiv.spelling import option
from seqdiv.tables.candidates import Candidates

# Sparse logs put a relevant item on a few percent of the pages, which is enough where those pages are many.
_LEAST_SHARE_HIT, _LEAST_SHARE_OF_FEW, _FEW_PAGES = 0.02, 0.1, 30
_MOST_OF_ONE_GRADE = 0.95
_MOST_MISSPELLED = 0.05
_ROUNDED_BY_A_SPREADSHEET = r"^\d([.,]\d+)?[eE]\+\d\d$"


@dataclass(frozen=True)
class LabelMatch:
    """Printing it gives the shares in a sentence.

    Attributes:
        lists: How many lists have labels, and how many there are.
        ids: How many different relevant ids are a candidate of some list, and how many there are.
        candidates: How many candidates of the labelled lists are relevant, and how many there are.
        problem: Why neither advice nor a fit can rest on these labels, if that is so.
    """

    lists: tuple[int, int]
    ids: tuple[int, int]
    candidates: tuple[int, int]
    problem: str | None

    def shares(self) -> dict[str, float]:
        counts = {"lists": self.lists, "ids": self.ids, "relevant": self.candidates}
        return {name: part / whole for name, (part, whole) in counts.items()}

    def __str__(self) -> str:
        return (
            f"The labels cover {_share(*self.lists)} lists. The lists hold {_share(*self.ids)} labelled ids. "
            f"In the labelled lists, {_share(*self.candidates)} candidates are relevant."
        )


def label_match(labels: Judgements, candidates: Candidates, k: int) -> LabelMatch:
    """`k` is the length of the page that the labels are to judge."""
    ids, is_relevant = labels.ids.unique(), labels.hit_of_row >= 0
    labelled_rows = int(labels.judged[candidates.list_numbers()].sum())
    return LabelMatch(
        (int(labels.judged.sum()), len(labels.judged)),
        (int(ids.is_in(candidates.ids.implode()).sum()), len(ids)),
        (int(is_relevant.sum()), labelled_rows),
        _misspelled(labels, candidates)
        or _all_alike(labels, labelled_rows)
        or _missed_by_score_order(labels, candidates, k),
    )


def _share(part: int, whole: int) -> str:
    percent = 100 * part / whole
    shown = f"{percent:.2g}" if percent < 10 else f"{min(percent, 99 + (part == whole)):.0f}"
    return f"{part:,} ({shown}%) of the {whole:,}"


def _misspelled(labels: Judgements, candidates: Candidates) -> str | None:
    """Relevant ids that miss their list only by their spelling. A few of those are just a warning."""
    hits = pl.DataFrame({"list": labels.owners, "theirs": labels.ids})
    absent = hits.filter(~labels.ids.is_in(candidates.ids.implode()))
    rounded = absent["theirs"].filter(absent["theirs"].str.contains(_ROUNDED_BY_A_SPREADSHEET))
    loose_ids = _loosely(candidates.ids)
    absent = absent.with_columns(loose=_loosely(absent["theirs"]))
    rows = np.flatnonzero(loose_ids.is_in(absent["loose"].implode()).to_numpy()[candidates.id_numbers])
    numbers = candidates.id_numbers[rows]
    ours = {
        "list": candidates.list_numbers()[rows],
        "loose": loose_ids[numbers],
        "ours": candidates.ids[numbers],
    }
    alike = absent.join(pl.DataFrame(ours), on=["list", "loose"], maintain_order="left")
    if len(rounded) > len(alike):
        count, cause = len(rounded), f"such as {quoted(rounded[0])} was rounded, as a spreadsheet does"
    elif len(alike):
        theirs, own = (quoted(alike[name][0]) for name in ("theirs", "ours"))
        count, cause = len(alike), f"such as {theirs} is spelled {own} in the lists"
    else:
        return None
    message = (
        f"{count:,} of the labels in {labels.source} match no item, because an id {cause}. "
        "Spell the ids alike."
    )
    if count > _MOST_MISSPELLED * (labels.hit_of_row >= 0).sum():
        return message
    warn(message)
    return None


def _loosely(ids: pl.Series) -> pl.Series:
    """Ids without what re-saving changes: letter case, quotes, brackets, leading zeros and a final ".0"."""
    bare = ids.str.normalize("NFKC").str.to_lowercase().str.strip_chars("'\"=[]() ")
    return bare.str.replace(r"^0*(.+?)(\.0+)?$", "${1}")


def _all_alike(labels: Judgements, labelled_rows: int) -> str | None:
    """If every candidate has the same grade, every order is perfect. Subtopics still tell orders apart."""
    grades = labels.grades[labels.hit_of_row[labels.hit_of_row >= 0]]
    commonest = np.unique(grades, return_counts=True)[1].max()
    if labels.subtopics is not None or commonest < _MOST_OF_ONE_GRADE * labelled_rows:
        return None
    return (
        f"{labels.source} marks (nearly) every candidate as equally relevant, so any order looks perfect. "
        f"If it lists what was shown, name its column of clicks or grades with {option('label')}."
    )


def _missed_by_score_order(labels: Judgements, candidates: Candidates, k: int) -> str | None:
    """A loss of relevance is a share of score order's, so next to none makes any loss look free."""
    top = candidates.order_by(-candidates.scored.scores)[places(candidates.scored.offsets) < k]
    hits = labels.hit_of_row[top]
    pages, lists = len(np.unique(labels.owners[hits[hits >= 0]])), int(labels.judged.sum())
    if pages >= lists * (_LEAST_SHARE_OF_FEW if pages < _FEW_PAGES else _LEAST_SHARE_HIT):
        return None
    return (
        f"Score order has a relevant item in its top {k} for only {pages:,} of the {lists:,} labelled lists, "
        "so no loss or gain of relevance can be measured. Check that the ids are spelled alike, that the "
        f"held-out items are among the candidates, and whether the scores need {option('lower_is_better')}."
    )

"""The names, number formats and tables of plain text that the terminal and the HTML report share."""

from dataclasses import dataclass
from typing import NamedTuple

from seqdiv.comparison.advice.page_metrics import DIFFERENT
from seqdiv.comparison.setting import Setting
from seqdiv.comparison.table_lists import USUALLY_COUNTED
from seqdiv.core.options import Options
from seqdiv.core.rules import Place, Rule
from seqdiv.labels.measures import MEASURES


class Cell(NamedTuple):
    text: str
    note: str = ""
    strong: bool = False


@dataclass(frozen=True)
class Table:
    """The first cell of each row names it."""

    title: str
    caption: str
    header: list[str]
    rows: list[list[Cell]]


_NOTHING = 1e-12

LABELS = {
    "sum_diversity": "Sum diversity",
    "coverage": "Coverage",
    "novelty": "Novelty",
    "distinct": "Distinct items",
    "shares": "Shares served",
    "expected_length": "Expected length",
    "expected_dcg": "ExpDCG",
    "expected_serendipity": "ExpSerendipity",
    "lists": "Lists",
    "items": "Items",
    "ratings": "Ratings or labels",
    "ratings_per_list": "Ratings or labels a list",
    "items_per_list": "Items a list",
    "mean_distance": "Mean distance",
    "held_out_rmse": "Held-out RMSE",
    "item_mean_rmse": "Held-out RMSE of item means",
    "alpha_ndcg": "Alpha-nDCG",
    "subtopic_recall": "Subtopic recall",
    "ndcg": "nDCG",
    "recall": "Recall",
    "variety": "Variety",
    "near_copies": "Near copies",
    "mean_score": "Mean score",
    "replaced": "Items replaced",
    "length": "Items shown",
    "short_pages": "Short pages",
    "empty_pages": "Empty pages",
    "catalogue_shown": "Share of the catalogue shown",
}


def number(value: float) -> str:
    """Three decimals, as in the paper, where that shows the value."""
    if isinstance(value, int) or abs(value) >= 1000:
        return f"{value:,.0f}"
    if abs(value) < _NOTHING:
        return "0.000"
    return f"{value:.1e}" if 0 < abs(value) < 0.0005 else f"{value:.3f}"


def share(difference: float, base: float) -> str:
    """For the research tables: a difference as a percentage of `base`, or as it is where that is 0."""
    if abs(difference) < _NOTHING:
        difference = 0.0
    if abs(base) < _NOTHING:
        return f"{difference:+z.3g}"
    ratio = difference / abs(base)
    return f"{ratio:+z.{2 if 0 < abs(ratio) < 0.00995 else 1}%}"


def percent(ratio: float, signed: bool = True) -> str:
    """A relative change, rounded alike everywhere: +3.9% or +22%."""
    return f"{ratio:{'+' * signed}z,.{1 if abs(ratio) < 0.0995 else 0}%}"


def figure(name: str, value: float | None) -> str:
    """A metric's value, rounded alike everywhere."""
    if value is None:
        return ""
    if name == "catalogue_shown":
        return f"{value:.1%}" if value >= 0.01 else f"{100 * value:.2g}%"
    if name in ("mean_score", "variety"):
        return f"{value:z,.0f}" if abs(value) >= 1000 else f"{value:z#.3g}".rstrip(".")
    if name in ("short_pages", "empty_pages"):
        return f"{value:,.0f}"
    return f"{value:.3f}" if name in MEASURES else f"{value:.1g}" if 0 < value < 0.095 else f"{value:.1f}"


def is_visible(text: str) -> bool:
    """Whether a printed figure is other than zero."""
    return any(digit in text for digit in "123456789")


def printable(name: object) -> str:
    """A name of the user's, with control codes spelled out."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(name))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def change(value: float, base: float) -> str:
    return share(value - base, base)


def figure_name(name: str) -> str:
    """A count of a column's values reads "Different genres", or else "Different values of colour"."""
    if not name.startswith(DIFFERENT):
        return LABELS[name]
    column = printable(name.removeprefix(DIFFERENT))
    if column.lower() in USUALLY_COUNTED:
        return f"Different {column.lower().replace('category', 'categories').removesuffix('s')}s"
    return f"Different values of {column}"


def rule_name(rule: Rule) -> str:
    """Reports count positions from 1."""
    return printable(f"item {rule.item} at rank {rule.at + 1}" if isinstance(rule, Place) else rule)


def short_setting_name(setting: Setting, shared: Options) -> str:
    """Such as "sum, 0.3"."""
    name = setting_name(setting, shared).removeprefix("objective ").removeprefix("method ").removeprefix("a ")
    return name.replace(" and diversity", ",")


def setting_name(setting: Setting, shared: Options) -> str:
    """Such as "objective sum and diversity 0.3"."""
    if setting.method == "relevance":
        return "score order"
    options = setting.options(shared)
    if setting.model:
        model = "a fitted ranker" if setting.is_fitted else "your model"
        method = f", method {printable(setting.method_name)}" * (setting.method != "auto")
        return f"{model}{method} and diversity {options.diversity:g}"
    if setting.method == "auto":
        return f"objective {options.objective} and diversity {options.diversity:g}"
    diversity = "" if setting.diversity is None else f" and diversity {setting.diversity:g}"
    return f"method {printable(setting.method_name)}{diversity}"

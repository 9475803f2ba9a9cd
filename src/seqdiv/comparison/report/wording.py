"""The names, number formats and tables of plain text that the terminal and the HTML report share."""

from dataclasses import dataclass
from typing import NamedTuple

from seqdiv.comparison.advice.page_metrics import DIFFERENT
from seqdiv.comparison.setting import Setting
from seqdiv.comparison.table_lists import USUALLY_COUNTED
from seqdiv.core.options import Options
from seqdiv.core.rules import Place, Rule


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
    "quality": "Mean of the two",
    "ndcg": "nDCG",
    "recall": "Recall",
    "variety": "Variety",
    "near_copies": "Near copies",
    "mean_score": "Mean score",
    "replaced": "Items replaced",
    "length": "Items shown",
    "catalogue_shown": "Share of the catalogue shown",
}


def number(value: float) -> str:
    """Three decimals, as in the paper, where that shows the value."""
    if isinstance(value, int) or abs(value) >= 1000:
        return f"{value:,.0f}"
    if abs(value) < _NOTHING:
        return "0.000"
    return f"{value:.1e}" if 0 < abs(value) < 0.0005 else f"{value:.3f}"


def share(difference: float, base: float, decimals: int = 1) -> str:
    """A difference as a signed percentage of `base`, or as it is where that is 0."""
    if abs(difference) < _NOTHING:
        difference = 0.0
    return f"{difference / abs(base):+z.{decimals}%}" if abs(base) >= _NOTHING else f"{difference:+z.3g}"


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
    name = setting_name(setting, shared).removeprefix("objective ").removeprefix("method ")
    return name.replace(" and diversity", ",")


def setting_name(setting: Setting, shared: Options) -> str:
    """Such as "objective sum and diversity 0.3"."""
    if setting.method == "relevance":
        return "score order"
    options = setting.options(shared)
    if setting.method == "auto":
        return f"objective {options.objective} and diversity {options.diversity:g}"
    diversity = "" if setting.diversity is None else f" and diversity {setting.diversity:g}"
    return f"method {printable(setting.method_name)}{diversity}"

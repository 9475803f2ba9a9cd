"""The figures printed in the paper, to set beside ours.

Source: Wang, Tu and Gionis, "Sequential Diversification with Provable Guarantees", WSDM 2025.
`paper_means.csv` holds the means of its tables 2 to 10. Table 10 (seconds) names no range.
"""

import csv
from importlib.resources import files
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the command's help reads RANGES, and must not wait for NumPy
    from seqdiv.comparison.study import Figures

RANGES = ("small", "medium", "large", "full")

STATISTICS = ("lists", "items", "ratings", "ratings_per_list", "mean_distance")
_TABLE_1 = {
    "coat": (290, 300, 6_960, 24.0, 0.73),
    "kuairec": (1_411, 3_327, 4_676_570, 3_314.4, 0.91),
    "netflix": (4_999, 1_112, 557_176, 1_121.5, 0.83),
    "movielens": (6_040, 3_706, 1_000_208, 165.6, 0.83),
    "yahoo": (21_181, 3_000, 963_296, 45.8, 0.26),
    "letor": (1_691, 65_316, 69_614, 41.2, 0.33),
    "ltrc": (5_154, 146_995, 152_772, 29.6, 0.26),
}
_WITHOUT_SHORTLIST = ("letor", "ltrc")


def printed_figures(dataset: str) -> "Figures":
    """All that the paper prints for a data set; nothing for one that it does not use."""
    if dataset not in _TABLE_1:
        return {}
    figures: Figures = {
        (name, "", ""): value for name, value in zip(STATISTICS, _TABLE_1[dataset], strict=True)
    }
    renamed = {} if dataset in _WITHOUT_SHORTLIST else {"b3i": "b3i-h", "b4i": "b4i-h"}
    header, *rows = csv.reader((files("seqdiv.paper") / "paper_means.csv").read_text().splitlines())
    for name, metric, continuation, *means in rows:
        if name == dataset:
            for method, mean in zip(header[3:], means, strict=True):
                figures[metric, continuation, renamed.get(method, method)] = float(mean)
    return figures

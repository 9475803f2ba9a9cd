"""Every figure that the advice rests on, for one setting."""

from dataclasses import dataclass

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.comparison.advice.everyday import Counter
from seqdiv.comparison.advice.pages import Pages
from seqdiv.comparison.setting import Setting
from seqdiv.labels.measures import Judge
from seqdiv.offsets import offsets_of


@dataclass(frozen=True)
class Trial:
    """`per_list` has each figure for each list, NaN where it has none. `broken` counts lists, by rule."""

    setting: Setting
    per_list: dict[str, Floats]
    means: dict[str, float]
    broken: list[int]


def trial(
    setting: Setting, pages: Pages, numbers: Ints, counter: Counter, judge: Judge | None = None
) -> Trial:
    """`pages` are those of the lists `numbers`."""
    per_list = counter.count(pages)
    if judge:
        sizes = np.zeros(judge.lists, np.int64)
        sizes[numbers] = pages.sizes
        per_list |= {
            name: values[numbers] for name, values in judge.measure(pages.rows, offsets_of(sizes)).items()
        }
    means = {
        name: float(np.nanmean(values)) for name, values in per_list.items() if not np.isnan(values).all()
    }
    means["catalogue_shown"] = counter.catalogue_shown(pages)
    return Trial(setting, per_list, means, pages.broken.sum(axis=0).tolist())

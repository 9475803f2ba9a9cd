"""Judge any method's rankings by the objective that all compete on."""

from collections.abc import Collection

import numpy as np

from seqdiv.checks import Floats
from seqdiv.comparison.protocol.contenders import metric_of
from seqdiv.comparison.setting import SCORE_ORDER
from seqdiv.comparison.workload import Block
from seqdiv.core.dispatch import Ranked
from seqdiv.core.evaluate import measure_lists
from seqdiv.core.options import Options
from seqdiv.offsets import offsets_of, owners_of


def measure(block: Block, shared: Options, ranked: Ranked, metrics: Collection[str]) -> dict[str, Floats]:
    """Fields of `Report`, for each list. The objective counts the seen items, as it does in `rank`."""
    measured = measure_lists(block.lists, shared, ranked.rows, ranked.offsets, block.history, metrics)
    if len(block.seen):
        measured[metric_of(shared)] = judged(block, shared, ranked).values
    return measured


def judged(block: Block, shared: Options, ranked: Ranked) -> Ranked:
    """The same orders, with their reach, gains and values under the shared objective."""
    lists = block.lists
    owners = np.concatenate([owners_of(lists.offsets)[block.seen], owners_of(ranked.offsets)])
    rows = np.concatenate([block.seen, ranked.rows])
    # Only the seen and the shown rows stay, so that a list which a rule cut short is not filled up.
    given = lists._replace(scores=lists.probabilities(shared))
    shown = Block(given, pinned=ranked.rows, seen=block.seen).take(
        rows[np.argsort(owners, kind="stable")], offsets_of(np.bincount(owners, minlength=len(ranked.values)))
    )
    return shown.rank(SCORE_ORDER.options(shared._replace(continuation="given", score_range=None)))

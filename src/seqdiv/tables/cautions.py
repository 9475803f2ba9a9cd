"""Signs that a valid table is not being read as its owner means it."""

from collections.abc import Iterator

import numpy as np

from seqdiv.core.options import Options
from seqdiv.files.table import quoted
from seqdiv.fitting.model import ContinuationModel
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.columns import Columns, matching, plain


def cautions(candidates: Candidates, names: Columns, options: Options) -> Iterator[str]:
    """What to tell the user before any result."""
    table, used = candidates.table, (candidates.id_column, candidates.score_column)
    if candidates.group_column is None and names.group is None:
        for column in table.frame.columns:
            if (
                plain(column).endswith("id")
                and column not in used
                and table.frame[column].is_duplicated().any()
            ):
                yield f"all rows form one list. If {quoted(column)} parts them, name it with --group."
                break
    if not names.lower_is_better and plain(candidates.score_column).endswith(
        ("rank", "distance", "position")
    ):
        yield f"a higher {quoted(candidates.score_column)} counts as better. If not, add --lower-is-better."
    model = options.continuation
    ends = (
        (model.scores[0], model.scores[-1]) if isinstance(model, ContinuationModel) else options.score_range
    )
    scores = candidates.lists.scores[np.isfinite(candidates.lists.scores)]
    if ends and ((scores < ends[0]) | (scores > ends[1])).sum() > len(scores) / 2:
        scale = "the model's scores" if isinstance(model, ContinuationModel) else "--score-range"
        yield f"most scores lie outside {scale}, and so count as equal. Are the two on one scale?"


def cautions_for_measuring(candidates: Candidates, options: Options) -> Iterator[str]:
    """A ranking that seqdiv wrote may have lost the scores that it was made from."""
    frame = candidates.table.frame
    if "run" in frame.columns and (frame["run"].cast(str) == "seqdiv").all():
        yield "this run's scores only repeat its ranks. To compare it with its input, measure CSV output."
    elif (
        len(matching(candidates.table, ["reach", "gain"])) == 2
        and isinstance(options.continuation, tuple | None)
        and not options.score_range
    ):
        yield "each list is scaled by the scores left in it. To compare with uncut lists, give --score-range."

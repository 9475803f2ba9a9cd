"""`seqdiv rank`."""

import sys
from contextlib import nullcontext

from seqdiv.cli import flags
from seqdiv.cli.inputs import InputFlags
from seqdiv.cli.options import GoalFlags, MethodFlags, ScaleFlags, options_from
from seqdiv.cli.outputs import is_same_file, protect_inputs
from seqdiv.cli.pages import PageFlags
from seqdiv.cli.terminal import progress


def command(
    *,
    goal: GoalFlags,
    output: flags.Output = None,
    form: flags.Format = None,
    escape_formulas: flags.EscapeFormulas = False,
    inputs: InputFlags,
    scale: ScaleFlags,
    page: PageFlags,
    search: MethodFlags,
    threads: flags.Threads = None,
) -> None:
    """Re-rank the lists in a file.

    FILE has a row for each item: an id, a score, categories or an embedding, and a user or query if
    there are several lists. A terminal shows the new order and what it gains. Piped, or with -o, the
    result is the chosen rows in their new order, plus rank, reach and gain.
    """
    from seqdiv.cli.overview import print_overview
    from seqdiv.files.formats.trec import as_run
    from seqdiv.files.writing import output_format, write_table
    from seqdiv.tables.ranking import rank_candidates, ranked_frame, with_numeric_scores

    for_a_person = output is None and form is None and sys.stdout.isatty()
    form = output_format(output, form, escape_formulas=escape_formulas)
    in_place = is_same_file(output, inputs.file)
    protect_inputs([output], [*inputs.paths()[in_place:], *scale.paths(), *page.paths()])
    options = options_from(inputs, goal, scale, search)
    candidates = page.marked(inputs.candidates(options), inputs)

    with progress("Ranking", len(candidates.groups)) as advance:
        ranked = rank_candidates(candidates, options, threads=threads, progress=advance)
    if for_a_person:
        with progress("Measuring the order by score"):
            by_score = options_from(inputs, goal, scale, method="relevance")
            before = rank_candidates(candidates, by_score, threads=threads)
        print_overview(candidates, before, ranked, str(options.for_items(candidates.lists.items).objective))
        return
    if in_place and (len(ranked.rows) < len(candidates.table.frame) or form == "trec"):
        protect_inputs([output], [inputs.file])
    frame = with_numeric_scores(ranked_frame(candidates, ranked), candidates, ranked)
    if form == "trec":
        frame = as_run(frame, candidates.group_column, candidates.id_column)
    with nullcontext() if output is None else progress(f"Writing {output}"):
        write_table(frame, output, form, escape_formulas=escape_formulas)

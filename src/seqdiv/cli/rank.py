"""`seqdiv rank`."""

from contextlib import nullcontext

from seqdiv.cli import flags
from seqdiv.cli.inputs import InputFlags
from seqdiv.cli.option_flags import GoalFlags, MethodFlags, PageFlags, ScaleFlags, options_from
from seqdiv.cli.outputs import chosen_format, is_same_file, protect_inputs
from seqdiv.cli.rule_flags import note_broken, note_empty
from seqdiv.cli.terminal import progress


def command(
    *,
    goal: GoalFlags,
    search: MethodFlags,
    output: flags.Output = None,
    form: flags.Format = None,
    escape_formulas: flags.EscapeFormulas = False,
    inputs: InputFlags,
    scale: ScaleFlags,
    page: PageFlags,
    threads: flags.Threads = None,
) -> None:
    """Re-rank the lists in a file.

    \b
      seqdiv rank hits.csv -k 10
      seqdiv rank scores.parquet --items films.csv -k 10 -o pages.parquet
      seqdiv rank posts.jsonl -k 20 --diversity 0.3 --at-most author=2

    FILE has a row for each item: an id, a score, categories, an embedding or text, and a user or query
    if there are several lists. A terminal shows the new order and what it gains. Piped, or with -o, the
    result is the chosen rows in their new order, plus rank, reach and gain, and under rules, broken.
    """
    from seqdiv.cli.overview import print_overview
    from seqdiv.core.methods import RELEVANCE
    from seqdiv.files.writing import write_table
    from seqdiv.tables.rank_rows import (
        added_columns,
        filled_in,
        frame_to_write,
        rank_candidates,
        run_to_write,
    )

    form = chosen_format(output, form, escape_formulas)
    in_place = is_same_file(output, inputs.file)
    protect_inputs([output], [*inputs.paths()[in_place:], *scale.paths(), *page.paths(), search.model])
    options = options_from(goal, scale, search)
    candidates = page.marked(inputs.candidates(options), inputs)

    with progress("Ranking", len(candidates.groups)) as advance:
        ranked = rank_candidates(candidates, options, threads=threads, progress=advance)
    if form == "table":
        options = filled_in(candidates, options)
        with progress("Measuring the order by score"):
            before = rank_candidates(
                candidates, options._replace(method=RELEVANCE, rules=()), threads=threads
            )
        print_overview(candidates, before, ranked, options.objective or "sum")
        note_broken(goal, ranked.broken)
        note_empty(candidates, ranked, options.k)
        return
    table = candidates.table
    if in_place and (len(ranked.rows) < len(table.frame) or not table.is_whole_file or form == "trec"):
        protect_inputs([output], [inputs.file])
    if form == "trec":
        frame = run_to_write(candidates, ranked)
    else:
        frame = frame_to_write(candidates, ranked, added_columns(ranked))
    note_broken(goal, ranked.broken)
    note_empty(candidates, ranked, options.k)
    with nullcontext() if output is None else progress(f"Writing {output}"):
        write_table(frame, output, form, escape_formulas=escape_formulas, uuids=table.uuids)

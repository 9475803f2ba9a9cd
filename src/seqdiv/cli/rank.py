"""`seqdiv rank`."""

import sys
from contextlib import nullcontext
from typing import Annotated

from typer import Option

from seqdiv.cli import flags
from seqdiv.cli.inputs import load_candidates, load_table
from seqdiv.cli.parsing import parse_continuation, parse_ids, parse_method, parse_pair
from seqdiv.cli.terminal import note, progress
from seqdiv.errors import InputError

Method = Annotated[
    str,
    Option(
        metavar="NAME",
        help="auto, greedy, b3i, b4i, b3i-h, b4i-h, best-tau, matching, exact, mmr, msd, dpp, dum, explore, "
        "random or relevance.",
    ),
]
Diversity = Annotated[float | None, Option(metavar="0..1", help="0 is score order; 1 ignores the scores.")]
Pinned = Annotated[list[str] | None, Option(metavar="IDS", help="Ids that open each list, such as a,b.")]
Seen = Annotated[list[str] | None, Option(metavar="IDS", help="Ids shown before: counted, not returned.")]
SeenFile = Annotated[list[str] | None, Option(metavar="FILE", help="An earlier page; repeat for each.")]
Tau = Annotated[int | None, Option(metavar="N", help="best-tau: how many opening items to search for.")]
Shortlist = Annotated[int | None, Option(metavar="N", help="best-tau: search the greedy order's first N.")]
ListSize = Annotated[int | None, Option(metavar="N", help="explore: the items shown in a round.")]
Steps = Annotated[int | None, Option(metavar="N", help="explore: the expected rounds; 5, 10 or 20.")]
Alpha = Annotated[float | None, Option(metavar="X", help="explore: the copula's parameter.")]
Adaptation = Annotated[str | None, Option(metavar="NAME", help="explore: accepted or lists.")]


def command(
    file: flags.File,
    k: flags.K = None,
    output: flags.Output = None,
    form: flags.Format = None,
    escape_formulas: flags.EscapeFormulas = False,
    items: flags.Items = None,
    embeddings: flags.Embeddings = None,
    encoding: flags.Encoding = None,
    group: flags.Group = None,
    id: flags.Id = None,
    score: flags.Score = None,
    categories: flags.Categories = None,
    embedding: flags.Embedding = None,
    metric: flags.Metric = None,
    lower_is_better: flags.LowerIsBetter = False,
    continuation: flags.Continuation = "full",
    score_range: flags.ScoreRange = None,
    objective: flags.Objective = "sum",
    diversity: Diversity = None,
    pinned: Pinned = None,
    seen: Seen = None,
    seen_file: SeenFile = None,
    method: Method = "auto",
    tau: Tau = None,
    shortlist: Shortlist = None,
    list_size: ListSize = None,
    steps: Steps = None,
    alpha: Alpha = None,
    adaptation: Adaptation = None,
    seed: flags.Seed = 0,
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
    from seqdiv.tables.id_lookup import Ids, check_present, joined
    from seqdiv.tables.ranking import rank_candidates, ranked_frame, table_options, with_numeric_scores

    for_a_person = output is None and form is None and sys.stdout.isatty()
    form = output_format(output, form, escape_formulas=escape_formulas)
    if seen and seen_file:
        raise InputError("Give --seen or --seen-file, not both.")
    model = {
        "k": k,
        "continuation": parse_continuation(continuation),
        "score_range": parse_pair(score_range, "--score-range"),
        "objective": objective,
    }
    chosen_method = parse_method(
        method,
        best_tau={"tau": tau, "shortlist": shortlist},
        explore={"list_size": list_size, "steps": steps, "alpha": alpha, "adaptation": adaptation},
    )
    options = table_options(lower_is_better, **model, method=chosen_method, diversity=diversity, seed=seed)

    candidates = load_candidates(
        file,
        options,
        items=items,
        embeddings=embeddings,
        encoding=encoding,
        group=group,
        id=id,
        score=score,
        categories=categories,
        embedding=embedding,
        metric=metric,
        lower_is_better=lower_is_better,
    )
    pinned_ids = parse_ids(pinned)
    seen_ids: Ids = parse_ids(seen)
    if seen_file:
        pages = [
            load_table(name, expect=[group or "", candidates.id_column], encoding=encoding)
            for name in seen_file
        ]
        for page in pages:
            check_present(candidates, page, "seen")
        seen_ids = joined(pages, candidates)
        if seen_ids.frame.is_empty() and any(len(page.frame) for page in pages):
            note(f"no group of {seen_ids.source} is in {candidates.table.source}, so nothing counts as seen.")
    check_present(candidates, pinned_ids, "pinned")
    check_present(candidates, seen_ids, "seen")

    with progress("Ranking", len(candidates.groups)) as advance:
        ranked = rank_candidates(
            candidates, options, pinned=pinned_ids, seen=seen_ids, threads=threads, progress=advance
        )
    if for_a_person:
        with progress("Measuring the order by score"):
            by_score = table_options(lower_is_better, **model, method="relevance")
            before = rank_candidates(candidates, by_score, pinned=pinned_ids, seen=seen_ids, threads=threads)
        print_overview(candidates, before, ranked, objective)
        return
    frame = with_numeric_scores(ranked_frame(candidates, ranked), candidates, ranked)
    if form == "trec":
        frame = as_run(frame, candidates.group_column, candidates.id_column)
    with nullcontext() if output is None else progress(f"Writing {output}"):
        write_table(frame, output, form, escape_formulas=escape_formulas)

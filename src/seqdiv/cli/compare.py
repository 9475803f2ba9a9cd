"""`seqdiv compare`."""

from pathlib import Path

from seqdiv.cli import flags, studies
from seqdiv.cli.inputs import load_candidates
from seqdiv.cli.parsing import parse_continuation, parse_pair
from seqdiv.errors import InputError


def command(
    file: flags.File,
    k: flags.K = None,
    items: flags.Items = None,
    embeddings: flags.Embeddings = None,
    group: flags.Group = None,
    id: flags.Id = None,
    score: flags.Score = None,
    categories: flags.Categories = None,
    embedding: flags.Embedding = None,
    metric: flags.Metric = None,
    lower_is_better: flags.LowerIsBetter = False,
    encoding: flags.Encoding = None,
    continuation: flags.Continuation = "full",
    score_range: flags.ScoreRange = None,
    objective: flags.Objective = "sum",
    every: studies.Every = 1,
    seed: flags.Seed = 0,
    threads: flags.Threads = None,
    output: studies.Output = None,
    report: studies.Report = None,
) -> None:
    """Run every method on your lists: what each gains in diversity, and what it costs in relevance."""
    from seqdiv.comparison.table_lists import compare_table
    from seqdiv.tables.ranking import table_options

    if output and any(name and Path(name).resolve() == output.resolve() for name in (file, items)):
        raise InputError(f"-o {output} is an input, which the figures would replace. Give another name.")
    effort = studies.plan(output, report, every, threads)
    options = table_options(
        lower_is_better,
        k=k,
        continuation=parse_continuation(continuation),
        score_range=parse_pair(score_range, "--score-range"),
        objective=objective,
        seed=seed,
    )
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
    study = compare_table(candidates, lower_is_better, Path(continuation).name, options, effort)
    studies.present(study, output, report)

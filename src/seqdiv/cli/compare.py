"""`seqdiv compare`."""

from pathlib import Path

from seqdiv.cli import flags, studies
from seqdiv.cli.inputs import InputFlags
from seqdiv.cli.options import GoalFlags, ScaleFlags, options_from
from seqdiv.cli.outputs import protect_inputs


def command(
    inputs: InputFlags,
    goal: GoalFlags,
    scale: ScaleFlags,
    every: studies.Every = 1,
    seed: flags.Seed = 0,
    threads: flags.Threads = None,
    output: studies.Output = None,
    report: studies.Report = None,
) -> None:
    """Run every method on your lists: what each gains in diversity, and what it costs in relevance."""
    from seqdiv.comparison.table_lists import compare_table

    protect_inputs([output, report], [*inputs.paths(), *scale.paths()])
    effort = studies.plan(output, report, every, threads)
    options = options_from(inputs, goal, scale, seed=seed)
    name = Path(scale.continuation or "full").name
    study = compare_table(inputs.candidates(options), inputs.lower_is_better, name, options, effort)
    studies.present(study, output, report)

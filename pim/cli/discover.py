"""`pim discover`: mine a model, align the log with it, and print or write the result."""

from collections.abc import Sequence
from pathlib import Path

import click

from pim.cli.log_options import log_options, warn_of_many_activities
from pim.cli.progress import late_progress
from pim.cli.results import prepare, report, result_options
from pim.compiling import Stage
from pim.conformance.result import align
from pim.discovery.miner import DEFAULT_PERCENTILE, check_sliders, discover
from pim.log.event_log import EventLog
from pim.refinement import refine as refine_model
from pim.refinement.must_fit import most_frequent_traces


@click.command("discover")
@log_options
@click.option(
    "--percentile",
    type=float,
    default=DEFAULT_PERCENTILE,
    show_default=True,
    metavar="F",
    help="Keep the most frequent edges, up to this share of all their counts.",
)
@click.option("--top-k", type=int, metavar="K", help="Use only the K most frequent activities.  [default: all]")
@click.option("--refine", is_flag=True, help="Search for a model that makes no false statement.")
@click.option(
    "--must-fit",
    type=float,
    metavar="P",
    help="Refine so that the most frequent variants, up to P% of the cases, fit. It wins over --top-k.",
)
@result_options
def command(
    log: EventLog,
    percentile: float,
    top_k: int | None,
    refine: bool,
    must_fit: float | None,
    approximate: bool,
    outputs: Sequence[Path],
    as_json: bool,
) -> None:
    """Discover a model, and measure how well it and the log agree."""
    check_sliders(percentile, top_k)
    required = most_frequent_traces(log.variants, must_fit or 0)
    refine = refine or must_fit is not None
    may_be_slow = warn_of_many_activities(log, top_k)
    prepare(Stage.REFINEMENT if refine else Stage.OVERLAY)
    if refine:
        with late_progress("Refining", also_redirected=may_be_slow) as progress:
            refinement = refine_model(log.variants, percentile, top_k, progress, required=required)
        for change in refinement.changes:
            click.echo(f"refined: {change}", err=True)
        tree = refinement.tree
    else:
        with late_progress("Mining", also_redirected=may_be_slow) as progress:
            tree = discover(log.variants, percentile, top_k, progress).tree
    settings = {"Percentile": f"{percentile:g}", "Top k": top_k or "all", "Refined": "yes" if refine else "no"}
    if must_fit is not None:
        settings["Must fit"] = f"{must_fit:g}% of the cases"
    report(log, align(log.variants, tree, approximate), settings, outputs, as_json)

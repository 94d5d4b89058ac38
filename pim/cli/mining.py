"""How a model is found, as flags, for the commands that mine one."""

import functools
from dataclasses import dataclass, fields
from typing import Any

import click

from pim.cli.log_options import Command, warn_of_many_activities
from pim.cli.progress import late_progress
from pim.cli.results import prepare
from pim.compiling import Stage
from pim.discovery.miner import DEFAULT_PERCENTILE, check_sliders, discover
from pim.log.event_log import EventLog
from pim.model.tree import ProcessTree
from pim.refinement import refine as refine_model
from pim.refinement.must_fit import most_frequent_traces

_PARAMETERS = (
    click.option(
        "--percentile",
        type=float,
        default=DEFAULT_PERCENTILE,
        show_default=True,
        metavar="F",
        help="Keep the most frequent edges, up to this share of all their counts.",
    ),
    click.option("--top-k", type=int, metavar="K", help="Use only the K most frequent activities.  [default: all]"),
    click.option("--refine", is_flag=True, help="Search for a model that makes no false statement."),
    click.option(
        "--must-fit",
        type=float,
        metavar="P",
        help="Refine so that the most frequent variants, up to P% of the cases, fit. It wins over --top-k.",
    ),
)


@dataclass(frozen=True)
class Mining:
    percentile: float
    top_k: int | None
    refine: bool
    must_fit: float | None

    @property
    def refines(self) -> bool:
        return self.refine or self.must_fit is not None

    def tree(self, log: EventLog) -> ProcessTree:
        """With its progress and warnings on standard error."""
        check_sliders(self.percentile, self.top_k)
        required = most_frequent_traces(log.variants, self.must_fit or 0)
        may_be_slow = warn_of_many_activities(log, self.top_k)
        prepare(Stage.REFINEMENT if self.refines else Stage.OVERLAY)
        if not self.refines:
            with late_progress("Mining", also_redirected=may_be_slow) as progress:
                return discover(log.variants, self.percentile, self.top_k, progress).tree
        with late_progress("Refining", also_redirected=may_be_slow) as progress:
            refinement = refine_model(log.variants, self.percentile, self.top_k, progress, required=required)
        for change in refinement.changes:
            click.echo(f"refined: {change}", err=True)
        return refinement.tree

    def described(self) -> dict[str, object]:
        """For a report."""
        settings: dict[str, object] = {
            "Percentile": f"{self.percentile:g}",
            "Top k": self.top_k or "all",
            "Refined": "yes" if self.refines else "no",
        }
        if self.must_fit is not None:
            settings["Must fit"] = f"{self.must_fit:g}% of the cases"
        return settings


def mining_options(command: Command) -> Command:
    """Calls the command with `mining`."""

    @functools.wraps(command)
    def run(**given: Any) -> Any:
        mining = Mining(**{item.name: given.pop(item.name) for item in fields(Mining)})
        return command(mining=mining, **given)

    decorated: Command = run
    for parameter in reversed(_PARAMETERS):
        decorated = parameter(decorated)
    return decorated

"""How a model is found, as flags, for the commands that mine one."""

import functools
from dataclasses import dataclass, replace
from typing import Any

import click

from pim.base.wording import one_line
from pim.cli.log_options import SAVED_STEERING, Command, warn_of_many_activities
from pim.cli.progress import late_progress
from pim.cli.results import prepare
from pim.compiling import Stage
from pim.conformance.result import Conformance, align
from pim.discovery.miner import DEFAULT_PERCENTILE, check_sliders, discover
from pim.editing.notices import lapsed, overruled
from pim.editing.steering import Steering
from pim.log.event_log import EventLog
from pim.model.tree import ProcessTree
from pim.refinement import refine as refine_model
from pim.session.results import Mined, steered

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
    refines: bool
    steering: Steering

    def aligned(self, log: EventLog, approximate: bool) -> Conformance:
        """The log aligned with its model. Progress, warnings and what no longer applies go to standard error."""
        steering, mined = self.steering, Mined(self._mined(log), self.percentile, self.top_k, self.refines)
        with late_progress("Placing the locked blocks") as progress:
            tree = steered(log.variants, mined, steering, progress)
        result = align(log.variants, tree, approximate)
        for change in steering.changes if steering.has_edits else ():
            click.echo(f"by hand: {one_line(change)}.", err=True)
        for notice in (*overruled(steering, result, self.top_k), *lapsed(steering, result)):
            click.echo(f"note: {notice}", err=True)
        return result

    def _mined(self, log: EventLog) -> ProcessTree:
        check_sliders(self.percentile, self.top_k)
        may_be_slow = warn_of_many_activities(log, self.top_k)
        prepare(Stage.REFINEMENT if self.refines else Stage.OVERLAY)
        if not self.refines:
            with late_progress("Mining", also_redirected=may_be_slow) as progress:
                return discover(log.variants, self.percentile, self.top_k, progress).tree
        required = self.steering.requirement.traces_in(log.variants)
        with late_progress("Refining", also_redirected=may_be_slow) as progress:
            refinement = refine_model(log.variants, self.percentile, self.top_k, progress, required=required)
        for change in refinement.changes:
            click.echo(f"refined: {change}", err=True)
        return refinement.tree

    def described(self) -> dict[str, object]:
        """For a report."""
        return {
            "Percentile": f"{self.percentile:g}",
            "Top k": self.top_k or "all",
            "Refined": "yes" if self.refines else "no",
            **self.steering.summary,
        }


def mining_options(command: Command) -> Command:
    """Calls the command with `mining`."""

    @functools.wraps(command)
    def run(percentile: float, top_k: int | None, refine: bool, must_fit: float | None, **given: Any) -> Any:
        steering = click.get_current_context().meta[SAVED_STEERING]
        if must_fit is not None:
            steering = replace(steering, must_fit=must_fit)
        refines = refine or must_fit is not None or bool(steering.requirement)
        return command(mining=Mining(percentile, top_k, refines, steering), **given)

    decorated: Command = run
    for parameter in reversed(_PARAMETERS):
        decorated = parameter(decorated)
    return decorated

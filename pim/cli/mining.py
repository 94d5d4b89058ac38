"""How a model is found, as flags, for the commands that mine one."""

import functools
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import click

from pim.base.wording import counted, one_line, quoted
from pim.cli.log_options import SAVED_STEERING, Command, warn_of_many_activities
from pim.cli.progress import late_progress
from pim.conformance.result import Conformance, align
from pim.discovery.miner import DEFAULT_PERCENTILE, check_sliders, discover
from pim.editing.locks import steer, steer_family
from pim.editing.notices import lapsed, overruled
from pim.editing.steering import UNSTEERED, Steering
from pim.log.event_log import EventLog
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.refinement import Chosen, choose_model, search_family
from pim.refinement.family import Family
from pim.refinement.must_fit import Trace

refine_option = click.option(
    "--refine/--no-refine",
    default=None,
    help="Search for a model that makes no false statement, or keep PIM as published.  "
    "[default: refine if PIM's own model makes one]",
)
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
    refine_option,
    click.option(
        "--must-fit",
        type=float,
        metavar="P",
        help="Refine so that the most frequent variants, up to P% of the cases, fit. It wins over --top-k.",
    ),
)


class Mined(NamedTuple):
    result: Conformance
    is_refined: bool
    settings: dict[str, object]  # as a report lists them


@dataclass(frozen=True)
class Mining:
    percentile: float
    top_k: int | None
    refine: bool | None  # None refines only if PIM's own model makes a false statement
    steering: Steering = UNSTEERED

    def aligned(self, log: EventLog, approximate: bool) -> Mined:
        """Mine the model and align the log with it. Progress, warnings and notes go to standard error."""
        check_sliders(self.percentile, self.top_k)
        steering, chosen = self.steering, self.chosen(log.variants, warn_of_many_activities(log, self.top_k))
        for sentence in chosen.changes:
            click.echo(f"refined: {sentence}", err=True)
        if family := chosen.family:
            for activity in sorted(family.shown(self.top_k).intersection(family.left_out)):
                click.echo(f"left out: {quoted(activity)}. {family.left_out[activity].explanation}", err=True)
        result = align(log.variants, self._steered(log.variants, chosen), approximate)
        for change in steering.changes if steering.has_edits else ():
            click.echo(f"by hand: {one_line(change)}.", err=True)
        for notice in (*overruled(steering, result, self.top_k), *lapsed(steering, result)):
            click.echo(f"note: {notice}", err=True)
        settings: dict[str, object] = {
            "Percentile": f"{self.percentile:g}",
            "Top k": self.top_k or "all",
            "Refined": "yes" if chosen.family else "no",
        }
        return Mined(result, chosen.family is not None, {**settings, **steering.summary})

    def chosen(self, variants: Variants, may_be_slow: bool) -> Chosen:
        """Return the model before any edit by hand, and say so if a false statement made it the refined one."""
        with late_progress("Mining", also_redirected=may_be_slow) as progress:
            plain = discover(variants, self.percentile, self.top_k, progress).tree

        def search() -> Family:
            with late_progress("Refining", also_redirected=may_be_slow) as progress:
                return search_family(variants, progress, self.steering.requirement.traces_in(variants))

        chosen = choose_model(variants, plain, self.percentile, self.top_k, self.refine, search)
        if chosen.reasons:
            click.echo(
                f"note: PIM's own model makes {counted(len(chosen.reasons), 'false statement')} about this log, so "
                "it is refined. --no-refine gives PIM as published.",
                err=True,
            )
        return chosen

    def _steered(self, variants: Variants, chosen: Chosen) -> ProcessTree:
        with late_progress("Placing the locked blocks") as progress:

            def search(log: Variants, required: Collection[Trace]) -> Family:
                return search_family(log, progress, required)

            def mine(log: Variants, _required: Collection[Trace]) -> ProcessTree:
                return discover(log, self.percentile, None, progress).tree

            if chosen.family:
                return steer_family(chosen.family, self.steering, self.percentile, self.top_k, search)
            return steer(chosen.tree, self.steering, variants, self.top_k, mine)


def mining_options(command: Command) -> Command:
    """Add the flags for mining, and call the command with them as one argument, `mining`."""

    @functools.wraps(command)
    def run(percentile: float, top_k: int | None, refine: bool | None, must_fit: float | None, **given: Any) -> Any:
        steering = click.get_current_context().meta[SAVED_STEERING]
        if must_fit is not None:
            steering = replace(steering, must_fit=must_fit)
        refine = True if must_fit is not None or steering.requirement else refine
        return command(mining=Mining(percentile, top_k, refine, steering), **given)

    decorated: Command = run
    for parameter in reversed(_PARAMETERS):
        decorated = parameter(decorated)
    return decorated

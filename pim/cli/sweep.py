"""`pim sweep`: the trade-off between accuracy and size, over many positions of the sliders."""

import json
import sys

import click

from pim.base.errors import InputError
from pim.base.wording import score, share
from pim.cli import reshapings
from pim.cli.log_options import log_options, warn_of_many_activities
from pim.cli.mining import Mining, refine_option
from pim.discovery.miner import DEFAULT_PERCENTILE
from pim.evaluation.front import best_within, knee, pareto_front, why_no_suggestion
from pim.evaluation.sweep import Point, Sweep
from pim.log.event_log import EventLog


@click.command("sweep")
@log_options
@click.option("--max-size", type=int, metavar="N", help="Recommend the best model of at most N nodes, not the knee.")
@click.option("--max-top-k", type=click.IntRange(1), metavar="K", help="Try no larger top k.  [default: all]")
@refine_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object, with every model.")
def command(log: EventLog, max_size: int | None, max_top_k: int | None, refine: bool | None, as_json: bool) -> None:
    """Try many percentiles and top-k values, show the Pareto front of F-score against size, and recommend a setting."""
    may_be_slow = warn_of_many_activities(log, max_top_k, "--max-top-k")
    family = Mining(DEFAULT_PERCENTILE, max_top_k, refine).chosen(log.variants, may_be_slow).family
    sweep = Sweep(log.variants, max_top_k, model_at=family.at if family else None)
    with click.progressbar(
        length=len(sweep.settings), label="Sweeping", file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        points = sweep.run(lambda _: bar.update(1))
    front = pareto_front(points)
    recommended = knee(points) if max_size is None else best_within(points, max_size)
    if recommended is None and max_size is not None:
        raise InputError(why_no_suggestion(points, max_size))

    outcomes = reshapings.search(log.variants, max_top_k, refine is not False, family)

    def entry(point: Point) -> dict[str, object]:
        return point.to_dict() | {"pareto": any(point is other for other in front)}

    if as_json:
        ordered = sorted(points, key=lambda point: (point.size, -point.accuracy.f_score))
        found = {"points": [entry(point) for point in ordered], "recommended": recommended and entry(recommended)}
        click.echo(
            json.dumps(found | {"refined": family is not None, "reshapings": [each.to_dict() for each in outcomes]})
        )
        return
    reshapings.show(outcomes, max_top_k, refine is not False)
    click.echo(f"Settings tried: {len(sweep.settings):,}. Different models: {len(points):,}. On the Pareto front:")
    click.echo("  Percentile  Top k  Size   CFC  Fitness  Precision  F-score  Events covered  False statements")
    for point in sorted(
        {*front, recommended or front[0]}, key=lambda point: (point.size, point.percentile, point.top_k)
    ):
        measured = point.accuracy
        click.echo(
            f"{'*' if point is recommended else ' '} {point.percentile:10g} {point.top_k:6} {point.size:5} "
            f"{point.cfc:5} {score(measured.fitness):>8} {score(measured.precision):>10} "
            f"{score(measured.f_score):>8} {share(measured.event_coverage):>15} {point.false_statements:17,}"
        )
    if recommended is None:
        click.echo(why_no_suggestion(points, max_size))
        return
    flags = f"--percentile {recommended.percentile:g} --top-k {recommended.top_k}"
    click.echo(f"* Recommended: {flags}{' --refine' if family else ''}")

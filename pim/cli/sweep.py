"""`pim sweep`: the trade-off between accuracy and size, over many positions of the sliders."""

import json
import sys

import click

from pim.base.errors import InputError
from pim.base.wording import score, share
from pim.cli.log_options import log_options, warn_of_many_activities
from pim.evaluation.front import best_within, knee, pareto_front
from pim.evaluation.sweep import Point, Sweep
from pim.log.event_log import EventLog


@click.command("sweep")
@log_options
@click.option("--max-size", type=int, metavar="N", help="Recommend the best model of at most N nodes, not the knee.")
@click.option("--max-top-k", type=click.IntRange(1), metavar="K", help="Try no larger top k.  [default: all]")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object, with every model.")
def command(log: EventLog, max_size: int | None, max_top_k: int | None, as_json: bool) -> None:
    """Try many percentiles and top-k values, show the Pareto front of F-score against size, and recommend a setting."""
    warn_of_many_activities(log, max_top_k, "--max-top-k")
    sweep = Sweep(log.variants, max_top_k)
    with click.progressbar(
        length=len(sweep.settings), label="Sweeping", file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        points = sweep.run(lambda _: bar.update(1))
    front = pareto_front(points)
    recommended = knee(points) if max_size is None else best_within(points, max_size)
    if recommended is None:
        raise InputError(f"No setting gives a model of at most {max_size} nodes; the smallest has {front[0].size}.")

    def entry(point: Point) -> dict[str, object]:
        return point.to_dict() | {"pareto": any(point is other for other in front)}

    if as_json:
        ordered = sorted(points, key=lambda point: (point.size, -point.accuracy.f_score))
        click.echo(json.dumps({"points": [entry(point) for point in ordered], "recommended": entry(recommended)}))
        return
    click.echo(f"Settings tried: {len(sweep.settings):,}. Different models: {len(points):,}. On the Pareto front:")
    click.echo("  Percentile  Top k  Size   CFC  Fitness  Precision  F-score  Events covered")
    for point in front:
        found = point.accuracy
        click.echo(
            f"{'*' if point is recommended else ' '} {point.percentile:10g} {point.top_k:6} {point.size:5} "
            f"{point.cfc:5} {score(found.fitness):>8} {score(found.precision):>10} {score(found.f_score):>8} "
            f"{share(found.event_coverage):>15}"
        )
    click.echo(f"* Recommended: --percentile {recommended.percentile:g} --top-k {recommended.top_k}")

"""`pim compare`: PIM beside other miners and the user's own models."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from pim.base.errors import InputError
from pim.base.wording import score
from pim.cli.log_options import log_options, warn_of_many_activities
from pim.compiling import warm_up
from pim.discovery.miner import DEFAULT_PERCENTILE, check_sliders
from pim.evaluation.comparison import MINERS, Comparison, Miner, Origin, OwnModel, Row
from pim.evaluation.rivals import RIVALS, TIME_LIMIT, check_parameter
from pim.log.event_log import EventLog
from pim.model.files import open_model

# JSON key: heading and format.
COLUMNS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "false_statements": ("False", lambda statements: str(len(statements))),
    "fitness": ("Fitness", score),
    "precision": ("Precision", score),
    "f_score": ("F-score", score),
    "generalization": ("Generalization", score),
    "size": ("Size", str),
    "cfc": ("CFC", str),
    "structured": ("Structured", str),
    "sound": ("Sound", str),
    "seconds": ("Seconds", "{:.2f}".format),
}
CHOICES = {key.replace("_", "-"): key for key in MINERS}


def _number(flag: str, default: float, text: str) -> Callable[[Any], Any]:
    return click.option(flag, type=float, default=default, show_default=True, metavar="X", help=text)


@click.command("compare")
@log_options
@click.option(
    "--miner", "miners", type=click.Choice(list(CHOICES)), multiple=True, help="Run only this one. Repeatable."
)
@click.option(
    "--model", "models", metavar="FILE", type=Path, multiple=True, help="Add a PTML, BPMN or PNML. Repeatable."
)
@_number("--percentile", DEFAULT_PERCENTILE, "For PIM, PIM30 and refined PIM.")
@click.option("--top-k", type=int, metavar="K", help="For PIM and refined PIM.  [default: all activities]")
@_number("--noise", RIVALS["imf"].default, "IMf's noise threshold, from 0 to 1.")
@_number("--eta", RIVALS["split_miner"].default, "Split Miner's filter, from 0 to 1.")
@_number("--time-limit", TIME_LIMIT, "Seconds that IMf or Split Miner may take for one model.")
@click.option("--no-generalization", is_flag=True, help="Skip it, which saves three more runs of each miner.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(
    log: EventLog,
    miners: tuple[str, ...],
    models: tuple[Path, ...],
    no_generalization: bool,
    as_json: bool,
    **settings: Any,
) -> None:
    """Measure PIM, PIM30, refined PIM, pm4py's Split Miner and IMf, and your own models on one log."""
    keys = [key for name, key in CHOICES.items() if name in miners or not miners]
    origins: list[Origin] = [
        *_miners(keys, **settings),
        *(OwnModel(path.name, *open_model(path).behaviour(log.variants.activities)) for path in models),
    ]
    warn_of_many_activities(log, settings["top_k"])
    # Or PIM's time would include that of loading its code.
    warm_up()
    comparison, said = Comparison(log.variants, origins), set()

    def report(_: float) -> None:
        if comparison.activity not in said:
            said.add(comparison.activity)
            click.echo(f"{comparison.activity}…", err=True)

    rows = comparison.run(report, generalize=not no_generalization)
    click.echo(json.dumps({"models": [row.to_dict() for row in rows]}) if as_json else _table(rows))


def _miners(
    keys: list[str], percentile: float, top_k: int | None, noise: float, eta: float, time_limit: float
) -> list[Miner]:
    check_sliders(percentile, top_k)
    check_parameter("imf", noise)
    check_parameter("split_miner", eta)
    if not time_limit > 0:
        raise InputError(f"The time limit must be a number of seconds above 0, not {time_limit:g}.")
    parameters = {"imf": noise, "split_miner": eta}
    return [
        replace(
            miner, parameter=parameters.get(miner.key, percentile), top_k=miner.top_k or top_k, time_limit=time_limit
        )
        for miner in map(Miner.default, keys)
    ]


def _table(rows: list[Row]) -> str:
    lines = [["Model", *(heading for heading, _ in COLUMNS.values())]]
    for row in rows:
        values = row.to_dict()
        lines.append([row.origin.title, *(_cell(values.get(key), form) for key, (_, form) in COLUMNS.items())])
    first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
    table = ["  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in lines]
    notes = [f"{row.origin.title}: {note}" for row in rows for note in (row.error, *row.notes) if note]
    return "\n".join(table + notes)


def _cell(value: object, form: Callable[[Any], str]) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "-" if value is None else form(value)

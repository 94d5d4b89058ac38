"""`pim check`: align a log with the user's own model, and print or write the result."""

from collections.abc import Sequence
from pathlib import Path

import click

from pim.base.errors import InputError
from pim.cli.log_options import log_options
from pim.cli.results import report, result_options
from pim.conformance.result import align
from pim.export.formats import format_for
from pim.log.event_log import EventLog
from pim.model.files import ModelFile, open_model


def _open(_context: click.Context, _parameter: click.Parameter, path: Path) -> tuple[Path, ModelFile]:
    """The model is opened first: a refusal should not wait for a large log."""
    return path, open_model(path)


@click.command("check")
@log_options
@click.argument("model", type=Path, callback=_open)
@click.option("--pool", metavar="NAME", help="Pool of a BPMN model.  [default: the one that matches the log best]")
@result_options
def command(
    log: EventLog,
    model: tuple[Path, ModelFile],
    pool: str | None,
    approximate: bool,
    outputs: Sequence[Path],
    as_json: bool,
) -> None:
    """Measure how well a log and your own model agree. MODEL is a BPMN, PNML or PTML file."""
    path, file = model
    reading = file.for_log(log.variants.activities, pool)
    _tell(reading.notes)
    for output in outputs:
        if obstacle := format_for(output).obstacle(reading.model):
            raise InputError(f"Cannot write {output}: {obstacle}.")
    result = align(log.variants, reading.model, approximate)
    _tell(result.notes)
    report(
        log,
        result,
        {"Model": path.name, "Notes on it": " ".join(reading.notes + result.notes) or "none"},
        outputs,
        as_json,
    )


def _tell(notes: Sequence[str]) -> None:
    for note in notes:
        click.echo(f"note: {note}", err=True)

"""`pim check`: align a log with the user's own model, and print or write the result."""

from collections.abc import Sequence
from pathlib import Path

import click

from pim.base.errors import InputError
from pim.cli.log_options import log_options
from pim.cli.results import prepare, report, result_options
from pim.conformance.result import align
from pim.log.event_log import EventLog
from pim.model.files import read_tree
from pim.model.labels import match_labels
from pim.model.tree import ProcessTree


def _read(_context: click.Context, _parameter: click.Parameter, path: Path) -> tuple[Path, ProcessTree]:
    """The model is read first: a refusal should not wait for a large log."""
    return path, read_tree(path)


@click.command("check")
@log_options
@click.argument("model", type=Path, callback=_read)
@result_options
def command(
    log: EventLog, model: tuple[Path, ProcessTree], approximate: bool, outputs: Sequence[Path], as_json: bool
) -> None:
    """Measure how well a log and your own model agree.

    MODEL is a PTML, BPMN or PNML file that is block-structured, with XOR and AND, and has each activity once.
    `pim compare --model` scores other models.
    """
    path, drawn = model
    if any(output.exists() and output.samefile(path) for output in outputs):
        raise InputError(f"Writing {path} would replace the model that is being checked; choose another name.")
    tree, notes = match_labels(drawn, log.variants.activities)
    for note in notes:
        click.echo(f"note: {note}", err=True)
    prepare()
    report(log, align(log.variants, tree, approximate), {"Model": path.name}, outputs, as_json)

"""`pim discover`: mine a model, align the log with it, and print or write the result."""

from collections.abc import Sequence
from pathlib import Path

import click

from pim.cli.log_options import log_options
from pim.cli.mining import Mining, mining_options
from pim.cli.results import report, result_options
from pim.log.event_log import EventLog


@click.command("discover")
@log_options
@mining_options
@result_options
def command(log: EventLog, mining: Mining, approximate: bool, outputs: Sequence[Path], as_json: bool) -> None:
    """Discover a model, and measure how well it and the log agree."""
    mined = mining.aligned(log, approximate)
    report(log, mined.result, mined.settings, outputs, as_json, mining.steering, mined.is_refined)

"""The LOG argument, the reading flags and --settings, for every command that reads a log."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from pim.cli.progress import late_progress
from pim.log.reading.options import DATE_ORDERS, LIFECYCLE_MODES, ROW_KINDS, TIE_ORDERS, ReadOptions

if TYPE_CHECKING:  # `pim --help` loads this module, so what needs NumPy is imported where it is used
    from pim.log.event_log import EventLog
    from pim.log.filters import Filter
    from pim.session.settings import Settings

Command = Callable[..., Any]
SAVED_STEERING, SAVED_RULES = "pim.steering", "pim.rules"  # These are keys of the click context's `meta`.


def _columns(flag: str, text: str) -> Callable[[Command], Command]:
    return click.option(flag, metavar="COLUMN", multiple=True, help=text)


_PARAMETERS = (
    _columns("--case", "Column of the case id. Repeat it to combine columns."),
    _columns("--activity", "Column of the activity, or an XES classifier. Repeat it to combine columns."),
    _columns("--timestamp", "Column of the completion time. Repeat it for a date and a time; '' keeps file order."),
    _columns("--start-timestamp", "Column of the start time; '' for none."),
    _columns("--transition", "Column that says start or complete; '' for none."),
    _columns("--resource", "Column of the resource; '' for none."),
    _columns("--order", "Column that orders events at the same time; '' for none."),
    click.option(
        "--ties",
        type=click.Choice(TIE_ORDERS),
        help="Take events that nothing else orders as the file lists them, or the other way round.",
    ),
    click.option("--accept-guesses", is_flag=True, help="Take the proposed columns where there would be a question."),
    click.option(
        "--rows",
        type=click.Choice(ROW_KINDS),
        help="What a row is: an event, a case with a date for each step, or a trace of activities.",
    ),
    click.option("--object-type", metavar="NAME", help="Objects that are the cases, in an object-centric table."),
    click.option(
        "--lifecycle",
        type=click.Choice(LIFECYCLE_MODES),
        help="Merge each start with its complete, ignore transitions, or split activities by them.  [default: auto]",
    ),
    *(
        click.option(f"--{order}", "date_order", flag_value=order, help=f"Read 01/02/03 as {example}.")
        for order, example in zip(DATE_ORDERS, ("1 February 2003", "2 January 2003", "3 February 2001"), strict=True)
    ),
    click.option("--time-format", metavar="PATTERN", help="Spelling of the times, such as '%d.%m.%Y %H:%M'."),
    click.option("--timezone", metavar="NAME", help="Zone of times that state none, such as Asia/Tokyo, or a column."),
    click.option("--skip-bad-times", is_flag=True, help="Leave out rows whose time cannot be read, however many."),
    click.option("--encoding", metavar="NAME", help="Text encoding, such as cp1250."),
    click.option("--separator", metavar="CHARACTER", help="What separates the columns of a text file, or 'tab'."),
    click.option("--sheet", metavar="NAME", help="Sheet of a workbook."),
    click.option("--member", metavar="NAME", help="File in a zip archive."),
    click.option("--hide", metavar="NAME", multiple=True, help="Leave an activity's events out. Repeatable."),
    click.option("--split", metavar="NAME", multiple=True, help="Split an activity by where it occurs. Repeatable."),
    click.option(
        "--settings",
        metavar="FILE",
        type=click.Path(path_type=Path),
        help="Mapping, filters, sliders and changes by hand, saved in the app. Flags win over it.",
    ),
)


@dataclass(frozen=True)
class LogSettings:
    """The part of `Settings` that a command needs if it does not mine. Loading the rest takes a second."""

    reading: ReadOptions = field(default_factory=ReadOptions)
    filters: tuple[Filter, ...] = ()


def settings_options(command: Command, mines: bool = True) -> Command:
    """Call the command with `settings`: the saved settings, overridden by the reading flags.

    Where the command has --percentile, --top-k, --refine or --approximate, the saved values are their defaults.
    """

    @functools.wraps(command)
    def run(settings: Path | None, hide: tuple[str, ...], split: tuple[str, ...], **given: Any) -> Any:
        from pim.log.reshaping import Reshaping

        source_of = click.get_current_context().get_parameter_source
        typed = {name for name in given if source_of(name) is ParameterSource.COMMANDLINE}
        flags = {item.name: given.pop(item.name) for item in fields(ReadOptions)}
        saved: Any = LogSettings()
        if settings or mines:
            from pim.session.settings import Settings, load_settings

            saved = load_settings(settings) if settings else Settings()
            click.get_current_context().meta[SAVED_STEERING] = saved.steering
        if settings:
            given |= {name: value for name, value in asdict(saved.sliders).items() if name in given.keys() - typed}
        reading = replace(saved.reading, **{name: flags[name] for name in flags.keys() & typed})
        filters = *saved.filters, *Reshaping(hide, split).filters
        return command(settings=replace(saved, reading=reading, filters=filters), **given)

    decorated: Command = run
    for parameter in reversed(_PARAMETERS):
        decorated = parameter(decorated)
    return decorated


def source_options(command: Command, mines: bool = True) -> Command:
    """Add `settings_options`, and the argument LOG as `path`."""
    return click.argument("path", metavar="LOG", type=click.Path(path_type=Path))(settings_options(command, mines))


def log_options(command: Command, mines: bool = True) -> Command:
    """Add `source_options`, and call the command with the `log` that `open_log` gives."""

    @functools.wraps(command)
    def run(path: Path, settings: Settings, **given: Any) -> Any:
        return command(log=open_log(path, settings), **given)

    return source_options(run, mines)


def open_log(path: Path, settings: Settings | LogSettings, variants_suffice: bool = False) -> EventLog:
    """Read and filter a log, and print its notes on standard error."""
    from pim.log.reading.reader import read

    with late_progress(f"Reading {path.name}") as progress:
        log = read(path, settings.reading, progress=progress, variants_suffice=variants_suffice)
    return announced(log, settings)


def announced(log: EventLog, settings: Settings | LogSettings) -> EventLog:
    """Filter a log, and print its notes on standard error."""
    click.get_current_context().meta[SAVED_RULES] = settings, log
    log = _filtered(log, settings)
    for note in log.notes:
        click.echo(f"note: {note}", err=True)
    return log


def warn_of_many_activities(log: EventLog, top_k: int | None, flag: str = "--top-k") -> bool:
    """Return whether mining may be slow. Past the limit it is refused."""
    from pim.discovery.many_activities import check_activities

    if warning := check_activities(log, top_k, flag, "--activity"):
        click.echo(f"warning: {warning}", err=True)
    return warning is not None


def _filtered(log: EventLog, settings: Settings | LogSettings) -> EventLog:
    from pim.log.filters import apply_filters

    if not settings.filters:
        return log
    kept = apply_filters(log, settings.filters)
    steps = "; ".join(step.describe() for step in settings.filters)
    note = f"The filters keep {kept.variants.case_count:,} of {log.variants.case_count:,} cases: {steps}."
    return replace(kept, notes=(*kept.notes, note))

"""`pim cohorts`: two groups of cases on one model, and the differences that chance does not explain."""

import json
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from pathlib import Path

import click

from pim.base.errors import InputError
from pim.base.files import write_atomically
from pim.base.wording import one_line
from pim.cli.log_options import open_log, source_options
from pim.cli.mining import Mined, Mining, mining_options
from pim.cli.results import approximate_option, json_option, note_approximation, output_option
from pim.explanation.cohorts.comparison import Aspect, Comparison
from pim.explanation.cohorts.groups import LETTERS, of_logs
from pim.explanation.cohorts.sentences import ASSOCIATION, BY_VALUE, NONE_FOUND
from pim.explanation.cohorts.splits import ByDate, ByDeviation, ByDuration, Split
from pim.explanation.cohorts.typed_splits import activity_split, typed_split
from pim.export.cohorts import GROUPS_FORMATS, GroupsSubject, as_dict, groups_format_for
from pim.export.images import glyph_warnings
from pim.log.event_log import EventLog
from pim.session.settings import Settings

LISTED = 10


@click.command("cohorts")
@source_options
@click.option("--by", metavar="COLUMN=VALUE", help="Group A has this value. COLUMN>NUMBER splits by an amount.")
@click.option("--against", metavar="VALUE", help="Group B has this value of the column.  [default: all other cases]")
@click.option("--before", type=click.DateTime(["%Y-%m-%d"]), metavar="DATE", help="Group A starts before this day.")
@click.option("--longer-than", type=click.FloatRange(0, 1e6), metavar="DAYS", help="Group A takes longer than this.")
@click.option("--having", metavar="ACTIVITY", help="Group A has this activity.")
@click.option("--deviating", is_flag=True, help="Group A deviates from the model.")
@click.option("--against-log", type=Path, metavar="FILE", help="Group B is this log, read and filtered like LOG.")
@mining_options
@approximate_option
@output_option(GROUPS_FORMATS, groups_format_for)
@json_option
def command(
    path: Path,
    settings: Settings,
    by: str | None,
    against: str | None,
    before: datetime | None,
    longer_than: float | None,
    having: str | None,
    deviating: bool,
    against_log: Path | None,
    mining: Mining,
    approximate: bool,
    outputs: Sequence[Path],
    as_json: bool,
) -> None:
    """Compare two groups of cases on one model, mined from both."""
    if sum(given is not None for given in (by, before, longer_than, having, deviating or None, against_log)) != 1:
        raise InputError("Give one of --by, --before, --longer-than, --having, --deviating and --against-log.")
    if against is not None and by is None:
        raise InputError("--against names a value of the column in --by. For a second log, use --against-log.")

    @cache
    def aligned(log: EventLog) -> Mined:
        return mining.aligned(log, approximate)

    log = open_log(path, settings)
    if against_log:
        groups = of_logs(log, open_log(against_log, settings))
    else:
        split = _split(log, by, against, before, longer_than, having)
        groups = split.groups(log, lambda: aligned(log).result).without_others()
    mined = aligned(groups.log)
    comparison = Comparison(groups, mined.result)
    note_approximation(comparison.result)
    for note in groups.notes:
        click.echo(f"note: {note}", err=True)
    _write(GroupsSubject(comparison, comparison.shares, mined.settings), outputs)
    click.echo(json.dumps(as_dict(comparison) | {"refined": mined.is_refined}) if as_json else _as_text(comparison))


def _split(
    log: EventLog, by: str | None, against: str | None, before: datetime | None, days: float | None, having: str | None
) -> Split:
    if by is not None:
        return typed_split(log, by, against)
    if before:
        return ByDate(before.date())
    if days is not None:
        return ByDuration(days)
    return ByDeviation() if having is None else activity_split(log, having)


def _write(subject: GroupsSubject, outputs: Sequence[Path]) -> None:
    for path in outputs:
        write_atomically(path, groups_format_for(path).render(subject))
        for warning in glyph_warnings(subject.picture) if path.suffix.lower() in (".png", ".pdf") else ():
            click.echo(f"warning: {path.name}: {warning}", err=True)
        click.echo(f"Wrote {path}", err=True)


def _as_text(comparison: Comparison) -> str:
    lines = [f"{letter}: {name}" for letter, name in zip(LETTERS, comparison.groups.names, strict=True)]
    rows = [("", *LETTERS), *comparison.profile_rows()]
    lines += ["", *(f"{name:16}{first:>12}{second:>12}" for name, first, second in rows)]
    lines += _ranking("Shares of cases", comparison.shares)
    if comparison.times:
        lines += _ranking("Waiting times", comparison.waits)
    if comparison.attributes:
        lines += ["", f"Attributes. {BY_VALUE}", *(f"  {each.sentence}" for each in comparison.attributes[:LISTED])]
    return "\n".join(map(one_line, [*lines, "", ASSOCIATION]))


def _ranking(title: str, aspect: Aspect) -> list[str]:
    if not (shown := aspect.differences[:LISTED]):
        return ["", f"{title}:", f"  {NONE_FOUND}"]
    lines = ["", f"{title}, the largest differences beyond chance ({len(shown)} of {len(aspect.differences):,}):"]
    for each in shown:
        first, second = each.contrast.cases
        lines.append(f"  {aspect.tell(each).sentence} Cases: {first:,} and {second:,}.")
    return lines

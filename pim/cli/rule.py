"""`pim rule`: how often one activity follows another, how soon, and by whom."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

import click
import numpy as np

from pim.base.errors import InputError
from pim.base.files import write_atomically
from pim.base.wording import counted, one_line, share
from pim.cli.log_options import announced, open_log, source_options
from pim.cli.results import json_option, output_option
from pim.explanation.attributes import AttributeIndex
from pim.explanation.rules import Rule, RuleCheck, check_activities, check_rule, log_for_rules, parse_limit
from pim.log.writing import csv_bytes
from pim.session.settings import Settings

ATTRIBUTES_LISTED = 3


def _check_format(path: Path) -> None:
    if path.suffix.lower() != ".csv":
        raise InputError(f"The outcomes of a rule cannot be written to {path.name!r}: end it in .csv.")


@click.command("rule")
@source_options
@click.option("--first", metavar="A", required=True, help="The rule is about the cases that have this activity.")
@click.option("--then", metavar="B", required=True, help="This activity should follow.")
@click.option("--within", metavar="TIME", help="The longest time between them, such as 90m. Units: s, m, h and d.")
@click.option("--same-resource", is_flag=True, help="One resource should do both.")
@click.option("--other-resource", is_flag=True, help="Two different resources should do them.")
@click.option("--last", metavar="NAME", multiple=True, help="Count the last event of A or B. Repeatable.")
@output_option([".csv"], _check_format)
@json_option
def command(
    path: Path,
    settings: Settings,
    first: str,
    then: str,
    within: str | None,
    same_resource: bool,
    other_resource: bool,
    last: tuple[str, ...],
    outputs: Sequence[Path],
    as_json: bool,
) -> None:
    """Check a rule between two activities, such as a time limit."""
    if same_resource and other_resource:
        raise InputError("Give only one of --same-resource and --other-resource.")
    resource: Literal["any", "same", "other"] = "same" if same_resource else "other" if other_resource else "any"
    rule = Rule(first, then, None if within is None else parse_limit(within), resource, last)
    full = open_log(path, replace(settings, filters=()))
    log = log_for_rules(full, settings.filters, announced(replace(full, notes=()), settings))
    check_activities(rule, full, settings.filters)
    check = check_rule(log, rule)
    for output in outputs:
        write_atomically(output, csv_bytes(check.table()))
        click.echo(f"Wrote {output}", err=True)
    summary = dict([("cases", check.case_count), *check.counts.items()])
    click.echo(json.dumps(summary) if as_json else "\n".join(map(one_line, _lines(check))))


def _lines(check: RuleCheck) -> Iterator[str]:
    total, clock, width = check.case_count, check.log.clock, max(map(len, check.titles.values()))
    yield from (check.rule.describe(), "", f"Of {counted(total, 'case')} with {check.rule.first}:")
    for outcome, count in check.counts.items():
        yield f"  {check.titles[outcome]:{width}} {count:>11,} {share(count, total):>7}"
    if not np.isnan(check.seconds).all():
        median, most = map(clock.words, np.nanquantile(check.seconds, [0.5, 0.9]).tolist())
        yield from ("", f"Time between the two, in {clock.name}: a median of {median}, and 90% within {most}.")
    broken = check.cases("broken")
    if broken.size and (found := AttributeIndex(check.log).explain(broken)):
        yield from ("", "How often it is broken, by value. This is association, not cause.")
        yield from (f"  {each.sentence}" for each in found[:ATTRIBUTES_LISTED])

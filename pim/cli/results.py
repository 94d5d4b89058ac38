"""What `pim discover` and `pim check` print and write for a model that is aligned with a log."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from pim.base.errors import InputError
from pim.base.wording import listed, one_line, score, share
from pim.cli.log_options import SAVED_RULES
from pim.conformance.result import Conformance
from pim.editing.acceptance import fitting_or_accepted
from pim.editing.steering import UNSTEERED, Steering
from pim.explanation.rules import RuleCheck, check_activities, check_rule, log_for_rules
from pim.explanation.statements import left_out, misplaced_tasks, tally
from pim.export.formats import FORMATS, format_for, save
from pim.export.records import as_dict
from pim.export.subject import Subject
from pim.log.event_log import EventLog
from pim.model.diagram import tree_in
from pim.model.graph import NodeKind

LISTED = 5


approximate_option = click.option(
    "--approximate", is_flag=True, help="Use the linear-time alignment, which may cost more."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


def output_option(extensions: Iterable[str], check_format: Callable[[Path], object]) -> Callable[..., Any]:
    """Add the option `outputs`. A file that cannot be written is refused before the work, not after it."""

    def writable(_context: click.Context, _parameter: click.Parameter, outputs: Sequence[Path]) -> Sequence[Path]:
        for path in outputs:
            check_format(path)
            check_folder(path)
        return outputs

    help_text = f"Write a file, by its extension: {', '.join(extensions)}. Repeatable."
    return click.option(
        "-o", "--output", "outputs", metavar="FILE", type=Path, multiple=True, callback=writable, help=help_text
    )


def result_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options `approximate`, `outputs` and `as_json`."""
    return approximate_option(output_option(FORMATS, format_for)(json_option(command)))


def check_folder(path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")


def report(
    log: EventLog,
    result: Conformance,
    settings: Mapping[str, object],
    outputs: Sequence[Path],
    as_json: bool,
    steering: Steering = UNSTEERED,
    refined: bool | None = None,
) -> None:
    """Write the files and print the result. The HTML report shows `settings`. `refined` is None for a user's model."""
    note_approximation(result)
    subject = Subject(result.model, result, log, settings, steering=steering, rules=list(_saved_rules(log)))
    for path in outputs:
        for warning in save(subject, path):
            click.echo(f"warning: {path.name}: {warning}", err=True)
        click.echo(f"Wrote {path}", err=True)
    origin = _edits(result, steering) | ({} if refined is None else {"refined": refined})
    click.echo(json.dumps(as_dict(result) | origin) if as_json else _as_text(result, steering))


def _saved_rules(log: EventLog) -> Iterator[RuleCheck]:
    """Check the rules of the settings file, for the report."""
    settings, full = click.get_current_context().meta[SAVED_RULES]
    events = log_for_rules(full, settings.filters, log) if settings.rules else log
    for rule in settings.rules:
        try:
            check_activities(rule, full, settings.filters)
            yield check_rule(events, rule)
        except InputError as error:
            click.echo(one_line(f"note: The rule [{rule.describe()}] is left out. {error}"), err=True)


def note_approximation(result: Conformance) -> None:
    if not result.exact:
        click.echo(
            f"note: {result.approximated_cases:,} of {result.variants.case_count:,} cases have the linear-time "
            "alignment, so the cost may be above the least possible.",
            err=True,
        )


def _edits(result: Conformance, steering: Steering) -> dict[str, object]:
    found: dict[str, object] = {"changes_by_hand": steering.changes} if steering.has_edits else {}
    if steering.accepted:
        found["fitting_or_accepted_cases"] = fitting_or_accepted(result, steering)
    return found


def _as_text(result: Conformance, steering: Steering) -> str:
    lines = [
        repr(tree) if (tree := tree_in(result.model)) else "The model is not block-structured.",
        "",
        f"Size {result.model.size}, CFC {result.model.cfc}, {share(result.event_coverage)} of events covered",
        f"Fitness {score(result.fitness)}, precision {score(result.precision)}, F-score {score(result.f_score)}",
        f"{result.fitting_cases:,} of {result.variants.case_count:,} cases fit; alignment cost {result.cost:,}",
    ]
    if steering.accepted:
        lines.append(f"{fitting_or_accepted(result, steering):,} cases fit or have only accepted deviations")
    lines += ["", tally(result.false_statements) + (", the worst first:" if result.false_statements else "")]
    lines += [f"  {task.text}" for task in misplaced_tasks(result.false_statements)[:LISTED]]
    if absent := [f"{one_line(name)} ({cases:,})" for name, cases in left_out(result).items()]:
        lines.append(f"Left out of the model, with their cases: {listed(absent, most=LISTED)}")
    if paths := result.deviations[:LISTED]:
        lines += ["", f"Deviating paths, {len(paths)} of {len(result.deviations):,}, with their cases:"]
        lines += [
            f"{path.cases:9,}  {_end(path.source, path.source_id)} -> {_end(path.target, path.target_id)}"
            for path in paths
        ]
    return "\n".join(lines)


def _end(activity: str | None, node_id: str) -> str:
    if activity is not None:
        return activity
    kind = node_id.partition("_")[0]
    return (
        f"({kind})"
        if kind in (NodeKind.START, NodeKind.END, NodeKind.EVENT)
        else "(OR gateway)"
        if kind == NodeKind.OR
        else "(AND gateway)"
    )

"""A report in one HTML file, with no script and nothing to fetch."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from pim.base.wording import counted, quoted, score, share
from pim.base.xml.text import escape
from pim.conformance.result import Conformance
from pim.drawing.block_layout import SMALLEST_SCALE, fit_row_width
from pim.drawing.svg import size_of
from pim.editing.acceptance import EXCUSED, EXCUSED_MEANING, fitting_or_accepted
from pim.editing.steering import Steering
from pim.explanation.detour_sentences import Narrator
from pim.explanation.findings import bottlenecks, rework
from pim.explanation.replay import LogReplay
from pim.explanation.rules import RuleCheck
from pim.explanation.statements import RULE, left_out, misplaced_tasks, tally
from pim.export.subject import Subject
from pim.log.event_log import EventLog
from pim.model.tree import ProcessTree

TOP_DEVIATIONS = 25
FIGURE = (1220, 660)  # the room that report.css gives the picture; a larger model is read downwards


def to_html(subject: Subject) -> bytes:
    log, conformance = subject.aligned()
    variants = log.variants
    picture = replace(subject, row_width=subject.row_width or _row_width(subject)).picture
    body = f"""<p>Cases: {variants.case_count:,} · Events: {variants.event_count:,} ·
Activities: {len(variants.activities):,} · Variants: {len(variants):,}</p>
{figure(picture)}
{_findings(LogReplay(log, conformance), subject.rules)}
<h2>Measures</h2>
{_measures(conformance, subject.steering)}
<h2>{tally(conformance.false_statements)}</h2>
{_statements(conformance)}
<h2>Top deviations</h2>
{_deviations(conformance, subject.steering)}
{_handwork(conformance, subject.steering)}
{settings_section(subject.settings, log)}"""
    return page(log.name, body)


def page(title: str, body: str) -> bytes:
    style = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)} · PIM Explorer</title>
<style>{style}</style>
</head>
<body>
<h1>{escape(title)}</h1>
{body}
</body>
</html>
""".encode()


def figure(picture: str) -> str:
    return f'<figure style="--readable: {round(size_of(picture)[0] * SMALLEST_SCALE)}px">{picture}</figure>'


def settings_section(settings: Mapping[str, object], log: EventLog) -> str:
    columns = {
        f"Column for {role.replace('_', ' ')}": " + ".join(names) if isinstance(names, tuple) else names
        for role, names in log.columns.items()
        if names
    }
    rows = (f"<tr>{cells('th', [name])}{cells('td', [value])}</tr>" for name, value in {**settings, **columns}.items())
    notes = "".join(f"<p>{escape(note)}</p>" for note in log.notes)
    return f"<h2>Settings</h2>\n<table>{''.join(rows)}</table>\n{notes}"


def _row_width(subject: Subject) -> float | None:
    return (
        fit_row_width(subject.model, *FIGURE, subject.layout_links) if isinstance(subject.model, ProcessTree) else None
    )


def _findings(replay: LogReplay, rules: Sequence[RuleCheck]) -> str:
    clock = replay.log.clock.name
    sections = {
        f"Rules, in {clock}": [check.sentence for check in rules],
        f"Bottlenecks, in {clock}": bottlenecks(replay),
        "Rework": rework(replay.variants) or ["No case does an activity more than once."],
    }
    return "\n".join(
        f"<h2>{title}</h2><ul>{cells('li', sentences)}</ul>" for title, sentences in sections.items() if sentences
    )


def _measures(conformance: Conformance, steering: Steering) -> str:
    model, cases = conformance.model, conformance.variants.case_count
    fitting = f"{conformance.fitting_cases:,} of {counted(cases, 'case')} follow the model from start to end."
    measures = [
        ("Fitness", score(conformance.fitness), f"How closely cases follow the model. Cost: {conformance.cost:,}."),
        ("Precision", score(conformance.precision), "How much of what the model allows is seen in the log."),
        ("F-score", score(conformance.f_score), "The harmonic mean of fitness and precision."),
        ("Fitting cases", share(conformance.fitting_cases, cases), fitting),
        ("Events covered", share(conformance.event_coverage), "Events whose activity is in the model."),
        ("Size", f"{model.size:,}", f"Tasks, gateways and events. Control-flow complexity: {model.cfc:,}."),
    ]
    if steering.accepted:
        measures.insert(4, (EXCUSED, share(fitting_or_accepted(conformance, steering), cases), EXCUSED_MEANING))
    cards = "".join(
        f'<div><dt>{name}</dt><dd class="value">{escape(value)}</dd><dd>{meaning}</dd></div>'
        for name, value, meaning in measures
    )
    caution = (
        f'<p class="caution">The alignments of {counted(conformance.approximated_cases, "case")} are approximate, '
        "so the true cost may be lower.</p>"
    )
    return f"<dl>{cards}</dl>{'' if conformance.exact else caution}"


def _statements(conformance: Conformance) -> str:
    entries = "".join(f"<li>{escape(task.text)}</li>" for task in misplaced_tasks(conformance.false_statements))
    absent = ", ".join(f"{quoted(name)} ({cases:,})" for name, cases in left_out(conformance).items())
    lacking = f"<p>Left out of the model, with their cases: {escape(absent)}.</p>" if absent else ""
    return f"<p>{RULE}</p>{f'<ol>{entries}</ol>' if entries else ''}{lacking}"


def _deviations(conformance: Conformance, steering: Steering) -> str:
    detours, total, narrator = conformance.detours, conformance.variants.case_count, Narrator(conformance)
    if not detours:
        return "<p>Every case follows the model.</p>"
    rows = []
    for detour in islice((detour for detour in detours if not steering.acceptance(detour.id)), TOP_DEVIATIONS):
        kind, sentence, _ = narrator.describe(detour)
        figures = cells("td", [kind, f"{detour.cases:,}", share(detour.cases, total)])
        rows.append(f"<tr><td>{escape(sentence)}<small>{escape(narrator.route(detour))}</small></td>{figures}</tr>")
    header = cells("th", ["Deviation", "Kind", "Cases", "Share of cases"])
    return (
        f"<p>Where cases leave the model and rejoin it ({len(rows)} of {len(detours):,}).</p>"
        f'<table class="ranked"><tr>{header}</tr>{"".join(rows)}</table>'
    )


def _handwork(conformance: Conformance, steering: Steering) -> str:
    sections = []
    if steering.accepted:
        rows = [cells("th", ["Deviation", "Note", "Cases"])]
        for each in steering.accepted:
            detour = conformance.detours.get(each.detour)
            rows.append(cells("td", [each.sentence, each.note, f"{detour.cases if detour else 0:,}"]))
        sections.append(f"<h2>Accepted deviations</h2><table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>")
    if steering.has_edits:
        changes = "".join(f"<li>{escape(change)}.</li>" for change in steering.changes)
        sections.append(f"<h2>Changes by hand</h2><ol>{changes}</ol>")
    return "".join(sections)


def cells(tag: str, values: Iterable[object]) -> str:
    return "".join(f"<{tag}>{escape(str(value))}</{tag}>" for value in values)

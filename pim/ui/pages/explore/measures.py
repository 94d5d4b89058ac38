"""The row under the picture: the false statements, the measures, and notes on what the picture leaves out.

It is one component, as the browser renders the page anew for each element that a slider move sends.
"""

from html import escape
from pathlib import Path

import numpy as np

from pim.base.wording import counted, share
from pim.editing.acceptance import EXCUSED, EXCUSED_MEANING, fitting_or_accepted
from pim.explanation.measures import MEANINGS, alignment_note, measure_texts
from pim.explanation.statements import tally
from pim.export.subject import Subject
from pim.log.reading.options import with_field_names
from pim.log.summary import why_no_times
from pim.session.choices import Layer
from pim.session.scene import Scene
from pim.session.view import Refine
from pim.session.workspace import Workspace
from pim.ui.widgets.components import component
from pim.ui.widgets.visitor import choose

LEADING = ("Fitting cases", EXCUSED, "Precision", "Size", "Median duration")
FURTHER = ("Fitness", "F-score", "Events covered", "CFC", "Detours")
MEDIAN_DURATION = "Half of the cases take less than this from their first event to their last, in {}."
DETOURS = "How many of the different ways of leaving the model are drawn. The Deviations page lists them all."
HINT = "Click a task, gateway or path for its cases."
SWITCHED_ITSELF_ON = "Refined, as the log contradicts PIM's own model."

_row = component(Path(__file__).with_suffix(".js"), isolated=False)


def show(workspace: Workspace, scene: Scene, shown: Subject | None) -> None:
    view, result = workspace.view, shown.conformance if shown and scene.aligned else None
    verdict = "pending" if result is None else "false" if result.false_statements else "true"
    _row(
        key="measure_row",
        data={
            "verdict": "searching" if scene.is_searching else verdict,
            "tally": tally(result.false_statements) if result else "False statements…",
            "offers_refining": bool(scene.aligned and not view.refines and scene.aligned.whole.false_statements),
            "refined": (SWITCHED_ITSELF_ON if view.refine is Refine.NEEDED else "Refined.") if view.refines else "",
            "markup": _markup(workspace, scene, shown),
        },
        on_statements_change=lambda: choose(layer=Layer.FALSE, selected=None),
        on_changes_change=lambda: choose(layer=Layer.REFINEMENT, selected=None),
        on_refine_change=lambda: _refine(workspace),
        on_published_change=lambda: workspace.set_refine(False),
    )


def _refine(workspace: Workspace) -> None:
    if workspace.choices.layer is Layer.FALSE:  # The list would be empty, and take the room of the new model.
        choose(layer=Layer.COUNTS, selected=None)
    workspace.set_refine(True)


def _markup(workspace: Workspace, scene: Scene, shown: Subject | None) -> str:
    values = {"Size": str(shown.model.size), "CFC": str(shown.model.cfc)} if shown else {}
    meanings, caveat = MEANINGS | {"Detours": DETOURS}, ""
    if not why_no_times(workspace.log):
        values["Median duration"] = workspace.summary.words(np.nanmedian(workspace.summary.days))
        meanings["Median duration"] = MEDIAN_DURATION.format(workspace.log.clock.name)
    if accepts := bool(workspace.view.steering.accepted):
        meanings[EXCUSED] = EXCUSED_MEANING
    if shown and (result := shown.conformance):
        cases = result.variants.case_count
        values |= measure_texts(result.tree, result.accuracy) | {"Fitting cases": share(result.fitting_cases, cases)}
        values["Detours"] = f"{len(shown.selection.detours):,} of {len(result.detours):,}"
        if accepts:
            values[EXCUSED] = share(fitting_or_accepted(result, workspace.view.steering), cases)
        caveat = alignment_note(result, workspace.view.approximate)
    if scene.sample:
        caveat = f"Estimated from a random sample of {scene.sample.variants.case_count:,} cases."

    def cells(names: tuple[str, ...]) -> str:
        return "".join(
            f'<div tabindex="0" data-measure="{name}" data-meaning="{meanings[name]}">'
            f"<dt>{name}</dt><dd>{escape(values.get(name, '…'))}</dd></div>"
            for name in names
            if name in meanings
        )

    more = f'<details class="more"><summary>More</summary><div><dl>{cells(FURTHER)}</dl></div></details>'
    aside = f'<p class="caveat">{caveat}</p>' if caveat else f"<p>{HINT}</p>"
    notes = f"<div>{_log_note(workspace)}{_reading_notes(workspace.logs.full.notes)}</div>{aside}"
    return f'<dl>{cells(LEADING)}</dl>{more}<div class="notes">{notes}</div>'


def _reading_notes(notes: tuple[str, ...]) -> str:
    if not notes:
        return ""
    items = "".join(f"<li>{escape(with_field_names(note))}</li>" for note in notes)
    return f" <details><summary>{counted(len(notes), 'note')}</summary><div><ul>{items}</ul></div></details>"


def _log_note(workspace: Workspace) -> str:
    variants, top_k = workspace.log.variants, workspace.view.top_k
    activities = len(workspace.logs.whole.variants.activities)
    selection = f"the top {top_k} of {activities:,}" if top_k and top_k < activities else f"all {activities:,}"
    size = f"{counted(variants.case_count, 'case')}, {counted(variants.event_count, 'event')}"
    return f"{size}. Mined from {selection} activities."

"""The row under the picture: the false statements, the measures, and notes on what the picture leaves out.

It is one component, as the browser renders the page anew for each element that a slider move sends.
"""

from html import escape
from pathlib import Path

from pim.base.wording import counted, share
from pim.conformance.overlay import OCCURRENCES
from pim.conformance.result import Conformance
from pim.conformance.selection import Selection
from pim.editing.acceptance import EXCUSED, EXCUSED_MEANING, fitting_or_accepted
from pim.explanation.measures import MEANINGS, alignment_note, measure_texts
from pim.explanation.statements import tally
from pim.export.subject import Subject
from pim.session.choices import Layer
from pim.session.scene import Scene
from pim.session.view import Refine
from pim.session.workspace import Workspace
from pim.ui.widgets.components import component
from pim.ui.widgets.visitor import choose

HINT = "Click a task, gateway or path for its cases."
SWITCHED_ITSELF_ON = "Refined, because PIM's own model said things that most cases of this log contradict."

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
    caveat = ""
    if shown and shown.conformance:
        values |= _of_alignment(shown.conformance, shown.selection)
        caveat = alignment_note(shown.conformance, workspace.view.approximate)
    meanings = list(MEANINGS.items())
    if workspace.view.steering.accepted:
        meanings.insert(list(MEANINGS).index("Fitting cases") + 1, (EXCUSED, EXCUSED_MEANING))
        if shown and (result := shown.conformance):
            values[EXCUSED] = escape(
                share(fitting_or_accepted(result, workspace.view.steering), result.variants.case_count)
            )
    if scene.sample:
        caveat = f"Estimated from a random sample of {scene.sample.variants.case_count:,} cases."
    cells = "".join(
        f'<div tabindex="0" data-measure="{name}" data-meaning="{meaning}">'
        f"<dt>{name}</dt><dd>{values.get(name, '…')}</dd></div>"
        for name, meaning in meanings
    )
    aside = f'<p class="caveat">{caveat}</p>' if caveat else f"<p>{HINT}</p>"
    notes = f"<div>{_log_note(workspace)}{_reading_notes(workspace.logs.full.notes)}</div>{aside}"
    return f'<dl>{cells}</dl><div class="notes">{notes}</div>'


def _reading_notes(notes: tuple[str, ...]) -> str:
    if not notes:
        return ""
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return f" <details><summary>{counted(len(notes), 'note')}</summary><div><ul>{items}</ul></div></details>"


def _of_alignment(result: Conformance, selection: Selection) -> dict[str, str]:
    paths, taken = len(result.overlay.path_ends), int(result.overlay.path_counts[:, OCCURRENCES].sum())
    coverage = escape(share(taken - selection.undrawn_in.total(), taken))
    drawn = f"{len(selection.paths):,} of {paths:,} <small>{coverage} of deviations</small>"
    return {name: escape(text) for name, text in measure_texts(result.tree, result.accuracy).items()} | {
        "Fitting cases": escape(share(result.fitting_cases, result.variants.case_count)),
        "Yellow paths": drawn if paths else "None",
    }


def _log_note(workspace: Workspace) -> str:
    variants, top_k = workspace.log.variants, workspace.view.top_k
    activities = len(workspace.logs.whole.variants.activities)
    selection = f"the top {top_k} of {activities:,}" if top_k and top_k < activities else f"all {activities:,}"
    size = f"{counted(variants.case_count, 'case')}, {counted(variants.event_count, 'event')}"
    return f"{size}. Mined from {selection} activities."

"""The row of measures under the picture, with notes on what the picture leaves out."""

from collections.abc import Iterator
from html import escape

import streamlit as st

from pim.conformance.result import Conformance
from pim.ui.explore.scene import Scene
from pim.ui.workspace import Workspace

MEANINGS = {
    "Fitness": "How much of what happened the model can replay: 1 means that no case deviates.",
    "Precision": "How much of what the model allows did happen: 1 means that it allows nothing more.",
    "F-score": "The harmonic mean of fitness and precision, which is high only if both are.",
    "Fitting cases": "The share of cases that follow the model from start to end without any deviation.",
    "Events covered": "The share of events whose activity is in the model.",
    "Size": "The number of tasks, gateways and events in the model.",
    "CFC": "Control-flow complexity: each choice adds its number of branches, and each parallel split adds 1.",
    "Yellow paths": "How many of the deviating paths are drawn, and the share of all deviations that lie on them.",
}


def show(workspace: Workspace, scene: Scene) -> None:
    values = {"Size": str(scene.tree.size), "CFC": str(scene.tree.cfc)}
    if scene.conformance:
        values |= _of_alignment(scene.conformance, workspace.view.paths if workspace.view.overlay else 0)
    cells = "".join(
        f'<div tabindex="0" data-measure="{name}" data-meaning="{meaning}">'
        f"<dt>{name}</dt><dd>{values.get(name, '…')}</dd></div>"
        for name, meaning in MEANINGS.items()
    )
    notes = "".join(f"<p>{escape(note)}</p>" for note in _notes(workspace, scene))
    st.html(f'<div class="measures"><dl>{cells}</dl><div class="notes">{notes}</div></div>')


def _of_alignment(result: Conformance, paths: int) -> dict[str, str]:
    deviations = result.deviations
    shown = deviations[:paths]
    coverage = escape(share(sum(path.occurrences for path in shown), sum(path.occurrences for path in deviations)))
    return {
        "Fitness": score(result.fitness),
        "Precision": score(result.precision),
        "F-score": score(result.f_score),
        "Fitting cases": escape(share(result.fitting_cases, result.variants.case_count)),
        "Events covered": escape(share(result.event_coverage, 1)),
        "Yellow paths": (
            f"{len(shown):,} of {len(deviations):,} <small>{coverage} of deviations</small>" if deviations else "None"
        ),
    }


def score(value: float) -> str:
    """Rounding never turns nearly perfect into perfect."""
    return f"{value if value == 1 else min(value, 0.999):.3f}"


def share(part: float, whole: float) -> str:
    """Rounding never turns nearly all into all, or a few into none."""
    if part in (0, whole):
        return "100%" if part else "0%"
    return {"0.0%": "<0.1%", "100.0%": ">99.9%"}.get(text := f"{part / whole:.1%}", text)


def _notes(workspace: Workspace, scene: Scene) -> Iterator[str]:
    variants, top_k = workspace.log.variants, workspace.top_k
    activities = len(variants.activities)
    selection = f"the top {top_k} of {activities:,}" if top_k and top_k < activities else f"all {activities:,}"
    yield f"{variants.case_count:,} cases, {variants.event_count:,} events. Mined from {selection} activities."
    if scene.conformance and not scene.conformance.exact:
        cases = f"{scene.conformance.approximated_cases:,} of {variants.case_count:,} cases"
        reason = "as you chose" if workspace.view.approximate else "too costly to align exactly"
        yield f"Linear-time alignment for {cases} ({reason}): true fitness may be higher."

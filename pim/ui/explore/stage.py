"""The part of the Explore page that runs again on every slider move."""

from dataclasses import replace

import streamlit as st

from pim.drawing.block_layout import fit_row_width
from pim.export.subject import Subject
from pim.ui import explain, links, viewer
from pim.ui.explore import downloads, measures, room, sliders
from pim.ui.explore.scene import Scene, current_scene
from pim.ui.explore.toolbar import Slots
from pim.ui.workspace import Workspace

ALIGNING_POLL_MS = 40
REFINING_POLL_MS = 300


@st.fragment(key="stage")
def show(workspace: Workspace, slots: Slots) -> None:
    log, log_id = workspace.log, workspace.full_log.variants.fingerprint
    with slots.analysis:
        explain.menu(log)
    scene = current_scene(workspace)
    lens = explain.lens(log, workspace.discovery, scene.conformance) if scene.conformance else None
    shown = _subject(workspace, scene, lens)
    with st.container(key="stage", horizontal=True, wrap=False):
        viewer.show(
            shown.picture,
            key="picture",
            height="100%",
            subject=log_id,
            highlight=lens.highlight if lens else (),
            on_click=explain.select,
            status=_status(workspace, scene, lens),
            progress=scene.refining,
            provisional=lens is None,
        )
        if lens:
            explain.panel(lens)
    measures.show(workspace, shown, scene.refined)
    links.publish(workspace)
    with slots.downloads:
        downloads.menu(workspace, shown)
    with slots.sliders:
        sliders.show(
            workspace.percentile,
            workspace.top_k,
            len(log.variants.activities),
            workspace.set_sliders,
            subject=log_id,
            ask_again_in=_poll_delay(scene),
        )


def _subject(workspace: Workspace, scene: Scene, lens: explain.Lens | None) -> Subject:
    """What is on screen, and so what a download holds."""
    view = workspace.view
    row_width = fit_row_width(scene.tree, *room.for_picture(view.present))
    subject = Subject(scene.tree, paths=view.paths * view.overlay, row_width=row_width)
    if lens is None:
        return subject
    settings, log = downloads.settings(workspace), workspace.log
    if lens.conformance is not scene.conformance:
        settings, log = settings | {"Narrowed view": lens.status}, lens.analysis.replay.log
    return replace(
        subject, conformance=lens.conformance, log=log, settings=settings, marks=lens.marks, legend_entries=lens.legend
    )


def _status(workspace: Workspace, scene: Scene, lens: explain.Lens | None) -> str:
    if lens is None:
        return "Aligning the log with this model…"
    if scene.refining is not None:
        return f"This is the plain model. Refining it… {scene.refining:.0%}"
    return lens.status or (measures.alignment_note(workspace, lens.conformance) if workspace.view.present else "")


def _poll_delay(scene: Scene) -> int | None:
    if scene.conformance is None:
        return ALIGNING_POLL_MS
    return None if scene.refining is None else REFINING_POLL_MS

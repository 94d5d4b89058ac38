"""The part of the Explore page that runs again on every slider move."""

from dataclasses import replace

import streamlit as st

from pim.drawing.block_layout import fit_row_width
from pim.export.subject import Subject
from pim.ui import explain, links, viewer
from pim.ui.explore import downloads, measures, sliders, status, window
from pim.ui.explore.scene import Scene, current_scene
from pim.ui.explore.toolbar import Slots
from pim.ui.workspace import Workspace

POLL_MS = 150


@st.fragment(key="stage")
def show(workspace: Workspace, slots: Slots) -> None:
    if st.session_state.refine != workspace.view.refine:  # cancelled on the picture, and the switch has to follow
        st.rerun()
    log, log_id = workspace.log, workspace.full_log.variants.fingerprint
    scene = current_scene(workspace)
    lens = explain.lens(log, workspace.discovery, scene.conformance) if scene.conformance else None
    shown = _subject(workspace, scene, lens)
    picture = shown.picture if shown else None  # before anything is sent, or the browser would render twice
    busy = bool(scene.awaited and not scene.awaited.cancelled)
    with st.container(key="stage", horizontal=True, wrap=False):
        viewer.show(
            picture,
            key="picture",
            height="100%",
            subject=log_id,
            highlight=lens.highlight if lens else (),
            on_click=explain.select,
            status=status.of(workspace, scene, lens),
            provisional=busy and lens is None,
        )
        explain.panel(lens)
    measures.show(workspace, scene, shown)
    links.publish(workspace)
    with slots.analysis:
        explain.menu(log)
    with slots.downloads:
        downloads.menu(workspace, shown if lens else None)
    with slots.sliders:
        sliders.show(
            workspace.percentile,
            workspace.top_k,
            len(log.variants.activities),
            workspace.set_sliders,
            subject=log_id,
            ask_again_in=POLL_MS if busy else None,
        )


def _subject(workspace: Workspace, scene: Scene, lens: explain.Lens | None) -> Subject | None:
    """What is on screen, and so what a download holds."""
    if scene.tree is None:
        return None
    view = workspace.view
    row_width = fit_row_width(scene.tree, *window.room_for_picture(view.present))
    subject = Subject(scene.tree, scene.sample, paths=view.paths * view.overlay, row_width=row_width)
    if lens is None:
        return subject
    settings, log = downloads.settings(workspace), workspace.log
    if lens.conformance is not scene.conformance:
        settings, log = settings | {"Narrowed view": lens.status}, lens.analysis.replay.log
    return replace(
        subject, conformance=lens.conformance, log=log, settings=settings, marks=lens.marks, legend_entries=lens.legend
    )

"""The part of the Explore page that runs again on every slider move."""

from dataclasses import replace
from functools import partial

import streamlit as st

from pim.conformance.result import Conformance
from pim.drawing import handwork
from pim.drawing.links import links_of
from pim.export.subject import Subject
from pim.model.tree import ProcessTree
from pim.session import working_ahead
from pim.session.inspection import Inspection, inspect
from pim.session.picture_room import explore_row_width
from pim.session.playing import Playable
from pim.session.scene import Scene, current_scene
from pim.session.workspace import Workspace
from pim.ui.pages.explore import measures, playing, status
from pim.ui.pages.explore.toolbar import Slots
from pim.ui.widgets import address, downloads, sliders, viewer
from pim.ui.widgets.editing import bar, offers
from pim.ui.widgets.panel import side_panel
from pim.ui.widgets.visitor import select

POLL_MS = 150


@st.fragment(key="stage")
def show(workspace: Workspace, slots: Slots) -> None:
    if st.session_state.refine != workspace.refines:  # set from inside this fragment, and the switch has to follow
        st.rerun()
    log, log_id = workspace.log, workspace.full_log.variants.fingerprint
    working_ahead.stop(workspace)
    scene = current_scene(workspace)
    chosen, result = workspace.choices, scene.conformance
    inspection = inspect(log, workspace.discovery, result, chosen, scene.mined) if result else None
    shown = actual = _subject(workspace, scene, inspection)
    highlight, focus = (inspection.highlight, inspection.focus) if inspection else ([], [])
    if preview := chosen.previewed(result):
        marks, legend = handwork.previewed(preview.edit)
        shown = replace(
            _plain_subject(workspace, preview.after.tree, preview.after), marks=marks, legend_entries=legend
        )
        scene, highlight, focus = replace(scene, conformance=preview.after, refined=None), [], list(marks)
    # Drawn before anything is sent, or the browser would render twice.
    picture = working_ahead.picture_of(shown) if shown else None
    playable = Playable(workspace, inspection, shown.selection) if inspection and shown and not preview else None
    busy = bool(scene.awaited and not scene.awaited.cancelled)
    bar.show(workspace, None if busy else result)
    with st.container(key="stage", horizontal=True, wrap=False):
        viewer.show(
            picture,
            key="picture",
            height="100%",
            subject=log_id,
            highlight=highlight,
            focus=() if highlight else focus,
            on_click=select,
            status=offers.preview_status() if preview else status.of(workspace, scene, inspection),
            provisional=busy and inspection is None,
            replay=playing.offer(playable),
        )
        side_panel.show(inspection)
    measures.show(workspace, scene, shown)
    address.publish(workspace)
    if slots.downloads.open:
        replay_file = partial(playing.file, playable, shown) if playable and shown else None
        downloads.fill(slots.downloads, workspace, actual if inspection else None, replay=replay_file)
    neighbours = None
    if inspection and not busy:
        neighbours = working_ahead.start(workspace, lambda result: _plain_subject(workspace, result.tree, result))
    with slots.sliders:
        sliders.show(
            workspace.percentile,
            workspace.top_k,
            len(log.variants.activities),
            workspace.set_sliders,
            subject=log_id,
            ask_again_in=POLL_MS if busy else None,
            neighbours=None if chosen.needs_panel or preview else neighbours,  # they have no marks
        )


def _plain_subject(workspace: Workspace, tree: ProcessTree, result: Conformance | None) -> Subject:
    view, chosen = workspace.view, workspace.choices
    links = links_of(result)  # of all cases, so that narrowing the view moves nothing
    row_width = explore_row_width(tree, links, chosen.window, view.present, chosen.needs_panel)
    paths = view.paths if view.overlay else 0
    return Subject(tree, result, paths=paths, row_width=row_width, links=links, steering=workspace.steering)


def _subject(workspace: Workspace, scene: Scene, inspection: Inspection | None) -> Subject | None:
    """What is on screen, and so what a download holds."""
    if scene.tree is None:
        return None
    view, chosen = workspace.view, workspace.choices
    subject = _plain_subject(workspace, scene.tree, scene.conformance or scene.sample)
    if inspection is None:
        return subject
    settings, log = downloads.settings(workspace), workspace.log
    if inspection.conformance is not scene.conformance:
        settings, log = settings | {"Narrowed view": inspection.status}, inspection.analysis.replay.log
    return replace(
        subject,
        conformance=inspection.conformance,
        log=log,
        settings=settings,
        marks=inspection.marks,
        legend_entries=inspection.legend,
        chosen=chosen.selected if view.overlay else None,
        unfolded=chosen.unfolded,
    )

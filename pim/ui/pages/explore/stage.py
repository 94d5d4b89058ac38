"""The part of the Explore page that runs again on every slider move."""

from functools import partial

import streamlit as st

from pim.session.inspection import inspect
from pim.session.on_screen import subject_of
from pim.session.playing import Playable
from pim.session.scene import current_scene
from pim.session.view import View
from pim.session.workspace import Workspace
from pim.ui.pages.explore import measures, playing, status
from pim.ui.pages.explore.toolbar import Slots
from pim.ui.widgets import address, downloads, sliders, viewer
from pim.ui.widgets.editing import bar, offers, reshapings
from pim.ui.widgets.panel import side_panel
from pim.ui.widgets.visitor import select

POLL_MS = 150


@st.fragment(key="stage")
def show(workspace: Workspace, slots: Slots) -> None:
    scene = current_scene(workspace)
    view, logs = workspace.view, workspace.logs
    if _drawn_outside(view) != _drawn_outside(slots.view):
        st.rerun()
    inspection = inspect(workspace, scene.aligned) if scene.aligned else None
    preview = workspace.preview if inspection else None
    shown = subject_of(workspace, scene, inspection)
    picture = shown.picture if shown else None  # It is drawn before anything is sent, or the browser renders twice.
    highlight, focus = (inspection.highlight, inspection.focus) if inspection else ([], [])
    if preview and shown:
        highlight, focus = [], list(shown.marks or ())
    playable = Playable(workspace, inspection, shown.selection) if inspection and shown and not preview else None
    busy = bool(scene.awaited and not scene.awaited.cancelled)
    bar.show(workspace, inspection.whole if inspection else None)
    with st.container(key="stage", horizontal=True, wrap=False):
        viewer.show(
            picture,
            key="picture",
            height="100%",
            subject=logs.full.variants.fingerprint,
            highlight=highlight,
            focus=() if highlight else focus,
            on_click=select,
            status=offers.preview_status() if preview else status.of(workspace, scene),
            provisional=busy,
            replay=playing.offer(playable),
        )
        side_panel.show(inspection)
    reshapings.line(workspace, inspection.whole if inspection else None)
    measures.show(workspace, scene, None if scene.is_searching else shown)
    address.publish(workspace)
    if slots.downloads.open:
        stem = f"{preview.view.model_stem}-preview" if preview else view.model_stem
        replay_file = partial(playing.file, playable, shown) if playable and shown else None
        downloads.fill(slots.downloads, shown if inspection else None, stem, replay_file)
    with slots.sliders:
        sliders.show(workspace, ask_again_in=POLL_MS if busy else None)


def _drawn_outside(view: View) -> object:
    """Return the parts of the view that this fragment can change, and that the rest of the page shows."""
    return view.refines, view.narrowing, view.filters

"""The part of the Explore page that runs again on every slider move."""

import streamlit as st

from pim.drawing.block_layout import fit_row_width
from pim.export.subject import Subject
from pim.ui import links, viewer
from pim.ui.explore import downloads, measures, sliders
from pim.ui.explore.scene import Scene, current_scene
from pim.ui.explore.toolbar import Slots
from pim.ui.workspace import Workspace

VIEWPORT = (1380, 700)  # the viewer in a window of 1440 by 900
ALIGNING_POLL_MS = 40
REFINING_POLL_MS = 300


@st.fragment(key="stage")
def show(workspace: Workspace, slots: Slots) -> None:
    scene = current_scene(workspace)
    log_id = workspace.full_log.variants.fingerprint
    view = workspace.view
    shown = Subject(
        scene.tree,
        scene.conformance,
        workspace.log,
        downloads.settings(workspace),
        paths=view.paths if view.overlay else 0,
        row_width=fit_row_width(scene.tree, *VIEWPORT),
    )
    with st.container(key="stage", horizontal=True, wrap=False):
        viewer.show(
            shown.picture,
            key="picture",
            height="100%",
            subject=log_id,
            status=_status(scene),
            provisional=scene.conformance is None,
        )
    measures.show(workspace, scene)
    links.publish(workspace)
    with slots.downloads:
        downloads.menu(workspace, shown)
    with slots.sliders:
        sliders.show(
            workspace.percentile,
            workspace.top_k,
            len(workspace.log.variants.activities),
            workspace.set_sliders,
            subject=log_id,
            ask_again_in=_poll_delay(scene),
        )


def _status(scene: Scene) -> str:
    if scene.conformance is None:
        return "Aligning the log with this model…"
    return "" if scene.refining is None else f"Refining this model… {scene.refining:.0%}"


def _poll_delay(scene: Scene) -> int | None:
    if scene.conformance is None:
        return ALIGNING_POLL_MS
    return None if scene.refining is None else REFINING_POLL_MS

"""The part of the Explore page that runs again on every slider move."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pim.drawing.picture import draw
from pim.ui import links, viewer
from pim.ui.explore import measures, sliders
from pim.ui.explore.scene import Scene, current_scene
from pim.ui.workspace import Workspace

ALIGNING_POLL_MS = 40
REFINING_POLL_MS = 300


@st.fragment(key="stage")
def show(workspace: Workspace, slider_area: DeltaGenerator) -> None:
    scene = current_scene(workspace)
    subject = workspace.full_log.variants.fingerprint
    view = workspace.view
    with st.container(key="stage", horizontal=True, wrap=False):
        viewer.show(
            draw(scene.tree, scene.conformance, paths=view.paths if view.overlay else 0),
            key="picture",
            height="100%",
            subject=subject,
            status=_status(scene),
            provisional=scene.conformance is None,
        )
    measures.show(workspace, scene)
    links.publish(workspace)
    with slider_area:
        sliders.show(
            workspace.percentile,
            workspace.top_k,
            len(workspace.log.variants.activities),
            workspace.set_sliders,
            subject=subject,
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

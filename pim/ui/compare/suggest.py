"""'Suggest a setting' and 'best model of at most N nodes': both set the sliders from a sweep."""

from collections.abc import Sequence

import streamlit as st

from pim.tuning.front import best_within, knee
from pim.tuning.sweep import Point
from pim.ui.compare.sweeping import sweep_of
from pim.ui.compare.watching import watch
from pim.ui.workspace import Workspace

FEWEST_NODES, USUAL_NODES = 3, 25
KNEE = 0  # a wish is this, or the most nodes allowed


def menu(workspace: Workspace) -> None:
    """One button for the Explore page. Call it before the model is drawn, and outside fragments."""
    grant_wish(workspace)
    waiting = "wish" in st.session_state
    icon = "spinner" if waiting else ":material/auto_awesome:"
    with st.popover("Suggest", icon=icon, key=f"suggest_{st.session_state.get('wishes_granted', 0)}"):
        st.caption("Tries many positions of both sliders, and moves them to the best.", width=340)
        buttons(workspace)
        if waiting:
            state = sweep_of(workspace)
            watch(state.job, state.describe, lambda: False, state.job.cancel)


def buttons(workspace: Workspace) -> None:
    def wish(limited: bool) -> None:
        if (job := workspace.jobs.get("sweep")) and job.cancelled:
            workspace.jobs.drop("sweep")
        st.session_state.wish = workspace.log.variants.fingerprint, st.session_state.most_nodes if limited else KNEE

    st.button("Suggest a setting", key="wish_knee", type="primary", on_click=wish, args=[False])
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content", wrap=False):
        st.text("Best model of at most")
        st.number_input(
            "Most nodes",
            FEWEST_NODES,
            value=USUAL_NODES,
            key="most_nodes",
            label_visibility="collapsed",
            width=64,
            required=True,
            persist_state="session",
        )
        st.text("nodes")
        st.button("Find", key="wish_within", on_click=wish, args=[True])


def grant_wish(workspace: Workspace) -> None:
    """Move the sliders once the sweep has finished. A wish lapses if the sweep is cancelled or the log changes."""
    if "wish" not in st.session_state:
        return
    fingerprint, nodes = st.session_state.wish
    state = sweep_of(workspace) if fingerprint == workspace.log.variants.fingerprint else None
    if state and state.running:
        return
    del st.session_state.wish
    if state and state.complete:
        st.toast(_apply(workspace, state.points, nodes), icon=":material/auto_awesome:", duration="long")
        st.session_state.wishes_granted = st.session_state.get("wishes_granted", 0) + 1  # a new key closes the menu


def _apply(workspace: Workspace, points: Sequence[Point], nodes: int) -> str:
    point = knee(points) if nodes == KNEE else best_within(points, nodes)
    if point is None:
        return f"No setting gives a model that small. The smallest has {min(p.size for p in points)} nodes."
    workspace.set_sliders(point.percentile, point.top_k)
    return (
        f"Percentile {point.percentile:g}, top {point.top_k}: {point.size} nodes, F-score "
        f"{point.accuracy.f_score:.3f}, {point.accuracy.event_coverage:.0%} of events covered"
        + (", before refinement." if workspace.view.refine else ".")
    )

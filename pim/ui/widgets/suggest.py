"""The Suggest menu, which sets the sliders from a sweep and offers activities to hide or to split."""

import streamlit as st

from pim.session import suggestions
from pim.session.sweeping import sweep_of
from pim.session.workspace import Workspace
from pim.ui.widgets.editing import reshapings
from pim.ui.widgets.progress import wait_for_model, watch

FEWEST_NODES, USUAL_NODES = 3, 25


def menu(workspace: Workspace) -> None:
    """Draw the one button for the Explore page. Call it before the model is drawn, and outside fragments."""
    if workspace.size_limit:
        wait_for_model(workspace)
    apply(workspace)
    waiting = workspace.size_limit is not None
    icon = "spinner" if waiting else ":material/auto_awesome:"
    # Another key closes the menu.
    key = f"suggest_{st.session_state.get('suggestions_made', 0)}_{hash(workspace.view.filters)}"
    with (popover := st.popover("Suggest", icon=icon, key=key, on_change="rerun")), st.container(width=360):
        st.caption("Tries many positions of both sliders, and moves them to the best.")
        buttons(workspace)
        if waiting:
            state = sweep_of(workspace)
            watch(state.job, state.describe)
        elif popover.open:
            reshapings.cards(workspace)


def buttons(workspace: Workspace) -> None:
    st.button("Suggest a setting", key="suggest_knee", type="primary", on_click=suggestions.ask, args=[workspace, None])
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
        st.button(
            "Find", key="suggest_within", on_click=lambda: suggestions.ask(workspace, st.session_state.most_nodes)
        )


def apply(workspace: Workspace) -> bool:
    """Move the sliders if a suggestion is ready, and tell whether one was."""
    if message := suggestions.answer(workspace):
        st.toast(message, icon=":material/auto_awesome:", duration="long")
        st.session_state.suggestions_made = st.session_state.get("suggestions_made", 0) + 1  # This closes the menu.
    return bool(message)

"""Beside the measures: how many false statements the model makes, the way to their list, and the way to refine."""

import streamlit as st

from pim.explanation.statements import tally
from pim.session.choices import Layer
from pim.session.scene import Scene
from pim.session.workspace import Workspace
from pim.ui.widgets.visitor import choose


def show(workspace: Workspace, scene: Scene) -> None:
    result = scene.conformance
    is_false = bool(result and result.false_statements)
    with st.container(key="untrue" if is_false else "true", gap=None, width="content"):
        st.button(
            tally(result.false_statements) if result else "False statements…",
            key="statements",
            type="tertiary",
            icon=":material/report:" if is_false else ":material/check_circle:" if result else ":material/pending:",
            on_click=choose,
            kwargs={"layer": Layer.FALSE, "selected": None},
        )
        if is_false and not workspace.refines:
            st.button("Refine for a true model", key="make_true", type="tertiary", on_click=_refine, args=[workspace])


def _refine(workspace: Workspace) -> None:
    """The list would be empty, and take the room of the new model."""
    if workspace.choices.layer is Layer.FALSE:
        choose(layer=Layer.COUNTS, selected=None)
    workspace.set_refine(True)

"""The switches and menus beside the sliders."""

from pathlib import Path

import streamlit as st

from pim.ui.components import component, style_sheet
from pim.ui.workspace import MOST_PATHS, Workspace

PATH_COUNTS = (1, 2, 3, 5, 10, 15, 20, 30, 50, 100, MOST_PATHS)

_STYLE = style_sheet(Path(__file__).with_name("explore.css"))
_presenting = component(Path(__file__).with_name("presenting.js"), isolated=False)


def show(workspace: Workspace) -> None:
    view = workspace.view
    st.html(_STYLE)
    with st.container(key="tools", horizontal=True, vertical_alignment="center", width="content"):
        view.overlay = st.toggle("Deviations", view.overlay, key="overlay")
        with st.popover("Options", icon=":material/tune:"):
            _options(workspace)
    st.button(
        "Leave" if view.present else "Present",
        key="present",
        icon=":material/close:" if view.present else ":material/slideshow:",
        on_click=lambda: setattr(view, "present", not view.present),
    )
    if view.present:
        _presenting(key="presenting")


def _options(workspace: Workspace) -> None:
    view = workspace.view
    view.paths = st.select_slider(
        "Yellow paths to draw, most frequent first", sorted({*PATH_COUNTS, view.paths}), view.paths, key="paths"
    )
    view.approximate = st.toggle(
        "Linear-time alignment",
        view.approximate,
        key="approximate",
        help="Quicker on very long cases, but it may find more deviations than there are.",
    )

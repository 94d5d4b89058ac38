"""The switches and menus beside the sliders."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pim.session.workspace import MOST_PATHS, View, Workspace
from pim.ui.pages.explore import analyse_menu
from pim.ui.widgets import downloads, suggest
from pim.ui.widgets.components import component, style_sheet

if TYPE_CHECKING:
    from streamlit.elements.lib.mutable_popover_container import PopoverContainer

PATH_COUNTS = (1, 2, 3, 5, 10, 15, 20, 30, 50, 100, MOST_PATHS)
REFINING = "Searches for a model that makes no false statement and matches the log well. It takes a second or so."

_STYLE = style_sheet(Path(__file__).with_name("explore.css"))
_presenting = component(Path(__file__).with_name("presenting.js"), isolated=False)


class Slots(NamedTuple):
    """Places in the toolbar that the stage fills, as their content changes with the model."""

    sliders: DeltaGenerator
    downloads: "PopoverContainer"


def show(workspace: Workspace) -> Slots:
    view = workspace.view
    st.html(_STYLE)
    with st.container(key="toolbar", horizontal=True, vertical_alignment="center"):
        sliders = st.container(key="slider_area")
        with st.container(key="tools", horizontal=True, vertical_alignment="center", width="content"):
            view.overlay = st.toggle("Deviations", view.overlay, key="overlay")
            _refine_switch(workspace)
            suggest.menu(workspace)
            analyse_menu.show(workspace.log)
            with st.popover("Options", icon=":material/tune:"):
                _options(workspace)
            download_menu = downloads.menu()
        _present_button(view)
    return Slots(sliders, download_menu)


def _refine_switch(workspace: Workspace) -> None:
    def switch() -> None:
        if must_fit := workspace.steering.requirement:
            st.toast(
                f"Without refinement, {must_fit} no longer have to fit. Undo requires them again.", duration="long"
            )
        workspace.set_refine(st.session_state.refine)

    st.session_state.refine = workspace.refines
    st.toggle("Refine", key="refine", help=REFINING, on_change=switch)


def _present_button(view: View) -> None:
    st.button(
        "Leave" if view.present else "Present",
        key="present",
        icon=":material/close:" if view.present else ":material/slideshow:",
        on_click=lambda: setattr(view, "present", not view.present),
    )
    if view.present:
        _presenting(key="presenting", on_leave_change=lambda: setattr(view, "present", False))


def _options(workspace: Workspace) -> None:
    view = workspace.view
    view.paths = st.select_slider(
        "Yellow paths to draw, in whole detours", sorted({*PATH_COUNTS, view.paths}), view.paths, key="paths"
    )
    view.approximate = st.toggle(
        "Linear-time alignment",
        view.approximate,
        key="approximate",
        help="Quicker on very long cases, but it may find more deviations than there are.",
    )

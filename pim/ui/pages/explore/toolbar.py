"""The switches and menus beside the sliders."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pim.session.view import View
from pim.session.workspace import Workspace
from pim.ui.pages.explore import analyse_menu
from pim.ui.widgets import downloads, suggest
from pim.ui.widgets.components import component, style_sheet
from pim.ui.widgets.visitor import bound_to_view

if TYPE_CHECKING:
    from streamlit.elements.lib.mutable_popover_container import PopoverContainer

REFINING = "Searches, once for each log, for models that make no false statement. Off is PIM as published."

_STYLE = style_sheet(Path(__file__).with_name("explore.css"))
_presenting = component(Path(__file__).with_name("presenting.js"), isolated=False)


class Slots(NamedTuple):
    """Places in the toolbar that the stage fills, as their content changes with the model."""

    sliders: DeltaGenerator
    downloads: "PopoverContainer"
    view: View  # as the toolbar shows it


def show(workspace: Workspace) -> Slots:
    st.html(_STYLE)
    with st.container(key="toolbar", horizontal=True, vertical_alignment="center"):
        sliders = st.container(key="slider_area")
        with st.container(key="tools", horizontal=True, vertical_alignment="center", width="content"):
            st.toggle("Deviations", **bound_to_view("overlay"))
            _refine_switch(workspace)
            suggest.menu(workspace)
            analyse_menu.show(workspace.log)
            download_menu = downloads.menu()
        _present_button(workspace)
    return Slots(sliders, download_menu, workspace.view)


def _refine_switch(workspace: Workspace) -> None:
    def switch() -> None:
        if must_fit := workspace.view.steering.requirement:
            st.toast(
                f"Without refinement, {must_fit} no longer have to fit. Undo requires them again.", duration="long"
            )
        workspace.set_refine(st.session_state.refine)

    st.session_state.refine = workspace.view.refines
    st.toggle("Refine", key="refine", help=REFINING, on_change=switch)


def _present_button(workspace: Workspace) -> None:
    def present(is_on: bool) -> None:
        workspace.show(replace(workspace.view, present=is_on))

    is_on = workspace.view.present
    icon = ":material/close:" if is_on else ":material/slideshow:"
    st.button("Leave" if is_on else "Present", key="present", icon=icon, on_click=present, args=[not is_on])
    if is_on:
        _presenting(key="presenting", on_leave_change=lambda: present(False))

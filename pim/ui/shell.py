"""What every page starts with: navigation, the choice of log, and the filters in force."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import streamlit as st

from pim.base.wording import listed
from pim.log.filters import Filter
from pim.session import links, notes
from pim.session.picture_room import PANEL_WIDTH
from pim.session.workspace import Workspace
from pim.ui import log_picker
from pim.ui.widgets import address, markup, navigation, tab, window
from pim.ui.widgets.components import style_sheet
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.panel import case_set
from pim.ui.widgets.visitor import current

_STYLE = style_sheet(Path(__file__).with_suffix(".css"))


def open_page(title: str) -> Workspace:
    """Draw the header of the page with this title. Returns the visitor's workspace, with a log loaded."""
    st.set_page_config(f"{title} · PIM Explorer", navigation.LOGO, layout="wide")
    st.html(_STYLE)
    workspace = current()
    _arrive(workspace)
    if title != "Explore":
        workspace.choices.stepping = False
    if title != "Compare":  # A comparison would slow the sliders down. Its finished rows are kept.
        workspace.jobs.drop("comparison")
    with st.container(key="shell"):
        header = st.container(key="header", horizontal=True, vertical_alignment="center")
        with header:
            navigation.show(title)
        if title == "Study" and navigation.is_workshop():
            st.info("The Study page is off while the app is shared with a room.")
            st.stop()
        if title not in ("Log", "Study"):  # The others lay models out to suit the window.
            window.watch(paused=workspace.choices.stepping)
        log_picker.show(workspace, header, on_log_page=title == "Log")
        _chips(workspace)
        if title not in ("Explore", "Groups"):  # These do so once their own controls have been read.
            address.publish(workspace)
    return workspace


def _arrive(workspace: Workspace) -> None:
    """A new session opens the view that its address and its tab describe."""
    is_new, link = not workspace.has_log and not workspace.attempt, st.query_params.to_dict()
    if memory := tab.memory(is_needed=is_new and links.UPLOAD in link.values()):
        notes.recall(workspace, memory.note)
        link = links.completed(link, memory.private)
    if is_new:
        address.follow(workspace, link)


def _chips(workspace: Workspace) -> None:
    """Show the filters and the narrowing in force, each with a way to remove it."""
    view, logs = workspace.view, workspace.logs
    if not (view.filters or view.narrowing):
        return
    with st.container(key="chips", horizontal=True, vertical_alignment="center", gap="xsmall"):
        _cases_in_view(workspace)
        for index, step in enumerate(view.filters):
            _chip(step.describe(), f"chip_{index}", partial(_remove_filter, workspace, step))
        if view.narrowing:
            _chip(view.narrowing.describe(), "chip_narrowing", workspace.widen)
            st.caption(f"The model is still that of all {logs.whole.variants.case_count:,}.", width="content")
        for note in logs.whole.notes[len(logs.full.notes) :]:  # These say what in a filter does not apply.
            st.caption(f":material/warning: {literal(note)}", width="content")


def _cases_in_view(workspace: Workspace) -> None:
    """Count the cases that the chips leave. A click on the count opens their panel."""
    full, _, shown = workspace.logs
    label = f"{shown.variants.case_count:,} of {full.variants.case_count:,} cases"
    if shown.variants.case_count == full.variants.case_count or not full.cases:
        st.caption(label, width="content")
    elif (menu := st.popover(label, key="in_view", on_change="rerun")).open:
        with menu, st.container(width=PANEL_WIDTH - 40, gap="xsmall"):
            st.html(markup.STYLE)
            case_set.show(workspace.kept_cases, "in_view", prepare=workspace.show_all_cases)


def _chip(text: str, key: str, remove: Callable[[], None]) -> None:
    st.button(literal(text), key=key, icon=":material/close:", icon_position="right", on_click=remove)


def _remove_filter(workspace: Workspace, unwanted: Filter) -> None:
    if orphans := [f"[{step.describe()}]" for step in workspace.remove_filter(unwanted)]:
        st.toast(literal(f"{listed(orphans)} depended on that filter, and went with it."), duration="long")

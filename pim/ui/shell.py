"""What every page starts with: navigation, the choice of log, and the filters in force."""

from pathlib import Path

import streamlit as st

from pim.base.errors import InputError
from pim.session import kept_uploads, links
from pim.session.workspace import Workspace
from pim.ui import log_picker
from pim.ui.widgets import address, navigation, tab, window
from pim.ui.widgets.components import style_sheet
from pim.ui.widgets.markdown import literal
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
    if title != "Compare":  # it would slow the sliders down; finished rows are cached, so it resumes on return
        workspace.jobs.drop("comparison")
    with st.container(key="shell"):
        header = st.container(key="header", horizontal=True, vertical_alignment="center")
        with header:
            navigation.show(title)
        if title == "Study" and navigation.is_workshop():
            st.info("The Study page is off while the app is shared with a room.")
            st.stop()
        if title not in ("Log", "Study"):  # the others lay models out to suit the window
            window.watch(paused=workspace.choices.stepping)
        log_picker.show(workspace, header, on_log_page=title == "Log")
        _filter_chips(workspace)
        workspace.settle_top_k()
        if title not in ("Explore", "Groups"):  # these do so once their own controls have been read
            address.publish(workspace)
    return workspace


def _arrive(workspace: Workspace) -> None:
    """A new session opens what its link and its tab describe."""
    is_new, link = not workspace.has_log and not workspace.attempt, st.query_params.to_dict()
    note = tab.meet(needs_note=is_new and link.get("log") == links.UPLOAD)
    upload = kept_uploads.recall(workspace, note) if note else None
    for complaint in links.follow(workspace, link, upload) if is_new else ():
        st.toast(complaint, icon=":material/link_off:", duration="long")


def _filter_chips(workspace: Workspace) -> None:
    if not workspace.filters:
        return
    with st.container(key="chips", horizontal=True, vertical_alignment="center", gap="xsmall"):
        kept, total = workspace.log.variants.case_count, workspace.full_log.variants.case_count
        st.caption(f"{kept:,} of {total:,} cases", width="content")
        for index, chosen in enumerate(workspace.filters):
            st.button(
                literal(chosen.describe()),
                key=f"chip_{index}",
                icon=":material/close:",
                icon_position="right",
                on_click=_remove_filter,
                args=(workspace, chosen),
            )
        for note in workspace.log.notes[len(workspace.full_log.notes) :]:  # on what in a filter does not apply
            st.caption(f":material/warning: {literal(note)}", width="content")


def _remove_filter(workspace: Workspace, unwanted: object) -> None:
    try:
        workspace.set_filters(tuple(chosen for chosen in workspace.filters if chosen != unwanted))
    except InputError as error:
        st.toast(literal(error))

"""Choosing or uploading a log, and reading it behind a progress bar."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pim.base.errors import ChoiceNeeded
from pim.discovery.many_activities import activities_found
from pim.log.reading.options import with_field_names
from pim.session.sources import SAMPLE_SOURCES
from pim.session.workspace import Workspace
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.progress import follow
from pim.ui.widgets.upload_menu import upload_menu


def show(workspace: Workspace, header: DeltaGenerator, on_log_page: bool) -> None:
    """Draw the picker in the header, and see to it that the workspace has a log."""
    picker = header.container(key="picker", width=300)
    with header:
        _uploader(workspace)
    has_news = workspace.attempt or workspace.missed_upload or workspace.doubts_activities
    with st.container(key="attempt") if has_news else st.empty():
        if workspace.attempt and not workspace.attempt.error:
            _read(workspace, on_log_page)
        if workspace.attempt and not (on_log_page and _needs_help(workspace)):
            _refusal(workspace)
        if workspace.missed_upload:
            _missed_upload(workspace)
        if workspace.doubts_activities and not workspace.attempt:
            _doubtful_activities(workspace)
    with picker:
        _menu(workspace)


def _menu(workspace: Workspace) -> None:
    titles = workspace.menu

    def choose() -> None:
        if st.session_state.log_menu in titles:
            workspace.open(st.session_state.log_menu)

    st.session_state.log_menu = workspace.view.source.id
    st.selectbox(
        "Log", titles, format_func=titles.__getitem__, key="log_menu", on_change=choose, label_visibility="collapsed"
    )


def _read(workspace: Workspace, on_log_page: bool) -> None:
    assert workspace.attempt
    if follow(workspace.reading(), f"Reading {literal(workspace.attempt.view.source.name)}", key="reading"):
        workspace.finish_reading()
    else:
        workspace.dismiss()
    if not workspace.has_log:
        _fall_back_on_sample(workspace)
    if _needs_help(workspace) and not on_log_page:
        st.switch_page("pages/log.py")


def _fall_back_on_sample(workspace: Workspace) -> None:
    refused = workspace.attempt
    workspace.open(next(iter(SAMPLE_SOURCES)))
    workspace.finish_reading()
    workspace.attempt = refused


def _needs_help(workspace: Workspace) -> bool:
    """Tell whether the Log page's form can solve what stopped the reader."""
    return bool(workspace.attempt and isinstance(workspace.attempt.error, ChoiceNeeded))


def _refusal(workspace: Workspace) -> None:
    assert workspace.attempt
    with st.container(horizontal=True, vertical_alignment="center"):
        st.error(literal(with_field_names(str(workspace.attempt.error))), icon=":material/error:")
        st.button("Dismiss", key="dismiss_refusal", on_click=workspace.dismiss)


def _missed_upload(workspace: Workspace) -> None:
    text = (
        f"{workspace.missed_upload} is no longer on the server, which was restarted or needed the memory, so another "
        "log is shown. Upload the file again, and its filters, sliders and edits come back."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(literal(text), icon=":material/cloud_off:")
        st.button("Dismiss", key="dismiss_missed_upload", on_click=setattr, args=[workspace, "missed_upload", ""])


def _doubtful_activities(workspace: Workspace) -> None:
    text = (
        f"{activities_found(workspace.logs.full)}, which may be ids. If so, choose another column on the Log page, "
        "under File. If not, group them there, under Add filter, or keep Top k low: a model of hundreds of "
        "activities is slow to mine and hard to read."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(literal(text), icon=":material/warning:")
        st.button("Dismiss", key="dismiss_doubt", on_click=setattr, args=[workspace, "doubts_activities", False])


def _uploader(workspace: Workspace) -> None:
    label = "XES, CSV, Excel, JSON, OCEL, MXML or Parquet, also zipped"
    upload_menu("Upload log", "upload", label, workspace.upload, key="upload", megabytes=None)

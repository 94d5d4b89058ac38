"""Choosing or uploading a log, and reading it behind a progress bar."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pim.base.errors import ChoiceNeeded
from pim.session.hosting import HOSTING
from pim.session.sources import SAMPLE_SOURCES, Source
from pim.session.workspace import Workspace
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.progress import follow
from pim.ui.widgets.upload_menu import upload_menu

KEPT_UPLOADS = 5
_UPLOADED = " (uploaded)"


def show(workspace: Workspace, header: DeltaGenerator, on_log_page: bool) -> None:
    """Draw the picker in the header, and see to it that the workspace has a log."""
    picker = header.container(key="picker", width=300)
    with header:
        _uploader(workspace)
    with st.container(key="attempt") if workspace.attempt else st.empty():
        if workspace.attempt and not workspace.attempt.error:
            _read(workspace, on_log_page)
        if workspace.attempt and not (on_log_page and _needs_help(workspace)):
            _refusal(workspace)
    with picker:
        _menu(workspace)


def _menu(workspace: Workspace) -> None:
    sources = HOSTING.menu | workspace.uploads
    present = workspace.source.key or workspace.source.name + _UPLOADED
    sources[present] = workspace.source

    def choose() -> None:
        if source := sources.get(st.session_state.log_menu):
            settings = workspace.left_at.get(source) or HOSTING.settings_for(source)
            sliders = settings.sliders
            workspace.open(source, settings.reading, settings.filters, sliders.percentile, sliders.top_k)

    st.session_state.log_menu = present
    st.selectbox(
        "Log",
        sources,
        format_func=lambda key: sources[key].name if key in HOSTING.menu else key,
        key="log_menu",
        on_change=choose,
        label_visibility="collapsed",
    )


def _read(workspace: Workspace, on_log_page: bool) -> None:
    assert workspace.attempt
    if follow(workspace.reading(), f"Reading {literal(workspace.attempt.source.name)}", key="reading"):
        workspace.finish_reading()
    else:
        workspace.dismiss()
    if not workspace.has_log:
        _fall_back_on_sample(workspace)
    if not workspace.source.key:
        uploads = workspace.uploads | {workspace.source.name + _UPLOADED: workspace.source}
        workspace.uploads = dict(list(uploads.items())[-KEPT_UPLOADS:])
    if _needs_help(workspace) and not on_log_page:
        st.switch_page("pages/log.py")


def _fall_back_on_sample(workspace: Workspace) -> None:
    refused = workspace.attempt
    workspace.open(next(iter(SAMPLE_SOURCES.values())))
    workspace.finish_reading()
    workspace.attempt = refused


def _needs_help(workspace: Workspace) -> bool:
    """Whether the Log page's form can solve what stopped the reader."""
    return bool(workspace.attempt and isinstance(workspace.attempt.error, ChoiceNeeded))


def _refusal(workspace: Workspace) -> None:
    assert workspace.attempt
    with st.container(horizontal=True, vertical_alignment="center"):
        st.error(literal(workspace.attempt.error), icon=":material/error:")
        st.button("Dismiss", key="dismiss_refusal", on_click=workspace.dismiss)


def _uploader(workspace: Workspace) -> None:
    label = "XES, MXML, CSV, xlsx or Parquet, also zipped"
    upload_menu(
        "Upload log", "upload", label, lambda *file: workspace.open(Source(*file)), key="upload", megabytes=None
    )

"""Downloading the filtered log, and saving and loading settings."""

from functools import partial

import streamlit as st

from pim.errors import InputError
from pim.log.listings import variant_table
from pim.log.settings import Settings, Sliders, read_settings, with_mapping, write_settings
from pim.log.summary import why_no_cases
from pim.log.wording import counted
from pim.log.writing import csv_bytes, log_csv, log_xes
from pim.ui.log.shown import Shown
from pim.ui.text import literal
from pim.ui.workspace import Workspace

_download = partial(st.download_button, on_click="ignore", type="tertiary")


def download_menu(workspace: Workspace, shown: Shown) -> None:
    log, reason = shown.log, why_no_cases(shown.log)
    stem = workspace.source.stem + "-filtered" * bool(workspace.filters)
    with st.popover("Download", icon=":material/download:"), st.container(width=260, gap=None):
        for title, write, suffix, media_type in (
            ("CSV", log_csv, "csv", "text/csv"),
            ("XES", log_xes, "xes", "text/xml"),
        ):
            _download(f"Log as {title}", partial(write, log), f"{stem}.{suffix}", media_type, disabled=bool(reason))
        _download("Variants as CSV", lambda: csv_bytes(variant_table(shown)), f"{stem}-variants.csv", "text/csv")
        if reason:
            st.caption(reason)
        elif empty := int(log.variants.counts[log.variants.lengths == 0].sum()):
            st.caption(f"A CSV log has no place for the {counted(empty, 'case')} without events.")


def settings_menu(workspace: Workspace) -> None:
    # A new key after each file closes the popover and empties it for the next.
    turn = st.session_state.setdefault("settings_turn", 0)

    def receive() -> None:
        if file := st.session_state[f"settings_file_{turn}"]:
            st.session_state.settings_turn += 1
            _load(workspace, file.getvalue())

    def save() -> str:
        view = workspace.view
        sliders = Sliders(workspace.percentile, workspace.top_k, view.refine, view.approximate)
        return write_settings(Settings(with_mapping(workspace.options, workspace.full_log), workspace.filters, sliders))

    with st.popover("Settings", icon=":material/save:", key=f"settings_menu_{turn}"), st.container(width=320):
        st.caption("The mapping, filters and sliders as a small file, for another day, another log or `--settings`.")
        st.download_button(
            "Save settings", save, f"{workspace.source.stem}.pim.json", "application/json", on_click="ignore"
        )
        st.file_uploader("Load settings", "json", key=f"settings_file_{turn}", on_change=receive, max_upload_size=50)


def _load(workspace: Workspace, data: bytes) -> None:
    try:
        settings = read_settings(data)
    except InputError as error:
        st.toast(literal(error), icon=":material/error:", duration="long")
        return
    sliders = settings.sliders
    workspace.open(workspace.source, settings.reading, settings.filters, sliders.percentile, sliders.top_k)
    workspace.view.approximate = sliders.approximate
    workspace.set_refine(sliders.refine)

"""Downloading the filtered log, and saving and loading settings."""

from functools import partial

import streamlit as st

from pim.base.errors import InputError
from pim.base.wording import counted
from pim.log.listings import case_list, variant_table
from pim.log.summary import why_no_cases
from pim.log.writing import csv_bytes, log_csv, log_xes
from pim.session.log_summary import LogSummary
from pim.session.settings import read_settings, write_settings
from pim.session.workspace import Workspace
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.upload_menu import upload_menu

_download = partial(st.download_button, on_click="ignore", type="tertiary")


def download_menu(workspace: Workspace, summary: LogSummary) -> None:
    log, reason = summary.log, why_no_cases(summary.log)
    stem = workspace.view.log_stem
    with st.popover("Download", icon=":material/download:"), st.container(width=260, gap=None):
        for title, write, suffix, media_type in (
            ("CSV", log_csv, "csv", "text/csv"),
            ("XES", log_xes, "xes", "text/xml"),
        ):
            _download(f"Log as {title}", partial(write, log), f"{stem}.{suffix}", media_type, disabled=bool(reason))
        if log.cases and log.cases.started is not None:
            _download(
                "Log as XES, with start events",
                partial(log_xes, log, start_events=True),
                f"{stem}.xes",
                "text/xml",
                help="Each start is an event of its own, from which ProM takes durations.",
            )
        _download(
            "Cases as CSV", lambda: csv_bytes(case_list(log)), f"{stem}-cases.csv", "text/csv", disabled=bool(reason)
        )
        _download("Variants as CSV", lambda: csv_bytes(variant_table(summary)), f"{stem}-variants.csv", "text/csv")
        if reason:
            st.caption(reason)
        elif empty := int(log.variants.counts[log.variants.lengths == 0].sum()):
            st.caption(f"A CSV log has no place for the {counted(empty, 'case')} without events.")


def settings_menu(workspace: Workspace) -> None:
    def save() -> str:
        return write_settings(workspace.settings_to_save())

    above = upload_menu(
        "Settings", "save", "Load settings", lambda _, data: _load(workspace, data), key="settings", extensions=["json"]
    )
    with above.container(width=320):
        st.caption("The mapping, filters, sliders, rules and your changes, for another day or log, or `--settings`.")
        st.download_button(
            "Save settings", save, f"{workspace.view.source.stem}.pim.json", "application/json", on_click="ignore"
        )


def _load(workspace: Workspace, data: bytes) -> None:
    try:
        workspace.show(workspace.view.with_settings(read_settings(data)))
    except InputError as error:
        st.toast(literal(error), icon=":material/error:", duration="long")

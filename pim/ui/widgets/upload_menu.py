"""A menu that takes one file, and then closes and is empty for the next."""

import gc
from collections.abc import Callable, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pim.model.files import MAX_BYTES

SMALL_FILE_MEGABYTES = MAX_BYTES // 10**6


def upload_menu(
    title: str,
    icon: str,
    label: str,
    on_file: Callable[[str, bytes], None],
    *,
    key: str,
    extensions: Sequence[str] | None = None,
    megabytes: int | None = SMALL_FILE_MEGABYTES,
) -> DeltaGenerator:
    """`on_file` gets the file's name and content. Returns a place above the file field, for further widgets."""
    turn = st.session_state.setdefault(f"{key}_turn", 0)  # Widgets with a new key start afresh.

    def receive() -> None:
        if file := st.session_state[f"{key}_file_{turn}"]:
            st.session_state[f"{key}_turn"] += 1
            if run := get_script_run_ctx():  # Streamlit would keep the bytes until the session ends.
                run.uploaded_file_mgr.remove_file(run.session_id, file.file_id)  # type: ignore[attr-defined]
            gc.collect()  # The traceback of a refusal holds the last file, and Streamlit is told not to collect.
            on_file(file.name, file.getvalue())

    with st.popover(title, icon=f":material/{icon}:", key=f"{key}_menu_{turn}"):
        above = st.empty()
        st.file_uploader(label, extensions, key=f"{key}_file_{turn}", on_change=receive, max_upload_size=megabytes)
    return above

"""A menu that takes one file, and then closes and is empty for the next."""

from collections.abc import Callable, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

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
    turn = st.session_state.setdefault(f"{key}_turn", 0)  # widgets with a new key start afresh

    def receive() -> None:
        if file := st.session_state[f"{key}_file_{turn}"]:
            st.session_state[f"{key}_turn"] += 1
            on_file(file.name, file.getvalue())

    with st.popover(title, icon=f":material/{icon}:", key=f"{key}_menu_{turn}"):
        above = st.empty()
        st.file_uploader(label, extensions, key=f"{key}_file_{turn}", on_change=receive, max_upload_size=megabytes)
    return above

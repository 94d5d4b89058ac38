"""The browser's tab, which outlives a Streamlit session: that ends with a reload, or after two minutes offline."""

import secrets
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from pim.ui.widgets.components import component

RESUMED = "The server was restarted or out of reach for a while, so the page was opened again from its link."

_tab = component(Path(__file__).with_suffix(".js"))


class Memory(NamedTuple):
    note: str  # as `session/notes.py` writes it
    private: dict[str, str]  # the part of the link that the address does not show


def memory(is_needed: bool) -> Memory | None:
    """Return what the tab remembers, in the run in which it arrives. Call this before anything else is drawn.

    The run ends here if it `is_needed` and has not come yet, or if the tab shows an earlier session and will reload.
    """
    session = st.session_state.setdefault("session_mark", secrets.token_hex(8))
    data = {"session": session, "needs_note": is_needed}
    told = _tab(key="tab", data=data, on_note_change=lambda: None, on_interrupted_change=lambda: None)
    if any(message and message["session"] != session for message in (told.note, told.interrupted)):
        st.stop()
    if told.note and (is_needed or not st.session_state.get("has_note")):
        if told.note["resumed"]:
            st.toast(RESUMED, icon=":material/sync:", duration="long")
        st.session_state.has_note = True
        return Memory(told.note["text"], told.note["private"])
    if is_needed:
        st.stop()
    return None

"""The browser's tab, which outlives a Streamlit session: that ends with a reload, or after two minutes offline."""

import secrets
from pathlib import Path

import streamlit as st

from pim.ui.widgets.components import component

RESUMED = "The server was restarted or out of reach for a while, so the page was opened again from its link."

_tab = component(Path(__file__).with_suffix(".js"))


def meet(needs_note: bool) -> str | None:
    """The tab's note of its uploads, in the run in which it arrives. Call it before anything else is drawn.

    The run ends here if it `needs_note` and has none yet, or if the tab shows an earlier session and will now reload.
    """
    session = st.session_state.setdefault("session_mark", secrets.token_hex(8))
    data = {"session": session, "needs_note": needs_note}
    told = _tab(key="tab", data=data, on_note_change=lambda: None, on_interrupted_change=lambda: None)
    if any(message and message["session"] != session for message in (told.note, told.interrupted)):
        st.stop()
    if told.note and (needs_note or not st.session_state.get("has_note")):
        if told.note["resumed"]:
            st.toast(RESUMED, icon=":material/sync:", duration="long")
        st.session_state.has_note = True
        return told.note["text"]
    if needs_note:
        st.stop()
    return None

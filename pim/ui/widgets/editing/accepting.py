"""Accepting a deviation, with a note."""

import streamlit as st

from pim.editing.steering import Acceptance
from pim.ui.widgets import markup
from pim.ui.widgets.visitor import current

LONGEST_NOTE = 300


def show(detour: str, sentence: str) -> None:
    workspace, key = current(), f"note_{detour}"
    if acceptance := workspace.view.steering.acceptance(detour):
        markup.show(markup.text(f"Accepted: {acceptance.note}" if acceptance.note else "Accepted.", "accepted"))
        withdrawn = workspace.view.steering.withdraw(acceptance)
        st.button("No longer accept it", icon=":material/undo:", on_click=workspace.steer, args=[withdrawn])
        return

    def accept() -> None:
        workspace.steer(workspace.view.steering.accept(Acceptance(detour, sentence, st.session_state[key].strip())))

    markup.show(markup.heading("Accept it as it is"), markup.text("It turns grey, and the model stays.", "note"))
    with st.form("accepting", border=False), st.container(horizontal=True, gap="xsmall", wrap=False):
        placeholder = "Note: why it is normal"
        st.text_input("Note", key=key, max_chars=LONGEST_NOTE, placeholder=placeholder, label_visibility="collapsed")
        st.form_submit_button("Accept", icon=":material/done:", on_click=accept)

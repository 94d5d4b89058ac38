"""Keeping the address bar and the view in step, in both directions."""

from pathlib import Path

import streamlit as st

from pim.session import links, notes
from pim.session.links import Link
from pim.session.workspace import Workspace
from pim.ui.widgets.components import component
from pim.ui.widgets.markdown import literal

_address = component(Path(__file__).with_name("address.js"))


def publish(workspace: Workspace) -> None:
    """Write the view into the present entry of the browser's history. Back and Forward show an entry's own view."""

    def go_to_entry() -> None:
        visit = st.session_state.address.get("visit")
        if visit and visit["id"] != st.session_state.get("last_visit"):
            st.session_state.last_visit = visit["id"]
            follow(workspace, links.completed(visit["public"], visit["private"]))
            st.rerun()  # The callback may be that of a fragment.

    public, private = links.public_and_private(workspace.link)
    entry = {"public": public, "private": private}
    data = {"entry": entry, "note": notes.write(workspace), "answers": st.session_state.get("last_visit")}
    _address(key="address", data=data, on_visit_change=go_to_entry)


def follow(workspace: Workspace, link: Link) -> None:
    for complaint in workspace.follow(link):
        st.toast(literal(complaint), icon=":material/link_off:", duration="long")

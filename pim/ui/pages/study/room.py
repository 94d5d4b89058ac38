"""Starting and stopping the participants' server from the Study page."""

from pathlib import Path

import streamlit as st

from pim.base.errors import InputError
from pim.base.network import EVERY_ADDRESS
from pim.study.server.server import DEFAULT_PORT, StudyServer
from pim.study.storage import Study
from pim.ui.widgets.markdown import literal

SERVERS: dict[Path, StudyServer] = {}  # they outlive the facilitator's tab, and end with the app
AUDIENCES = {"This computer only": None, "Everyone on this network": EVERY_ADDRESS[0]}


def show(study: Study) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
        if server := SERVERS.get(study.folder):
            with st.container(gap=None):
                st.caption("Participants open")
                st.subheader(server.shared_url, anchor=False)
            hint = (
                "The link and its QR code on a neutral page. This page names the miners, so keep it off the projector."
            )
            st.link_button("Invitation for the projector", server.invitation_url, icon=":material/qr_code:", help=hint)
            st.button("Stop serving", on_click=_stop, args=[study.folder])
            return
        audience = st.selectbox("Who can take part", AUDIENCES, width=260)
        port = st.number_input("Port", 1, 65535, DEFAULT_PORT, width=140)
        if st.button("Start serving", type="primary"):
            _start(study, AUDIENCES[audience], port)


def _start(study: Study, host: str | None, port: int) -> None:
    try:
        server = SERVERS[study.folder] = StudyServer(study, host, port)
    except InputError:
        st.error(literal(f"Port {port} is not free. Choose another, unless `pim study serve` is using it already."))
    else:
        server.start()
        st.rerun()


def _stop(folder: Path) -> None:
    if server := SERVERS.pop(folder, None):
        server.stop()

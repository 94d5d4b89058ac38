"""Starts and stops the participants' server from the Study page."""

from pathlib import Path

import streamlit as st

from pim.base.errors import InputError
from pim.base.network import EVERY_ADDRESS, LOOPBACK, free_port
from pim.study.server.server import StudyServer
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
        last_host, last_port = study.last_address
        audience = st.selectbox("Who can take part", AUDIENCES, int(last_host in EVERY_ADDRESS), width=260)
        port = st.number_input("Port", 1, 65535, last_port, width=140)
        if st.button("Start serving", type="primary"):
            _start(study, AUDIENCES[audience], port)


def _start(study: Study, host: str | None, port: int) -> None:
    try:
        free_port(host or LOOPBACK, port)
    except InputError:
        st.error(literal(f"Port {port} is not free. Choose another, unless `pim study serve` is using it already."))
    else:
        server = SERVERS[study.folder] = StudyServer(study, host, port)
        server.start()
        st.rerun()


def _stop(folder: Path) -> None:
    if server := SERVERS.pop(folder, None):
        server.stop()

"""The links between the pages."""

from contextlib import nullcontext
from pathlib import Path
from urllib.parse import quote

import streamlit as st

from pim.base.network import THIS_MACHINE
from pim.session.hosting import HOSTING

PAGES = {
    "Explore": "app.py",
    "Log": "pages/log.py",
    "Deviations": "pages/deviations.py",
    "Groups": "pages/groups.py",
    "Trade-off": "pages/trade_off.py",
    "Compare": "pages/compare.py",
    "Study": "pages/study.py",
}
LOGO = Path(__file__).with_name("logo.svg").read_text("utf-8")


def show(title: str) -> None:
    with st.container(key="brand", horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        st.html(f'<img src="data:image/svg+xml,{quote(LOGO)}" alt="" width="26" height="26">', width="content")
        st.text("PIM Explorer")
    with st.container(key="navigation", horizontal=True, gap="xxsmall"):
        for name, script in PAGES.items():
            if name != "Study" or not is_workshop():
                with st.container(key="open_page", width="content") if name == title else nullcontext():
                    st.page_link(script, label=name)


def is_workshop() -> bool:
    """Tell whether visitors may be strangers, also when Streamlit was started by hand for another address."""
    names = st.get_option("server.address"), *(st.get_option("server.allowedHosts") or ["*"])
    return HOSTING.shared or not set(names) <= set(THIS_MACHINE)

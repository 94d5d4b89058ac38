"""The links between the pages."""

from contextlib import nullcontext
from pathlib import Path
from urllib.parse import quote

import streamlit as st

from pim.base.network import THIS_MACHINE
from pim.session.hosting import HOSTING
from pim.ui.widgets.visitor import bound_to_view, choose, current

PAGES = {
    "Explore": "app.py",
    "Log": "pages/log.py",
    "Deviations": "pages/deviations.py",
    "Groups": "pages/groups.py",
    "Trade-off": "pages/trade_off.py",
    "Compare": "pages/compare.py",
    "Study": "pages/study.py",
}
RESEARCH = {"Trade-off": "accuracy against size", "Compare": "other miners", "Study": "let people judge"}
MENU = "research"
LOGO = Path(__file__).with_name("logo.svg").read_text("utf-8")


def show(title: str) -> None:
    """Draw the analyst's pages as links, and the researcher's pages and tools in one menu."""
    with st.container(key="brand", horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        st.html(f'<img src="data:image/svg+xml,{quote(LOGO)}" alt="" width="26" height="26">', width="content")
        st.text("PIM Explorer")
    with st.container(key="navigation", horizontal=True, vertical_alignment="center", gap="xxsmall"):
        for name, script in PAGES.items():
            if name not in RESEARCH or (name == title and _is_offered(name)):
                with st.container(key="open_page", width="content") if name == title else nullcontext():
                    st.page_link(script, label=name)
        menu = st.popover("Research", type="tertiary", key=MENU, on_change="rerun")
    if menu.open:
        with menu, st.container(key="research_entries", width=300, gap="xsmall"):
            _research(title)


def _research(title: str) -> None:
    for name, purpose in RESEARCH.items():
        if _is_offered(name):
            st.page_link(PAGES[name], label=f"**{name}:** {purpose}", width="stretch")
    if not current().has_log:
        return
    st.button(
        "Step through the mining", icon=":material/school:", width="stretch", on_click=_step_through, args=[title]
    )
    meaning = "Quicker on very long cases, but it may find more deviations than there are."
    st.toggle("Linear-time alignment", help=meaning, **bound_to_view("approximate"))


def _is_offered(page: str) -> bool:
    return page != "Study" or not is_workshop()


def _step_through(title: str) -> None:
    choose(stepping=True)
    st.session_state[MENU] = False
    if title != "Explore":
        st.switch_page(PAGES["Explore"])


def is_workshop() -> bool:
    """Tell whether visitors may be strangers, also when Streamlit was started by hand for another address."""
    names = st.get_option("server.address"), *(st.get_option("server.allowedHosts") or ["*"])
    return HOSTING.shared or not set(names) <= set(THIS_MACHINE)

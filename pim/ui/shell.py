"""What every page starts with: navigation, the choice of log, and the filters in force."""

from contextlib import nullcontext
from pathlib import Path

import streamlit as st

from pim.conformance.result import Conformance
from pim.errors import InputError
from pim.model.tree import ProcessTree
from pim.ui import links, log_picker, warming
from pim.ui.components import style_sheet
from pim.ui.hosting import HOSTING
from pim.ui.progress import follow
from pim.ui.text import literal
from pim.ui.workspace import Workspace, current

PAGES = {
    "Explore": "app.py",
    "Log": "pages/log.py",
    "Deviations": "pages/deviations.py",
    "Trade-off": "pages/trade_off.py",
    "Compare": "pages/compare.py",
    "Study": "pages/study.py",
}
_STYLE = style_sheet(Path(__file__).with_suffix(".css"))
_LOGO = Path(__file__).with_name("logo.svg").read_text("utf-8")


def open_page(title: str) -> Workspace:
    """Draw the header of the page with this title in `PAGES`. Returns the visitor's workspace, with a log loaded."""
    st.set_page_config(f"{title} · PIM Explorer", _LOGO, layout="wide")
    st.html(_STYLE)
    warming.start()
    workspace = current()
    if not workspace.has_log and not workspace.attempt:
        for complaint in links.follow(workspace, st.query_params.to_dict()):
            st.toast(complaint, icon=":material/link_off:", duration="long")
    if title != "Compare":  # it would slow the sliders down; finished rows are cached, so it resumes on return
        workspace.jobs.drop("comparison")
    with st.container(key="shell"):
        header = st.container(key="header", horizontal=True, vertical_alignment="center")
        with header:
            _navigation(title)
        if title == "Study" and HOSTING.is_workshop:
            st.info("The Study page is off while the app is shared with a room.")
            st.stop()
        log_picker.show(workspace, header, on_log_page=title == "Log")
        _filter_chips(workspace)
        warming.wait()
        workspace.settle_top_k()
        if title != "Explore":
            links.publish(workspace)
    return workspace


def wait_for_refinement(workspace: Workspace) -> None:
    """For a page that shows the Explore page's model. Cancelling switches refinement off."""
    if workspace.view.refine and not workspace.refined:
        workspace.set_refine(follow(workspace.refining(), "Refining the model", key="refining"))


def wait_for_alignment(workspace: Workspace, tree: ProcessTree) -> Conformance:
    """For a page that has nothing to show without it. Cancelling ends the page with an offer to start again."""
    job = workspace.aligning(tree)
    if not follow(job, "Aligning the log with the model", key="aligning"):
        st.info("Aligning the log was cancelled.")
        st.button("Start again", on_click=workspace.jobs.drop, args=["aligning"])
        st.stop()
    return job.result()


def _navigation(title: str) -> None:
    with st.container(key="brand", horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        st.image(_LOGO, width=26)
        st.text("PIM Explorer")
    with st.container(key="navigation", horizontal=True, gap="xxsmall"):
        for name, script in PAGES.items():
            if name != "Study" or not HOSTING.is_workshop:
                with st.container(key="open_page", width="content") if name == title else nullcontext():
                    st.page_link(script, label=name)


def _filter_chips(workspace: Workspace) -> None:
    if not workspace.filters:
        return
    with st.container(key="chips", horizontal=True, vertical_alignment="center", gap="xsmall"):
        kept, total = workspace.log.variants.case_count, workspace.full_log.variants.case_count
        st.caption(f"{kept:,} of {total:,} cases", width="content")
        for index, chosen in enumerate(workspace.filters):
            st.button(
                literal(chosen.describe()),
                key=f"chip_{index}",
                icon=":material/close:",
                icon_position="right",
                on_click=_remove_filter,
                args=(workspace, chosen),
            )


def _remove_filter(workspace: Workspace, unwanted: object) -> None:
    try:
        workspace.set_filters(tuple(chosen for chosen in workspace.filters if chosen != unwanted))
    except InputError as error:
        st.toast(literal(error))

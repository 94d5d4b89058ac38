"""Waiting for the comparison, and offering it as files."""

from functools import partial

import streamlit as st

from pim.base.errors import InputError
from pim.explanation.cohorts.comparison import Comparison
from pim.explanation.cohorts.splits import Split
from pim.export.cohorts import GROUPS_FORMATS, GroupsSubject
from pim.export.formats import FORMATS
from pim.session import cohorts
from pim.session.narrowing import Narrowing
from pim.session.sources import Source
from pim.session.workspace import Workspace
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.progress import follow


def wait_for(workspace: Workspace, split: Split | Narrowing | Source | None) -> Comparison | None:
    """Return the comparison once it is ready. If there is nothing to compare, say why."""
    if split is None:
        st.info("Choose the two groups above, to see where their cases differ.")
        return None
    try:
        job = cohorts.comparing(workspace, split)
        if follow(job, "Comparing the groups", key="two_groups"):
            return job.result()
        st.info("Comparing the groups was cancelled.")
        st.button("Start again", on_click=workspace.jobs.drop, args=["two groups"])
    except InputError as error:
        st.warning(literal(error), icon=":material/info:")
    return None


def download_menu(workspace: Workspace, subject: GroupsSubject) -> None:
    with st.popover("Download", icon=":material/download:"), st.container(key="formats", width=240, gap=None):
        for extension, format in GROUPS_FORMATS.items():
            st.download_button(
                format.title,
                partial(format.render, subject),
                f"{workspace.view.model_stem}-groups{extension}",
                FORMATS[extension].media_type,
                on_click="ignore",
                type="tertiary",
            )

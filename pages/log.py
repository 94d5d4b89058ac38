"""The Log page: see the log, filter it, and check how it was read."""

import streamlit as st

from pim.ui.pages.log import (
    STYLE,
    cases,
    figures,
    files,
    filtering,
    graph,
    overview,
    reading,
    resources,
    stages,
    variants,
)
from pim.ui.shell import open_page
from pim.ui.widgets import markup
from pim.ui.widgets.editing import bar
from pim.ui.widgets.visitor import choose, current

if not current().has_log:
    choose(case_to_open=st.query_params.get("case"))
workspace = open_page("Log")
st.html(markup.STYLE + STYLE)
if workspace.attempt and workspace.attempt.is_asking:
    reading.ask(workspace)
    st.stop()

summary = workspace.summary
with st.container(key="log_top", horizontal=True, vertical_alignment="center", gap="xsmall"):
    figures.show(summary)
    filtering.button(workspace, summary)
    files.download_menu(workspace, summary)
    files.settings_menu(workspace)

bar.show(workspace)
cases.turn_to_linked_case()
views = {
    "Overview": lambda: overview.show(summary),
    "Variants": lambda: variants.show(workspace, summary),
    "Cases": lambda: cases.show(summary),
    "Resources": lambda: resources.show(workspace, summary),
    "Stages": lambda: stages.show(workspace, summary),
    "Graph": lambda: graph.show(workspace),
    reading.tab_title(workspace): lambda: reading.show(workspace),
}
for tab, view in zip(st.tabs(list(views), key="log_tabs", on_change="rerun"), views.values(), strict=True):
    if tab.open:
        with tab:
            view()

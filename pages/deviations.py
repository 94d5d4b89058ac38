"""The Deviations page: where, how and when cases leave the model, and how they meet the rules."""

import streamlit as st

from pim.ui.pages.deviations import STYLE, false_statements, over_time, overview, ranking, rules
from pim.ui.shell import open_page

VIEWS = {
    "Ranking": ranking.show,
    "Rules": rules.show,
    "Over time": over_time.show,
    "False statements": false_statements.show,
}

workspace = open_page("Deviations")
st.html(STYLE)

analysis = overview.show(workspace)
for tab, show in zip(
    st.tabs(list(VIEWS), key="views", on_change=lambda: workspace.choices.preview(None)), VIEWS.values(), strict=True
):
    if tab.open:
        with tab:
            show(analysis)

"""The Deviations page: where, how and when cases leave the model."""

import streamlit as st

from pim.ui.pages.deviations import STYLE, false_statements, over_time, overview, ranking, variants
from pim.ui.shell import open_page

VIEWS = {
    "Ranking": ranking.show,
    "Variants and cases": variants.show,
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

"""The Compare page: PIM, other miners and the visitor's own models, measured alike."""

import streamlit as st

from pim.ui.pages.compare import STYLE, comparing, miners
from pim.ui.pages.compare.table import table
from pim.ui.shell import open_page

workspace = open_page("Compare")
st.html(STYLE)

chosen = miners.choose(workspace)
rows, running = comparing.rows_of(workspace, chosen)
if rows:
    st.html(table(rows, running))
    comparing.pictures(workspace, rows)
else:
    st.info("Choose a miner, or add a model of your own.")

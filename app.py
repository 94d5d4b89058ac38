"""The Explore page: move two sliders, see the model and its deviations."""

import streamlit as st

from pim.ui.explore import stage, toolbar
from pim.ui.shell import open_page

workspace = open_page("Explore")

with st.container(key="toolbar", horizontal=True, vertical_alignment="center"):
    slider_area = st.container(key="slider_area")
    toolbar.show(workspace)

stage.show(workspace, slider_area)

"""The baseline of browser_latency.py: the app's sliders and viewer, with no log and a one-word picture."""

import streamlit as st

from pim.ui.widgets import sliders, viewer


@st.fragment
def stage() -> None:
    percentile, top_k = st.session_state.get("position", (99.5, 100))
    svg = f'<svg viewBox="0 0 200 50"><text id="text" class="node" y="30">{percentile}/{top_k}</text></svg>'
    viewer.show(svg, key="picture", height=700)
    sliders.show(percentile, top_k, 100, lambda *position: st.session_state.update(position=position))


st.set_page_config(layout="wide")
stage()

"""The baseline of browser_latency.py: the app's sliders and viewer, with no model and a one-word picture."""

import streamlit as st

from pim.session.workspace import Workspace
from pim.ui.widgets import sliders, viewer

if "workspace" not in st.session_state:  # The sliders need a log to take their range from.
    st.session_state.workspace = Workspace()
    st.session_state.workspace.upload("log.csv", b"case,activity\n" + b"".join(b"1,a%d\n" % n for n in range(100)))
    st.session_state.workspace.finish_reading()


@st.fragment
def stage(workspace: Workspace) -> None:
    position = f"{workspace.view.percentile}/{workspace.view.top_k}"
    svg = f'<svg viewBox="0 0 200 50"><text id="text" class="node" y="30">{position}</text></svg>'
    viewer.show(svg, key="picture", height=700)
    sliders.show(workspace)


st.set_page_config(layout="wide")
stage(st.session_state.workspace)

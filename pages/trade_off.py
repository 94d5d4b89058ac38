"""The Trade-off page: accuracy against complexity, over many positions of the sliders."""

import streamlit as st

from pim.session.sweeping import current_point, sweep_of
from pim.ui.pages.trade_off import STYLE, parts
from pim.ui.shell import open_page
from pim.ui.widgets import suggest
from pim.ui.widgets.progress import wait_for_alignment, wait_for_model

workspace = open_page("Trade-off")
st.html(STYLE)

wait_for_model(workspace)
state = sweep_of(workspace)
if suggest.apply(workspace):
    st.rerun()  # The address has to follow the sliders.
wait_for_alignment(workspace, workspace.tree)
current = current_point(workspace)

with st.container(horizontal=True, vertical_alignment="center"):
    quality, complexity = parts.axes()
    suggest.buttons(workspace)

left, right = st.columns([3.4, 1], gap="medium")
with left:
    parts.plot(workspace, state, current, quality, complexity)
with right:
    parts.summary(workspace, current)
    parts.status(workspace, state)

parts.picture(workspace, current)

"""The Trade-off page: accuracy against complexity, over many positions of the sliders."""

import streamlit as st

from pim.ui.compare import STYLE, suggest, trade_off
from pim.ui.compare.sweeping import sweep_of
from pim.ui.shell import open_page

workspace = open_page("Trade-off")
st.html(STYLE)

state = sweep_of(workspace)
suggest.grant_wish(workspace)
current = trade_off.position(workspace)

with st.container(horizontal=True, vertical_alignment="center"):
    quality, complexity = trade_off.axes()
    suggest.buttons(workspace)

left, right = st.columns([3.4, 1], gap="medium")
with left:
    trade_off.plot(workspace, state, current, quality, complexity)
with right:
    trade_off.summary(workspace, current)
    trade_off.status(workspace, state)

trade_off.picture(workspace, current)

"""The Groups page: two groups of cases on one model, and where they differ."""

import streamlit as st

from pim.session.picture_room import PANEL_WIDTH
from pim.ui.pages.groups import STYLE, comparing, panel, picture, split_forms
from pim.ui.shell import open_page
from pim.ui.widgets import address
from pim.ui.widgets.progress import wait_for_alignment, wait_for_model

workspace = open_page("Groups")
st.html(STYLE)
wait_for_model(workspace)
wait_for_alignment(workspace, workspace.tree)

toolbar = st.container(key="split", horizontal=True, vertical_alignment="bottom", gap="xsmall")
with toolbar:
    split = split_forms.choose(workspace)
address.publish(workspace)

comparison = comparing.wait_for(workspace, split)
if comparison is None:
    st.stop()
subject = picture.subject_of(workspace, comparison)
with toolbar, st.container(key="group_files", width="content"):
    comparing.download_menu(workspace, subject)
with st.container(key="beside_panel", horizontal=True, wrap=False):
    picture.show(subject)
    with st.container(key="panel", width=PANEL_WIDTH, border=True):
        panel.show(subject)

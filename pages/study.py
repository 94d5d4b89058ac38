"""Set up a user study, watch it run, and read its results."""

import streamlit as st

from pim.ui.pages.study import access, dashboard, setup
from pim.ui.shell import open_page

workspace = open_page("Study")
if study := access.unlocked_study():
    dashboard.show(study)
else:
    new, existing = st.tabs(["New study", "Open a study"], key="study_start")
    with new:
        setup.show(workspace)
    with existing:
        access.ask_for_passcode()

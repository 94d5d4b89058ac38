"""The dialog that adds a filter, and shows beforehand what it would keep."""

import streamlit as st

from pim.errors import InputError
from pim.log.filters import Filter
from pim.log.variants import Variants
from pim.ui.log.filter_forms import FORMS
from pim.ui.log.markup import switched_off
from pim.ui.log.shown import Shown
from pim.ui.text import literal
from pim.ui.workspace import Workspace


def button(workspace: Workspace, shown: Shown) -> None:
    if st.button("Add filter", icon=":material/filter_alt:", type="primary"):
        _dialog(workspace, shown)


def add(workspace: Workspace, step: Filter) -> None:
    try:
        workspace.set_filters((*workspace.filters, step))
    except InputError as error:
        st.toast(literal(error), icon=":material/error:")


@st.dialog("Add a filter", width="medium")
def _dialog(workspace: Workspace, shown: Shown) -> None:
    kinds, fields = st.columns([1, 2], gap="medium")
    with kinds.container(key="filter_kinds"):
        name = st.radio("Kind of filter", FORMS, width="stretch", label_visibility="collapsed")
    step, form = None, FORMS[name]
    with fields:
        if reason := form.why_off(shown.log):
            switched_off(f"filter on {name.lower()}", reason)
        else:
            step = form.show(shown)
    before = shown.log.variants
    after = step.apply(shown.log).variants if step else before
    with st.container(horizontal=True, vertical_alignment="center", key="filter_effect", gap="medium"):
        st.progress(after.event_count / before.event_count, _effect(before, after, step))
        useful = step and after.event_count and step not in workspace.filters
        if st.button("Apply filter", type="primary", disabled=not useful) and step:
            add(workspace, step)
            st.rerun()


def _effect(before: Variants, after: Variants, step: Filter | None) -> str:
    if step is None:
        return "Filters apply to every page."
    if not after.event_count:
        return "This would leave no events."
    cases = f"**{after.case_count:,}** of {before.case_count:,} cases"
    return f"Keeps {cases} and **{after.event_count:,}** of {before.event_count:,} events"

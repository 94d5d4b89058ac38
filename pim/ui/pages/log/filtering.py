"""The dialog that adds a filter, and shows beforehand what it would keep."""

import numpy as np
import streamlit as st

from pim.base.errors import InputError
from pim.log.event_log import EventLog
from pim.log.filters import Filter, GroupedActivities, SplitActivities, WorkingHours
from pim.log.summary import Summary
from pim.session.log_summary import LogSummary
from pim.session.workspace import Workspace
from pim.ui.pages.log.filter_forms import FORMS
from pim.ui.pages.log.markup import switched_off
from pim.ui.widgets.markdown import literal


def button(workspace: Workspace, summary: LogSummary) -> None:
    if st.button("Add filter", icon=":material/filter_alt:", type="primary"):
        whole = workspace.logs.whole
        _dialog(workspace, summary if summary.log is whole else LogSummary(whole, workspace.logs.full))


def add(workspace: Workspace, step: Filter) -> None:
    """Add a filter at the end. New working hours take the place of the old ones."""
    steps = [step if type(old) is type(step) is WorkingHours else old for old in workspace.view.filters]
    try:
        workspace.set_filters(tuple(steps if step in steps else [*steps, step]))
    except InputError as error:
        st.toast(literal(error), icon=":material/error:")


@st.dialog("Add a filter", width="medium")
def _dialog(workspace: Workspace, summary: LogSummary) -> None:
    kinds, fields = st.columns([1, 2], gap="medium")
    with kinds.container(key="filter_kinds"):
        name = st.radio("Kind of filter", FORMS, width="stretch", label_visibility="collapsed")
    step, form = None, FORMS[name]
    with fields:
        if reason := form.why_off(summary.log):
            switched_off(f"filter on {name.lower()}", reason)
        else:
            try:
                step = form.show(summary)
            except InputError as error:
                st.error(literal(error))
    before = workspace.logs.whole  # A filter ends any narrowing.
    after = step.apply(before) if step else before
    with st.container(horizontal=True, vertical_alignment="center", key="filter_effect", gap="medium"):
        st.progress(after.variants.event_count / before.variants.event_count, _effect(before, after, step))
        useful = step and after.variants.event_count and step not in workspace.view.filters
        if st.button("Apply filter", type="primary", disabled=not useful) and step:
            add(workspace, step)
            st.rerun()


def _effect(old: EventLog, new: EventLog, step: Filter | None) -> str:
    before, after = old.variants, new.variants
    if step is None:
        return "Filters apply to every page."
    if not after.event_count:
        return "This would leave no events."
    if isinstance(step, WorkingHours):
        medians = (summary.words(np.nanmedian(summary.days)) for summary in map(Summary, (old, new)))
        return "The median duration goes from {} to **{}**".format(*medians)
    if isinstance(step, SplitActivities):
        return f"Makes **{len(after.activities):,}** activities of {len(before.activities):,}"
    if isinstance(step, GroupedActivities):
        activities = f"**{len(after.activities):,}** of {len(before.activities):,} activities"
        return f"Leaves {activities} and **{after.event_count:,}** of {before.event_count:,} events"
    cases = f"**{after.case_count:,}** of {before.case_count:,} cases"
    return f"Keeps {cases} and **{after.event_count:,}** of {before.event_count:,} events"

"""The forms that group and rename activities. Each returns its filter, or None while it is not filled in."""

import streamlit as st

from pim.base.wording import counted, listed, quoted, short
from pim.log import prefixes
from pim.log.filters import GroupedActivities
from pim.log.listings import group_table
from pim.session.log_summary import LogSummary
from pim.ui.widgets import markup
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.value_picker import pick_values

TYPED = "Type a prefix"
BALANCED = "Balanced takes the shortest prefixes that put at most a third of the events in one group."
GROUPS_SHOWN, PREVIEW_HEIGHT = 200, 220


def chosen(summary: LogSummary) -> GroupedActivities | None:
    activities = pick_values("These activities", summary.activities["events"], "event")
    usual = listed([short(name) for name in activities], most=2)
    name = st.text_input("become one activity, named", key="group_name", placeholder=usual, live=True).strip() or usual
    merge_runs = _merge_runs(False)
    if not activities or (activities == (name,) and not merge_runs):
        return None
    return _with_warning(GroupedActivities(name, activities, merge_runs=merge_runs), summary)


def by_prefix(summary: LogSummary) -> GroupedActivities | None:
    depths = prefixes.depths(summary.log.variants)
    offered = {
        f"{depth.name}  (leaves {counted(depth.activities, 'activity', 'activities')})": depth for depth in depths
    }
    depth = offered.get(st.selectbox("Prefixes", [*offered, TYPED], help=BALANCED))
    name, beginnings = "", depth.prefixes if depth else ()
    if depth is None:
        with st.container(horizontal=True):
            typed = st.text_input("Begins with", live=True)
            name = st.text_input("Name", placeholder="The prefix", live=True).strip()
        beginnings = (typed,) if typed.strip() else ()
    merge_runs = _merge_runs(True)
    if not beginnings:
        return None
    step = GroupedActivities(name, (), beginnings, merge_runs)
    groups = group_table(summary.log.variants, step.new_names(summary.log.variants.activities))
    if not groups:
        st.caption(literal(f"No activity begins with {quoted(beginnings[0])}."))
        return None
    rows = [(short(group), f"{members:,}", f"{events:,}") for group, members, events in groups[:GROUPS_SHOWN]]
    with st.container(height=PREVIEW_HEIGHT, key="group_preview"):
        markup.show(markup.table((counted(len(groups), "group"), "Activities", "Events"), rows))
    return _with_warning(step, summary)


def _merge_runs(usual: bool) -> bool:
    text = "The event lasts from the first of the run to the last."
    return st.checkbox("Count a run of the group as one event", usual, help=text)


def _with_warning(step: GroupedActivities, summary: LogSummary) -> GroupedActivities:
    activities = summary.log.variants.activities
    names = step.new_names(activities)
    if taken := sorted(set(names.values()).intersection(activities).difference(names)):
        st.caption(
            literal(f"The log has {listed([quoted(name) for name in taken], most=3)} already, which joins the group.")
        )
    return step

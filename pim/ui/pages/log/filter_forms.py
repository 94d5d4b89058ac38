"""A form for each kind of filter. Each returns its filter, or None while it is not filled in."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import streamlit as st

from pim.base.wording import counted
from pim.log import filters
from pim.log.amounts import are_amounts
from pim.log.attributes import attribute_names, attribute_numbers, cases_per_value, why_no_attributes
from pim.log.event_log import EventLog
from pim.log.filters import Filter
from pim.log.summary import why_no_times
from pim.session.log_summary import LogSummary
from pim.ui.pages.log import grouping_forms, time_forms
from pim.ui.widgets.value_picker import pick_values


def _keep() -> bool:
    return st.segmented_control("These cases", ("Keep", "Remove"), default="Keep", required=True) == "Keep"


def _on_activities(
    build: Callable[[tuple[str, ...], bool], Filter], label: str, column: str, summary: LogSummary
) -> Filter | None:
    activities, keep = pick_values(label, summary.activities[column]), _keep()
    return build(activities, keep) if activities else None


def _follows(summary: LogSummary) -> Filter | None:
    first = st.selectbox("Cases in which", summary.activities.index, None, placeholder="Choose an activity")
    then = st.selectbox("is followed by", summary.activities.index, None, placeholder="Choose an activity")
    directly, keep = st.checkbox("Directly, with nothing in between"), _keep()
    return None if first is None or then is None else filters.Follows(first, then, directly, keep)


def _hidden(summary: LogSummary) -> Filter | None:
    activities = pick_values("The events of", summary.activities["events"], "event")
    builds = {"Hide": filters.HiddenActivities, "Keep only these": filters.KeptActivities}
    build = builds[st.segmented_control("These events", builds, default="Hide", required=True)]
    return build(activities) if activities else None


def _split(summary: LogSummary) -> Filter | None:
    activities = pick_values("Make a task for each place of", summary.activities["events"], "event")
    return filters.SplitActivities(activities) if activities else None


def _cut(summary: LogSummary) -> Filter | None:
    first = st.selectbox("Cut off what comes before", summary.activities.index, None, placeholder="Nothing")
    last = st.selectbox("Cut off what comes after", summary.activities.index, None, placeholder="Nothing")
    longest = st.checkbox("Cut after its last event, not its first", disabled=last is None)
    keep_others = st.checkbox("Also keep the cases that lack such an activity")
    return None if first is last is None else filters.CutCases(first, last, longest, keep_others)


def _variants(summary: LogSummary) -> Filter | None:
    total, ways = len(summary.log.variants), ("Number", "Share of cases", "Rarity")
    way = st.segmented_control("Choose variants by", ways, default="Number", required=True)
    st.caption("To keep or remove particular variants, tick them on the Variants tab.")
    if way == "Number":
        label = f"Keep the most frequent of the {counted(total, 'variant')}"
        return filters.TopVariants(st.number_input(label, 1, total, min(10, total)))
    if way == "Share of cases":
        return filters.VariantShare(st.slider("The most frequent that cover", 1, 100, 80, format="%d%%"), _keep())
    with st.container(horizontal=True):
        low, high = (
            st.number_input(f"Cases at {end}", 1, None, None, placeholder="No limit") for end in ("least", "most")
        )
    return None if low is high is None else filters.VariantCases(low, high)


def _attribute(summary: LogSummary) -> Filter | None:
    attribute = st.selectbox("Attribute", attribute_names(summary.log))
    counts = cases_per_value(summary.log, attribute)
    amounts = attribute_numbers(summary.log, attribute, counts.index)
    if are_amounts(amounts) and st.toggle("As a range of numbers", len(amounts) > 20):
        st.caption(f"The log has {np.nanmin(amounts):,.12g} to {np.nanmax(amounts):,.12g}.")
        low, high = time_forms.bounds(attribute)
        return None if low is high is None else filters.AttributeRange(attribute, low, high)
    values, keep = pick_values("Cases that have, on any event,", counts), _keep()
    return filters.AttributeValues(attribute, values, keep) if values else None


def _hidden_events(summary: LogSummary) -> Filter | None:
    log = summary.log
    assert log.cases
    names = list(log.cases.event_attributes)
    first = names.index(transition) if (transition := log.columns.get("transition")) in names else 0
    if (attribute := st.selectbox("Attribute of events", names, first if names else None)) is None:
        return None
    counts = log.cases.event_attributes[attribute].value_counts()
    values = pick_values("Hide the events that have", counts, "event")
    return filters.HiddenEvents(attribute, values) if values else None


class Form(NamedTuple):
    show: Callable[[LogSummary], Filter | None]
    why_off: Callable[[EventLog], str | None] = lambda log: None


FORMS = {
    "Has or lacks an activity": Form(partial(_on_activities, filters.HasActivity, "Cases that have any of", "cases")),
    "Start activity": Form(partial(_on_activities, filters.StartsWith, "Cases that start with", "starts")),
    "End activity": Form(partial(_on_activities, filters.EndsWith, "Cases that end with", "ends")),
    "One activity after another": Form(_follows),
    "Time range": Form(time_forms.time_range, why_no_times),
    "Case duration": Form(time_forms.duration, why_no_times),
    "Working hours": Form(time_forms.working_hours, why_no_times),
    "Attribute values": Form(_attribute, why_no_attributes),
    "Variants": Form(_variants),
    "Cut cases": Form(_cut),
    "Hide or keep activities": Form(_hidden),
    "Split activities": Form(_split),
    "Hide events, such as failed ones": Form(_hidden_events, why_no_attributes),
    "Group or rename activities": Form(grouping_forms.chosen),
    "Group activities by prefix": Form(grouping_forms.by_prefix),
}

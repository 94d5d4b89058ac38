"""A form for each kind of filter. Each returns its filter, or None while it is not filled in."""

import math
from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
import streamlit as st

from pim.base.wording import counted
from pim.log import filters
from pim.log.amounts import are_amounts
from pim.log.attributes import attribute_names, attribute_numbers, cases_per_value, why_no_attributes
from pim.log.event_log import EventLog
from pim.log.filters import Filter
from pim.log.summary import UNITS, why_no_times
from pim.session.log_summary import LogSummary
from pim.ui.pages.log import grouping_forms
from pim.ui.widgets.value_picker import pick_values

TIME_MODES: dict[Literal["contained", "started", "active"], str] = {
    "contained": "start and end in the range",
    "started": "start in the range",
    "active": "are active at some time in the range",
}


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
    activities = pick_values("Leave out the events of", summary.activities["events"], "event")
    return filters.HiddenActivities(activities) if activities else None


def _top_variants(summary: LogSummary) -> Filter:
    total = len(summary.log.variants)
    count = st.number_input(f"Keep the most frequent of the {counted(total, 'variant')}", 1, total, min(10, total))
    st.caption("To keep or remove particular variants, tick them on the Variants tab.")
    return filters.TopVariants(count)


def _time_range(summary: LogSummary) -> Filter | None:
    begin, end = (time.date() for time in summary.period)
    with st.container(horizontal=True):
        first, last = (
            st.date_input(label, day, begin.replace(month=1, day=1), end.replace(month=12, day=31), format="YYYY-MM-DD")
            for label, day in (("First day", begin), ("Last day", end))
        )
    mode = st.radio("Keep cases that", TIME_MODES, format_func=TIME_MODES.__getitem__)
    return filters.TimeRange(first, last, mode) if first and last else None


def _duration(summary: LogSummary) -> Filter:
    with st.container(horizontal=True):
        bounds = st.container(horizontal=True)
        unit = st.selectbox("Unit", UNITS, list(UNITS).index(summary.durations.unit), width=120)
    longest = float(math.ceil(np.nanmax(summary.days) * UNITS[unit]))
    low = bounds.number_input("At least", 0.0, None, 0.0, 1.0, "%.12g", key=f"shortest_{unit}")
    high = bounds.number_input("At most", 0.0, None, longest, 1.0, "%.12g", key=f"longest_{unit}")
    return filters.CaseDuration(low / UNITS[unit], high / UNITS[unit])


def _attribute(summary: LogSummary) -> Filter | None:
    attribute = st.selectbox("Attribute", attribute_names(summary.log))
    counts = cases_per_value(summary.log, attribute)
    amounts = attribute_numbers(summary.log, attribute, counts.index)
    if are_amounts(amounts) and st.toggle("As a range of numbers", len(amounts) > 20):
        with st.container(horizontal=True):
            low, high = (
                st.number_input(label, value=float(bound), step=1.0, format="%.15g", key=f"{label}_{attribute}")
                for label, bound in (("From", np.nanmin(amounts)), ("To", np.nanmax(amounts)))
            )
        return filters.AttributeRange(attribute, low, high)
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
    "Time range": Form(_time_range, why_no_times),
    "Case duration": Form(_duration, why_no_times),
    "Attribute values": Form(_attribute, why_no_attributes),
    "Variants": Form(_top_variants),
    "Hide activities": Form(_hidden),
    "Hide events, such as failed ones": Form(_hidden_events, why_no_attributes),
    "Group or rename activities": Form(grouping_forms.chosen),
    "Group activities by prefix": Form(grouping_forms.by_prefix),
}

"""The forms of the filters on time. Each returns its filter, or None while it is not filled in."""

from datetime import time
from typing import Literal

import streamlit as st

from pim.log import filters
from pim.log.clock import WEEKDAYS, Shift, parse_days
from pim.log.filters import Filter
from pim.log.summary import UNITS
from pim.session.log_summary import LogSummary

TIME_MODES: dict[Literal["contained", "started", "active"], str] = {
    "contained": "start and end in the range",
    "started": "start in the range",
    "active": "are active at some time in the range",
}
MOST_SHIFTS = 21
SHIFTS_HELP = "Use several for a lunch break or a short Saturday. A night shift ends on the next day."


def bounds(key: str) -> tuple[float | None, float | None]:
    """Ask for the two ends of a range of numbers, either of which may stay open."""
    with st.container(horizontal=True):
        low, high = (
            st.number_input(label, value=None, step=1.0, format="%.15g", key=f"{label}_{key}", placeholder="No limit")
            for label in ("At least", "At most")
        )
    return low, high


def time_range(summary: LogSummary) -> Filter:
    begin, end = (moment.date() for moment in summary.period)
    with st.container(horizontal=True):
        first, last = (
            st.date_input(label, day, begin.replace(month=1, day=1), end.replace(month=12, day=31), format="YYYY-MM-DD")
            for label, day in (("First day", begin), ("Last day", end))
        )
    mode = st.radio("Keep cases that", TIME_MODES, format_func=TIME_MODES.__getitem__)
    st.caption("An end that you leave as it is stays open, also for a later log.")
    return filters.TimeRange(None if first == begin else first, None if last == end else last, mode)


def duration(summary: LogSummary) -> Filter | None:
    clock, (low, high) = summary.log.clock, bounds("duration")
    unit = st.selectbox(f"Unit, in {clock.name}", summary.units, summary.units.index(summary.durations.unit), width=200)
    build, scale = (filters.WorkingDuration, 24) if clock.shifts else (filters.CaseDuration, 1)
    return None if low is high is None else build(*(bound and bound * scale / UNITS[unit] for bound in (low, high)))


def working_hours(summary: LogSummary) -> Filter:
    clock = summary.log.clock
    st.caption("All durations, waits and rules then count only these hours, on the clock that the file shows.")
    count = st.number_input(
        "Shifts", 1, max(MOST_SHIFTS, len(clock.shifts)), len(clock.shifts) or 1, help=SHIFTS_HELP, width=140
    )
    shifts = tuple(_shift(number, (*clock.shifts, *[Shift()] * count)[number]) for number in range(count))
    example = "2024-05-01, 2024-12-24 to 2024-12-26"
    holidays = st.text_area("Holidays", ", ".join(map(str, clock.holidays)), height=68, placeholder=example)
    return filters.WorkingHours(shifts, parse_days(holidays))


def _shift(number: int, usual: Shift) -> Shift:
    days = st.pills("Days", WEEKDAYS, selection_mode="multi", default=usual.days, key=f"days_{number}")
    with st.container(horizontal=True):
        start, end = (
            st.time_input(label, time(int(text[:-3]) % 24, int(text[-2:])), key=f"{label}_{number}")
            for label, text in (("From", usual.start), ("Until", usual.end))
        )
    return Shift(tuple(days), f"{start:%H:%M}", f"{end:%H:%M}")
